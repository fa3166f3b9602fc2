/*
 * A strobe clears the lines that go low and sets those that go high, WR's active level among them,
 * and then releases WR. That is too fast for a panel, so the last two stores are repeated.
 *
 * The repeats are counted for the shortest store that the chip can make, and not for a measured
 * one: a board that idles while it is measured is up to three times as fast a moment later.
 */
#include "output/bus/i8080_stores.h"

#include <math.h>
#include <stdlib.h>

#include "board/registers.h"

/* The loops below are compiled once for each value of their constant arguments. */
#define SPECIALISED static inline __attribute__((always_inline))

/* WR's least low and high time on the ILI9341 and ILI9488; data set-up and hold need less. */
#define PHASE_NS 15.0

enum { HALF_BITS_MAX = DATA_LINES_MAX / 2, TIMED_STORES = 2048, TIMINGS = 5 };

/* The bus's lines that share a pair of registers. */
struct bank {
	unsigned set_offset, clear_offset;
	uint32_t lines, dc;
	uint32_t zero_levels; /* for a command of 0, with WR active */
	/* The lines that the lower and the upper half of a word turn over. */
	uint32_t lower[1 << HALF_BITS_MAX], upper[1 << HALF_BITS_MAX];
};

struct i8080_stores {
	struct registers registers;
	int width, half_bits;
	unsigned release_offset;
	uint32_t wr;
	int setup_stores, release_stores; /* at least 1 */
	double strobe_ns;
	int bank_count;
	struct bank banks[REGISTER_BANKS_MAX];
};

/* A local copy, which stays in the processor's registers: a store might alias the original. */
struct strober {
	bool is_mapped;
	struct register_window *window;
	volatile uint32_t *set, *clear, *release;
	uint32_t lines, zero_levels, wr;
	int setup_stores, release_stores;
	bool is_data, has_other_banks;
};

SPECIALISED volatile uint32_t *address_of(const struct i8080_stores *stores, bool is_mapped,
					  unsigned offset)
{
	return is_mapped ? stores->registers.window->words + offset / sizeof(uint32_t) : NULL;
}

SPECIALISED void repeat_store(const struct strober *strober, volatile uint32_t *address,
			      unsigned offset, uint32_t value, int count)
{
	do {
		if (strober->is_mapped)
			*address = value;
		else
			strober->window->store(strober->window, offset, value);
	} while (--count);
}

static void store_at(const struct i8080_stores *stores, unsigned offset, uint32_t value, int count)
{
	struct register_window *window = stores->registers.window;
	struct strober strober = { .is_mapped = window->words != NULL, .window = window };

	repeat_store(&strober, address_of(stores, strober.is_mapped, offset), offset, value, count);
}

static uint32_t zero_levels_of(const struct bank *bank, bool is_data)
{
	return bank->zero_levels ^ (is_data ? bank->dc : 0);
}

static void drive_other_banks(const struct i8080_stores *stores, bool is_data, uint32_t upper,
			      uint32_t lower)
{
	for (int i = 1; i < stores->bank_count; i++) {
		const struct bank *bank = &stores->banks[i];
		uint32_t levels =
			zero_levels_of(bank, is_data) ^ bank->upper[upper] ^ bank->lower[lower];

		store_at(stores, bank->clear_offset, bank->lines ^ levels, 1);
		store_at(stores, bank->set_offset, levels, 1);
	}
}

SPECIALISED struct strober strober_of(const struct i8080_stores *stores, bool is_mapped,
				      bool has_other_banks, bool is_data)
{
	const struct bank *bank = &stores->banks[0];

	return (struct strober){ .is_mapped = is_mapped,
				 .window = stores->registers.window,
				 .set = address_of(stores, is_mapped, bank->set_offset),
				 .clear = address_of(stores, is_mapped, bank->clear_offset),
				 .release = address_of(stores, is_mapped, stores->release_offset),
				 .lines = bank->lines,
				 .zero_levels = zero_levels_of(bank, is_data),
				 .wr = stores->wr,
				 .setup_stores = stores->setup_stores,
				 .release_stores = stores->release_stores,
				 .is_data = is_data,
				 .has_other_banks = has_other_banks };
}

SPECIALISED void strobe(const struct i8080_stores *stores, const struct strober *strober,
			uint32_t upper, uint32_t lower)
{
	const struct bank *bank = &stores->banks[0];
	uint32_t levels = strober->zero_levels ^ bank->upper[upper] ^ bank->lower[lower];

	if (strober->has_other_banks)
		drive_other_banks(stores, strober->is_data, upper, lower);
	repeat_store(strober, strober->clear, bank->clear_offset, strober->lines ^ levels, 1);
	repeat_store(strober, strober->set, bank->set_offset, levels, strober->setup_stores);
	repeat_store(strober, strober->release, stores->release_offset, strober->wr,
		     strober->release_stores);
}

SPECIALISED void send_pixels(const struct i8080_stores *stores, bool is_mapped,
			     bool has_other_banks, const uint8_t *bytes, const uint8_t *end)
{
	const struct strober strober = strober_of(stores, is_mapped, has_other_banks, true);

	if (stores->width == 8) {
		for (; bytes < end; bytes++)
			strobe(stores, &strober, 0, bytes[0]);
	} else if (stores->width == 16) {
		for (; bytes < end; bytes += 2)
			strobe(stores, &strober, bytes[0], bytes[1]);
	} else if (stores->width == 18) {
		for (; bytes < end; bytes += 3)
			strobe(stores, &strober, i8080_deep_pixel(bytes) >> 9,
			       i8080_deep_pixel(bytes) & 0x1ff);
	} else {
		for (; bytes < end; bytes += 3) {
			uint32_t pixel = i8080_deep_pixel(bytes);

			strobe(stores, &strober, 0, pixel >> 9);
			strobe(stores, &strober, 0, pixel & 0x1ff);
		}
	}
}

void i8080_stores_pixels(const struct i8080_stores *stores, const uint8_t *bytes, int count)
{
	bool is_mapped = stores->registers.window->words != NULL;

	if (is_mapped && stores->bank_count == 1) /* every wiring on the 40-pin header */
		send_pixels(stores, true, false, bytes, bytes + count);
	else
		send_pixels(stores, is_mapped, stores->bank_count > 1, bytes, bytes + count);
}

void i8080_stores_word(const struct i8080_stores *stores, bool is_data, uint32_t word)
{
	const struct strober strober = strober_of(stores, stores->registers.window->words != NULL,
						  stores->bank_count > 1, is_data);

	strobe(stores, &strober, word >> stores->half_bits, word & ((1U << stores->half_bits) - 1));
}

/* Returns the line's bank, and its bit there. */
static struct bank *add_line(struct i8080_stores *stores, const struct line *line, uint32_t *mask)
{
	struct register_bit bit = registers_bit_of(&stores->registers, line);
	struct bank *bank = stores->banks;

	while (bank->lines && bank->set_offset != bit.set_offset)
		bank++;
	stores->bank_count += !bank->lines;
	bank->set_offset = bit.set_offset;
	bank->clear_offset = bit.clear_offset;
	bank->lines |= bit.mask;
	bank->zero_levels |= line->inverted ? bit.mask : 0;
	*mask = bit.mask;
	return bank;
}

/* WR comes first, so that the first bank is its own. */
static void add_lines(struct i8080_stores *stores, const struct wiring *wiring)
{
	const struct line *wr = &wiring->lines[LINE_WR];
	struct bank *bank = add_line(stores, wr, &stores->wr);
	uint32_t mask;

	stores->release_offset = wr->inverted ? bank->clear_offset : bank->set_offset;
	bank = add_line(stores, &wiring->lines[LINE_DC], &mask);
	bank->dc = mask;
	for (int bit = 0; bit < stores->width; bit++) {
		bank = add_line(stores, &wiring->lines[LINE_DATA + bit], &mask);

		bool is_lower = bit < stores->half_bits;
		uint32_t *table = is_lower ? bank->lower : bank->upper;
		int place = is_lower ? bit : bit - stores->half_bits;

		for (int half = 0; half < 1 << stores->half_bits; half++)
			table[half] |= half >> place & 1 ? mask : 0;
	}
}

/* Setting no line takes as long as setting some. The best timing is the least disturbed. */
static double time_store_ns(const struct i8080_stores *stores)
{
	struct os *os = stores->registers.os;
	uint64_t best_ns = NEVER_NS;

	for (int i = 0; i < TIMINGS; i++) {
		uint64_t start_ns = os_now_ns(os);

		store_at(stores, stores->banks[0].set_offset, 0, TIMED_STORES);
		best_ns = min_u64(best_ns, os_now_ns(os) - start_ns);
	}
	/* A clock that is too coarse for this says nothing. */
	return best_ns ? (double)best_ns / TIMED_STORES
		       : stores->registers.layout->shortest_store_ns;
}

/* WR is high for half of the cycle, so a longer one helps both edges on long wires. */
static void pace(struct i8080_stores *stores, int cycle_ns)
{
	double store_ns = time_store_ns(stores);
	/* An overclocked board may be caught at it. */
	double shortest_ns = fmin(store_ns, stores->registers.layout->shortest_store_ns);
	int cycle_stores = (int)ceil(cycle_ns / shortest_ns);
	int phase_stores = (int)ceil(PHASE_NS / shortest_ns);
	int data_stores = 2 * stores->bank_count - 1; /* before the first of setup_stores */

	stores->release_stores = max_int(cycle_stores / 2, phase_stores);
	stores->setup_stores =
		max_int(cycle_stores - stores->release_stores - data_stores, phase_stores);
	stores->strobe_ns =
		store_ns * (data_stores + stores->setup_stores + stores->release_stores);
}

struct i8080_stores *i8080_stores_open(struct os *os, const struct wiring *wiring, int width,
				       int cycle_ns, struct error *error)
{
	struct i8080_stores *stores = allocate(1, sizeof(*stores), error);

	if (!stores || !registers_open(&stores->registers, os, wiring, error)) {
		free(stores);
		return NULL;
	}
	stores->width = width;
	stores->half_bits = width % 9 ? 8 : 9;
	add_lines(stores, wiring);
	pace(stores, cycle_ns);
	return stores;
}

void i8080_stores_close(struct i8080_stores *stores)
{
	if (stores)
		registers_close(&stores->registers);
	free(stores);
}

double i8080_stores_strobe_ns(const struct i8080_stores *stores)
{
	return stores->strobe_ns;
}
