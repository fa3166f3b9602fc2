/*
 * The set and clear registers of a Raspberry Pi's GPIO chip. Each store takes its time, and is
 * judged: it may move only lines of the 8080 bus that are claimed, and only within the limits that
 * the ILI9341 and the ILI9488 have in common. The module judges the whole cycle.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/board/board.h"

enum { WR_LOW_NS = 15, WR_HIGH_NS = 15, SETUP_NS = 10, HOLD_NS = 10, PS_PER_NS = 1000 };

#define WR_PIN SIM_PIN_BIT(SIM_PIN_WR)
#define LATCHED_PINS (SIM_PIN_BIT(SIM_PIN_DC) | ~(SIM_PIN_BIT(SIM_PIN_DATA) - 1))

struct bank {
	unsigned set_offset, clear_offset;
	int first_line, line_count; /* no lines: the end of the list */
};

static const struct bank bcm_banks[] = { { 0x1c, 0x28, 0, 32 }, { 0x20, 0x2c, 32, 26 }, { 0 } };
static const struct bank rp1_banks[] = { { 0x12000, 0x13000, 0, 28 },
					 { 0x16000, 0x17000, 28, 6 },
					 { 0x1a000, 0x1b000, 34, 20 },
					 { 0 } };

static const struct model {
	const char *label, *path;
	size_t size_bytes;
	const struct bank *banks;
	uint64_t store_ps; /* published for a Pi 3, 4 and 5 */
} models[] = {
	{ "pinctrl-bcm2835", "/dev/gpiomem", 0xb4, bcm_banks, 7600 },
	{ "pinctrl-bcm2711", "/dev/gpiomem", 0xf4, bcm_banks, 3800 },
	{ "pinctrl-rp1", "/dev/gpiomem0", 0x30000, rp1_banks, 25000 },
};

struct sim_window {
	struct register_window window;
	struct sim *sim;
	const struct model *model;
	uint32_t pins_at[64]; /* the SIM_PIN_BIT()s of the 8080 bus on each line */
	unsigned last_offset;
	uint32_t last_value;
	uint64_t spare_ps; /* not yet on the clock */
	uint64_t wr_fell_ns, wr_rose_ns, data_changed_ns;
};

void sim_set_store_ps(struct sim *sim, uint64_t store_ps)
{
	sim->setup.store_ps = store_ps;
}

static void require_time(struct sim *sim, const char *what, uint64_t since_ns, uint64_t least_ns)
{
	if (sim->clock_ns - since_ns < least_ns)
		sim_fault(&sim->faults, "%s of %" PRIu64 " ns; it needs %" PRIu64, what,
			  sim->clock_ns - since_ns, least_ns);
}

static void drive(struct sim_window *window, uint32_t pins, bool high)
{
	struct sim *sim = window->sim;
	uint32_t before = sim->module.levels;

	sim_module_drive(&sim->module, pins, high ? pins : 0, sim->clock_ns);

	uint32_t changed = before ^ sim->module.levels;

	if (changed & LATCHED_PINS) {
		require_time(sim, "a data hold", window->wr_rose_ns, HOLD_NS);
		window->data_changed_ns = sim->clock_ns;
	}
	if (changed & before & WR_PIN) {
		require_time(sim, "a WR high time", window->wr_rose_ns, WR_HIGH_NS);
		window->wr_fell_ns = sim->clock_ns;
	} else if (changed & WR_PIN) {
		require_time(sim, "a WR low time", window->wr_fell_ns, WR_LOW_NS);
		require_time(sim, "a data set-up", window->data_changed_ns, SETUP_NS);
		window->wr_rose_ns = sim->clock_ns;
	}
}

static void apply(struct sim_window *window, unsigned offset, uint32_t value)
{
	struct sim *sim = window->sim;
	const struct bank *bank = window->model->banks;
	uint32_t pins = 0;

	while (bank->line_count && offset != bank->set_offset && offset != bank->clear_offset)
		bank++;
	if (!bank->line_count) {
		sim_fault(&sim->faults, "a store at %#x, which is no set or clear register",
			  offset);
		return;
	}
	for (; value; value &= value - 1) {
		int bit = __builtin_ctz(value), line = bank->first_line + bit;

		if (bit < bank->line_count && window->pins_at[line])
			pins |= window->pins_at[line];
		else
			sim_fault(&sim->faults, "a store to line %d, which is not the bus's", line);
	}
	if (sim->unplugged)
		return;
	if (pins & ~sim_gpio_driven_pins(sim))
		sim_fault(&sim->faults, "a store to a line that is not claimed");
	else if (pins)
		drive(window, pins, offset == bank->set_offset);
}

static void store(struct register_window *base, unsigned offset, uint32_t value)
{
	struct sim_window *window = (struct sim_window *)base;
	struct sim *sim = window->sim;

	window->spare_ps += sim->setup.store_ps ? sim->setup.store_ps : window->model->store_ps;

	uint64_t whole_ns = window->spare_ps / PS_PER_NS;

	window->spare_ps %= PS_PER_NS;
	sim->bus_ns += whole_ns;
	sim->clock_ns += whole_ns;
	/* Most stores only pass the time, and a real clock is too slow to be read for each. */
	if (offset == window->last_offset && value == window->last_value)
		return;
	window->last_offset = offset;
	window->last_value = value;
	sim_busy_until(sim, sim->clock_ns);
	apply(window, offset, value);
}

static const struct model *find_model(const struct sim *sim, const char *path, int *chip)
{
	for (const struct model *model = models; model < models + ARRAY_LENGTH(models); model++) {
		*chip = sim_chips_find(&sim->chips, model->label);
		if (*chip >= 0 && strcmp(path, model->path) == 0)
			return model;
	}
	return NULL;
}

int sim_registers_map(struct os *os, const char *path, size_t size_bytes,
		      struct register_window **mapped)
{
	struct sim *sim = sim_from_os(os);
	int chip, failure = sim_begin_call(sim, 0);
	const struct model *model = find_model(sim, path, &chip);

	if (failure)
		return failure;
	if (!model || sim->unplugged)
		return -ENOENT;
	if (sim->setup.gpiomem_error)
		return -sim->setup.gpiomem_error;
	if (size_bytes < model->size_bytes)
		return -EINVAL;

	struct sim_window *window = malloc(sizeof(*window));

	if (!window)
		return -ENOMEM;
	*window = (struct sim_window){
		.window.store = store, .sim = sim, .model = model, .last_offset = UINT32_MAX
	};
	for (int line = 0; line < (int)ARRAY_LENGTH(window->pins_at); line++)
		window->pins_at[line] =
			sim_chips_pins_at(&sim->chips, chip, line) & (LATCHED_PINS | WR_PIN);
	sim->open_handles++;
	*mapped = &window->window;
	return 0;
}

void sim_registers_unmap(struct os *os, struct register_window *window)
{
	sim_from_os(os)->open_handles--;
	free(window);
}
