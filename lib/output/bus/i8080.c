/*
 * The 8080 parallel bus on GPIO lines. A strobe is two calls: the data with WR low, then WR high
 * alone, so that the data is stable at the edge that latches it. With bus.access = "registers" the
 * lines are held in the same way, and i8080_stores.c makes the strobes.
 */
#include <stdlib.h>
#include <string.h>

#include "board/pins.h"
#include "output/bus/i8080_stores.h"
#include "output/bus/kinds.h"

/* The signals are the data lines, then D/C, then WR. */
enum { SIGNALS_MAX = DATA_LINES_MAX + 2 };
/* Small, since a GPIO call takes 10 us on the slowest boards. */
enum { CHUNK_BYTES = 96 };
/* Stores are timed once, and take up to so many times as long when the board idles. */
enum { IDLE_SLOWDOWN = 3, STORED_CHUNK_BYTES_MAX = 16384 };
/* Two system calls take longer than this on any board, so a shorter cycle needs no waiting. */
enum { UNAIDED_CYCLE_NS = 200 };

/* The signals that are on one GPIO chip. */
struct bank {
	struct pins pins;
	int count;
	uint8_t signals[SIGNALS_MAX];
};

struct i8080 {
	struct bus bus;
	int width, command_shift, cycle_ns;
	uint32_t dc, wr; /* the signals' bits */
	struct pins cs, rd;
	struct i8080_stores *stores; /* NULL: strobes are calls */
	int bank_count;
	struct bank banks[SIGNALS_MAX];
};

static uint32_t levels_of(const struct bank *bank, uint32_t signals)
{
	uint32_t levels = 0;

	for (int i = 0; i < bank->count; i++)
		levels |= (signals >> bank->signals[i] & 1) << i;
	return levels;
}

static bool drive(struct i8080 *i8080, uint32_t signals, struct error *error)
{
	struct os *os = i8080->bus.os;

	if (i8080->cycle_ns > UNAIDED_CYCLE_NS)
		os->ops->sleep_until_ns(os,
					os_now_ns(os) + (uint64_t)divide_up(i8080->cycle_ns, 2));
	if (i8080->bank_count == 1)
		return pins_set(&i8080->banks[0].pins, signals, error);
	for (int i = 0; i < i8080->bank_count; i++)
		if (!pins_set(&i8080->banks[i].pins, levels_of(&i8080->banks[i], signals), error))
			return false;
	return true;
}

static bool strobe(struct i8080 *i8080, uint32_t signals, struct error *error)
{
	if (i8080->stores) {
		i8080_stores_word(i8080->stores, signals & i8080->dc, signals & ~i8080->dc);
		return true;
	}
	return drive(i8080, signals, error) && drive(i8080, signals | i8080->wr, error);
}

static bool command(struct bus *bus, uint8_t opcode, const uint8_t *parameters, int count,
		    struct error *error)
{
	struct i8080 *i8080 = (struct i8080 *)bus;
	bool sent = pins_set(&i8080->cs, 0, error) &&
		    strobe(i8080, (uint32_t)opcode << i8080->command_shift, error);

	for (int i = 0; sent && i < count; i++)
		sent = strobe(i8080, i8080->dc | (uint32_t)parameters[i] << i8080->command_shift,
			      error);
	bus->bytes_sent += 1 + (uint64_t)count;
	return sent;
}

/* How many bytes of the pixel stream go in one step of send_piece(). */
static int piece_bytes(const struct i8080 *i8080)
{
	return i8080->width % 9 ? i8080->width / 8 : 3;
}

static bool send_piece(struct i8080 *i8080, const uint8_t *bytes, struct error *error)
{
	if (i8080->width == 8)
		return strobe(i8080, i8080->dc | bytes[0], error);
	if (i8080->width == 16)
		return strobe(i8080, i8080->dc | (uint32_t)bytes[0] << 8 | bytes[1], error);

	uint32_t pixel = i8080_deep_pixel(bytes);

	if (i8080->width == 18)
		return strobe(i8080, i8080->dc | pixel, error);
	return strobe(i8080, i8080->dc | pixel >> 9, error) &&
	       strobe(i8080, i8080->dc | (pixel & 0x1ff), error);
}

static bool pixels(struct bus *bus, const uint8_t *bytes, int count, struct error *error)
{
	struct i8080 *i8080 = (struct i8080 *)bus;

	bus->bytes_sent += (uint64_t)count;
	if (i8080->stores) {
		i8080_stores_pixels(i8080->stores, bytes, count);
		return true;
	}
	for (int at = 0; at < count; at += piece_bytes(i8080))
		if (!send_piece(i8080, bytes + at, error))
			return false;
	return true;
}

static bool send_nop(struct bus *bus, int count, struct error *error)
{
	(void)count;
	return command(bus, bus->nop, NULL, 0, error);
}

static bool measure(struct bus *bus, struct error *error)
{
	double strobe_ns;

	if (!bus_time_call(bus, send_nop, &strobe_ns, error))
		return false;
	bus->costs.gpio_ns = (strobe_ns + 1) / 2; /* never 0, even with a coarse clock */
	return true;
}

static struct bus_timing timing(const struct bus *bus)
{
	const struct i8080 *i8080 = (const struct i8080 *)bus;
	double strobe_ns =
		i8080->stores ? i8080_stores_strobe_ns(i8080->stores) : 2 * bus->costs.gpio_ns;

	return (struct bus_timing){ .opcode_ns = strobe_ns,
				    .parameter_ns = strobe_ns,
				    .pixel_byte_ns = strobe_ns * (i8080->width == 9 ? 2 : 1) /
						     piece_bytes(i8080) };
}

static void destroy(struct bus *bus)
{
	struct i8080 *i8080 = (struct i8080 *)bus;
	struct error ignored;

	i8080_stores_close(i8080->stores);
	pins_set(&i8080->cs, 1, &ignored); /* released lines may float, and WR with them */
	for (int i = 0; i < i8080->bank_count; i++)
		pins_release(&i8080->banks[i].pins);
	pins_release(&i8080->rd);
	pins_release(&i8080->cs);
	free(i8080);
}

static const struct line *line_of(const struct i8080 *i8080, const struct wiring *wiring,
				  int signal)
{
	if (signal < i8080->width)
		return &wiring->lines[LINE_DATA + signal];
	return &wiring->lines[signal == i8080->width ? LINE_DC : LINE_WR];
}

/* All start low but WR. Should that make an edge with CS tied low, the panel latches a NOP. */
static bool request_banks(struct i8080 *i8080, const struct wiring *wiring, struct error *error)
{
	int signal_count = i8080->width + 2;
	uint32_t taken = 0;

	for (int first = 0; first < signal_count; first++) {
		struct bank *bank = &i8080->banks[i8080->bank_count];
		const struct line *lines[SIGNALS_MAX];

		if (taken >> first & 1)
			continue;
		for (int signal = first; signal < signal_count; signal++) {
			lines[bank->count] = line_of(i8080, wiring, signal);
			if (strcmp(lines[bank->count]->chip.path, lines[0]->chip.path) == 0) {
				bank->signals[bank->count++] = (uint8_t)signal;
				taken |= 1U << signal;
			}
		}
		i8080->bank_count++;
		if (!pins_request(&bank->pins, i8080->bus.os, lines, bank->count, GPIO_MODE_OUTPUT,
				  levels_of(bank, i8080->wr), error))
			return false;
	}
	return true;
}

static bool open_stores(struct i8080 *i8080, const struct wiring *wiring, struct error *error)
{
	struct bus *bus = &i8080->bus;

	i8080->stores = i8080_stores_open(bus->os, wiring, i8080->width, i8080->cycle_ns, error);
	if (!i8080->stores)
		return false;
	bus->chunk_bytes =
		bus_chunk_bytes(IDLE_SLOWDOWN * timing(bus).pixel_byte_ns, STORED_CHUNK_BYTES_MAX);
	return true;
}

struct bus *i8080_open(const struct bus *base, const struct config *config,
		       const struct wiring *wiring, struct error *error)
{
	static const struct bus_ops ops = { .command = command,
					    .pixels = pixels,
					    .measure = measure,
					    .timing = timing,
					    .destroy = destroy };
	const struct interface_config *interface = &config->interfaces[BUS_I8080];
	struct i8080 *i8080 = allocate(1, sizeof(*i8080), error);
	int width = config->gpio.data_count;

	if (!i8080)
		return NULL;
	*i8080 = (struct i8080){ .bus = *base,
				 .width = width,
				 .command_shift = width % 9 ? 0 : interface->command_shift,
				 .cycle_ns = interface->write_cycle_ns,
				 .dc = 1U << width,
				 .wr = 2U << width };
	i8080->bus.ops = &ops;
	i8080->bus.chunk_bytes = CHUNK_BYTES;
	if ((!output_uses_registers(config) || open_stores(i8080, wiring, error)) &&
	    pins_request_output(&i8080->cs, base->os, &wiring->lines[LINE_CS], true, error) &&
	    pins_request_output(&i8080->rd, base->os, &wiring->lines[LINE_RD], true, error) &&
	    request_banks(i8080, wiring, error))
		return &i8080->bus;
	destroy(&i8080->bus);
	return NULL;
}
