/* The GPIO character device: requests, levels and edges. */
#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "base/text.h"
#include "sim/board/board.h"

/* What is behind a struct gpio_lines. */
struct sim_request {
	struct sim_request *next;
	bool dead;
	enum gpio_mode mode;
	int chip;
	int count;
	unsigned offsets[GPIO_REQUEST_LINES_MAX];
	uint32_t pins_at[GPIO_REQUEST_LINES_MAX]; /* the SIM_PIN_BIT()s on each line */
	uint32_t pins;				  /* all of those */
	uint32_t levels;
};

void sim_gpio_init(struct sim *sim)
{
	sim_chips_init(&sim->chips, &sim->setup);

	int pi = sim_chips_find(&sim->chips, "");

	/* A board made to suit a wiring that has no SPI leaves SPI switched off. */
	if (sim->setup.chip_count || sim_spi_has_node(sim, SIM_NODE_PANEL) ||
	    sim_spi_has_node(sim, SIM_NODE_ADC)) {
		sim_hold_line(sim, pi, 7, "spi0 CS1");
		sim_hold_line(sim, pi, 8, "spi0 CS0");
		for (int select = 0; pi >= 0 && select < 2; select++)
			sim->native_select_pins[select] =
				sim_chips_pins_at(&sim->chips, pi, 8 - select);
	}
}

void sim_gpio_finish(struct sim *sim)
{
	while (sim->requests) {
		struct sim_request *request = sim->requests;

		sim->requests = request->next;
		free(request);
	}
}

static bool has_line(const struct sim *sim, int chip, unsigned offset)
{
	return chip >= 0 && chip < sim->chips.count &&
	       offset < (unsigned)sim->chips.chips[chip].info.line_count;
}

bool sim_hold_line(struct sim *sim, int chip, unsigned offset, const char *consumer)
{
	if (!has_line(sim, chip, offset) || sim->held_count == SIM_HELD_LINES_MAX)
		return false;

	struct sim_held_line *line = &sim->held[sim->held_count++];

	line->chip = chip;
	line->offset = offset;
	text_copy(line->consumer, sizeof(line->consumer), consumer);
	return true;
}

uint64_t sim_chip_writes(const struct sim *sim, int chip)
{
	return chip >= 0 && chip < sim->chips.count ? sim->chips.chips[chip].writes : 0;
}

/* NULL when the line is free. */
static const char *consumer_of(const struct sim *sim, int chip, unsigned offset)
{
	for (int i = 0; i < sim->held_count; i++)
		if (sim->held[i].chip == chip && sim->held[i].offset == offset)
			return sim->held[i].consumer;
	for (const struct sim_request *request = sim->requests; request; request = request->next)
		for (int i = 0; !request->dead && request->chip == chip && i < request->count; i++)
			if (request->offsets[i] == offset)
				return "paneld";
	return NULL;
}

uint32_t sim_gpio_driven_pins(const struct sim *sim)
{
	uint32_t pins = sim->native_select_pins[0] | sim->native_select_pins[1];

	for (const struct sim_request *request = sim->requests; request; request = request->next)
		if (!request->dead && request->mode == GPIO_MODE_OUTPUT)
			pins |= request->pins;
	return pins;
}

static bool watches_penirq(const struct sim_request *request)
{
	return !request->dead && request->mode == GPIO_MODE_INPUT_EDGES &&
	       request->pins & SIM_PIN_BIT(SIM_PIN_PENIRQ);
}

static bool watches_te(const struct sim_request *request)
{
	return !request->dead && request->mode == GPIO_MODE_INPUT_STAMPS &&
	       request->pins & SIM_PIN_BIT(SIM_PIN_TE);
}

/* Only the rise at the module's pin is modelled, so asking for its fall is a fault. */
static void keep_te_edges(struct sim *sim, bool rests_high)
{
	struct sim_controller *controller = sim_controller_now(sim);

	if (rests_high != sim->setup.wiring.gpio.te.inverted)
		sim_fault(&sim->faults, "the end of TE's pulse is timed, not its start");
	sim_scanline_watch(controller);
	controller->scanline.keeps_edges = true;
	controller->scanline.edge_count = 0;
}

void sim_set_woken(struct sim *sim, bool woken)
{
	eventfd_t count;

	if (woken && !sim->edge_pending)
		eventfd_write(sim->edge_fd, 1);
	if (!woken && sim->edge_pending)
		eventfd_read(sim->edge_fd, &count);
	sim->edge_pending = woken;
}

void sim_gpio_forward_edge(struct sim *sim)
{
	for (const struct sim_request *request = sim->requests; request; request = request->next)
		if (sim->adc.edge && watches_penirq(request))
			sim_set_woken(sim, true);
	sim->adc.edge = false;
}

bool sim_edge_pending(const struct sim *sim)
{
	return sim->edge_pending;
}

void sim_gpio_unplug(struct sim *sim)
{
	for (struct sim_request *request = sim->requests; request; request = request->next)
		request->dead = true;
	sim_set_woken(sim, false);
}

int sim_gpio_list_chips(struct os *os, struct gpio_chip_info *chips)
{
	struct sim *sim = sim_from_os(os);
	int failure = sim_begin_call(sim, 0);

	if (failure || sim->unplugged)
		return failure;
	for (int i = 0; i < sim->chips.count; i++)
		chips[i] = sim->chips.chips[i].info;
	return sim->chips.count;
}

/* Begins a call that opens a chip. Returns its index, or a negative errno value. */
static int open_chip(struct sim *sim, const char *path)
{
	int failure = sim_begin_call(sim, 0);
	int chip = path[0] == '/' && !sim->unplugged ? sim_chips_find(&sim->chips, path) : -1;

	if (failure)
		return failure;
	return chip < 0 ? -ENOENT : chip;
}

int sim_gpio_find_line(struct os *os, const char *chip_path, const char *name)
{
	struct sim *sim = sim_from_os(os);
	int chip = open_chip(sim, chip_path);

	if (chip < 0)
		return chip;

	int offset = sim_chips_find_line(&sim->chips, chip, name);

	return offset < 0 ? -ENOENT : offset;
}

int sim_gpio_line_info(struct os *os, const char *chip_path, unsigned offset,
		       struct gpio_line_info *info)
{
	struct sim *sim = sim_from_os(os);
	int chip = open_chip(sim, chip_path);

	if (chip < 0)
		return chip;
	if (!has_line(sim, chip, offset))
		return -EINVAL;

	const char *consumer = consumer_of(sim, chip, offset);

	sim_chips_line_name(&sim->chips, chip, (int)offset, info->name, sizeof(info->name));
	text_copy(info->consumer, sizeof(info->consumer), consumer ? consumer : "");
	info->used = consumer != NULL;
	return 0;
}

static void drive(struct sim *sim, struct sim_request *request, uint32_t levels, uint64_t at_ns)
{
	uint32_t high_pins = 0, before = sim->module.levels;

	request->levels = levels;
	for (int i = 0, count = request->count; i < count; i++, levels >>= 1)
		high_pins |= request->pins_at[i] * (levels & 1);
	sim_module_drive(&sim->module, request->pins, high_pins, at_ns);
	sim_spi_selects_rose(sim, sim->module.levels & ~before);
}

static int check_request(const struct sim *sim, int chip, const struct gpio_request *wanted)
{
	int most = wanted->mode == GPIO_MODE_OUTPUT ? GPIO_REQUEST_LINES_MAX : 1;

	if (wanted->count < 1 || wanted->count > most)
		return -EINVAL;
	for (int i = 0; i < wanted->count; i++) {
		if (!has_line(sim, chip, wanted->offsets[i]))
			return -EINVAL;
		if (consumer_of(sim, chip, wanted->offsets[i]))
			return -EBUSY;
		for (int earlier = 0; earlier < i; earlier++)
			if (wanted->offsets[earlier] == wanted->offsets[i])
				return -EBUSY;
	}
	return sim->setup.lacks_interrupts && (wanted->mode == GPIO_MODE_INPUT_EDGES ||
					       wanted->mode == GPIO_MODE_INPUT_STAMPS)
		       ? -ENXIO
		       : 0;
}

int sim_gpio_request(struct os *os, const struct gpio_request *wanted, struct gpio_lines **lines)
{
	struct sim *sim = sim_from_os(os);
	int chip = open_chip(sim, wanted->chip_path);
	int failure = chip < 0 ? chip : check_request(sim, chip, wanted);

	if (failure)
		return failure;

	struct sim_request *request = calloc(1, sizeof(*request));

	if (!request)
		return -ENOMEM;
	request->mode = wanted->mode;
	request->chip = chip;
	request->count = wanted->count;
	for (int i = 0; i < wanted->count; i++) {
		request->offsets[i] = wanted->offsets[i];
		request->pins_at[i] = sim_chips_pins_at(&sim->chips, chip, (int)wanted->offsets[i]);
		request->pins |= request->pins_at[i];
	}
	request->next = sim->requests;
	sim->requests = request;
	sim->open_handles++;
	if (request->mode == GPIO_MODE_OUTPUT)
		drive(sim, request, wanted->levels, sim_now_ns(sim));
	if (watches_te(request))
		keep_te_edges(sim, wanted->levels & 1);
	*lines = (struct gpio_lines *)request;
	return 0;
}

/* The lines keep their levels, as under Raspberry Pi OS. */
void sim_gpio_release(struct os *os, struct gpio_lines *lines)
{
	struct sim *sim = sim_from_os(os);
	struct sim_request *request = (struct sim_request *)lines;
	struct sim_request **link = &sim->requests;

	if (!request)
		return;
	if (watches_penirq(request))
		sim_set_woken(sim, false);
	while (*link != request)
		link = &(*link)->next;
	*link = request->next;
	sim->open_handles--;
	free(request);
}

int sim_gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	struct sim *sim = sim_from_os(os);
	struct sim_request *request = (struct sim_request *)lines;
	int failure = sim_begin_call(sim, request->pins);

	if (failure)
		return failure;
	if (request->dead)
		return -ENODEV;
	if (request->mode != GPIO_MODE_OUTPUT)
		return -EPERM;

	uint64_t end_ns = sim_now_ns(sim) + sim->setup.gpio_cost_ns;

	drive(sim, request, levels, end_ns);
	sim->chips.chips[request->chip].writes++;
	sim->module.gpio_writes++;
	sim->bus_ns += sim->setup.gpio_cost_ns;
	sim_busy_until(sim, end_ns);
	return 0;
}

int sim_gpio_get(struct os *os, struct gpio_lines *lines)
{
	struct sim *sim = sim_from_os(os);
	struct sim_request *request = (struct sim_request *)lines;
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (request->dead)
		return -ENODEV;
	if (request->mode == GPIO_MODE_OUTPUT)
		return (int)(request->levels & 1);
	if (request->pins & SIM_PIN_BIT(SIM_PIN_TE)) {
		sim_scanline_watch(sim_controller_now(sim));
		return sim_scanline_te_level(&sim->module.controller) !=
		       sim->setup.wiring.gpio.te.inverted;
	}
	if (!(request->pins & SIM_PIN_BIT(SIM_PIN_PENIRQ)))
		return 1; /* pulled up */
	sim_set_woken(sim, false);
	return sim_touch_irq_level(sim) != sim->setup.wiring.touch.irq.inverted;
}

int sim_gpio_take_edges(struct os *os, struct gpio_lines *lines, uint64_t *times_ns, int most)
{
	struct sim *sim = sim_from_os(os);
	struct sim_request *request = (struct sim_request *)lines;
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (request->dead)
		return -ENODEV;
	if (request->mode != GPIO_MODE_INPUT_STAMPS)
		return -EPERM;
	if (!watches_te(request))
		return 0;
	return sim_scanline_take_edges(&sim_controller_now(sim)->scanline, sim_now_ns(sim),
				       times_ns, most);
}
