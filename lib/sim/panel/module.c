#include "sim/panel/module.h"

#include <inttypes.h>

#include "base/text.h"

#define DATA_PINS (((UINT32_C(1) << DATA_LINES_MAX) - 1) << SIM_PIN_DATA)

bool sim_module_init(struct sim_module *module, const struct config *wiring,
		     struct sim_faults *faults, struct error *error)
{
	*module = (struct sim_module){
		.wiring = wiring,
		.command_bus = output_command_bus(wiring),
		.interface = &wiring->interfaces[output_command_bus(wiring)],
	};
	for (int pin = 0; pin < SIM_PIN_COUNT; pin++) {
		const struct line_config *line = sim_pin_line(wiring, pin);

		if (line)
			module->wired |= SIM_PIN_BIT(pin);
		if (line && line->inverted)
			module->inverted |= SIM_PIN_BIT(pin);
	}
	/* A pin rests inactive until it is driven, but for a CS with no line, which is tied low. */
	module->levels = SIM_PIN_BIT(SIM_PIN_RESET) | SIM_PIN_BIT(SIM_PIN_WR) |
			 SIM_PIN_BIT(SIM_PIN_RD) | SIM_PIN_BIT(SIM_PIN_LEFT_RIGHT) |
			 SIM_PIN_BIT(SIM_PIN_TOUCH_CS) | (module->wired & SIM_PIN_BIT(SIM_PIN_CS));
	return sim_controller_init(&module->controller, wiring, faults, error);
}

void sim_module_finish(struct sim_module *module)
{
	sim_controller_finish(&module->controller);
}

/* Repacks a strobe as the bytes that 8 lines would carry (ILI9341 datasheet, 7.6.3 to 7.6.6). */
static void latch_pixels(struct sim_module *module, uint32_t word)
{
	struct sim_controller *controller = &module->controller;
	bool deep = (controller->registers.colmod & SIM_FORMAT_MASK) == SIM_FORMAT_666;
	int lines = module->wiring->gpio.data_count;
	uint8_t bytes[3];
	size_t count = 0;

	if (lines == 18 && deep) {
		bytes[count++] = (uint8_t)(word >> 12 << 2);
		bytes[count++] = (uint8_t)(word >> 6 << 2);
		bytes[count++] = (uint8_t)(word << 2);
	} else if (lines == 9 && deep && controller->stream.partial_bytes == 0) {
		bytes[count++] = (uint8_t)(word >> 3 << 2);
		module->green_high = (uint8_t)(word << 5);
	} else if (lines == 9 && deep) {
		bytes[count++] = (uint8_t)(module->green_high | word >> 6 << 2);
		bytes[count++] = (uint8_t)(word << 2);
	} else {
		if (lines >= 16)
			bytes[count++] = (uint8_t)(word >> 8);
		bytes[count++] = (uint8_t)word;
	}
	sim_memory_write(controller, bytes, count);
}

static void latch(struct sim_module *module, uint64_t at_ns)
{
	struct sim_controller *controller = &module->controller;
	uint32_t word = module->levels >> SIM_PIN_DATA;
	int shift = module->wiring->gpio.data_count % 9 ? 0 : module->interface->command_shift;
	uint8_t byte = (uint8_t)(word >> shift);

	sim_scanline_advance(controller, at_ns);
	module->bytes += module->wiring->gpio.data_count >= 16 ? 2 : 1;
	if (!sim_module_pin(module, SIM_PIN_DC))
		sim_controller_opcode(controller, byte, at_ns);
	else if (sim_controller_wants_pixels(controller))
		latch_pixels(module, word);
	else
		sim_controller_parameter(controller, byte);
}

static void wr_rose(struct sim_module *module, uint32_t changed, uint64_t at_ns)
{
	struct sim_faults *faults = module->controller.faults;
	uint64_t cycle_ns = (uint64_t)module->interface->write_cycle_ns;

	if (module->strobe_abandoned) {
		module->strobe_abandoned = false;
		return;
	}
	if (changed & SIM_PIN_BIT(SIM_PIN_CS))
		sim_fault(faults, "CS changed as WR rose");
	if (sim_module_pin(module, SIM_PIN_CS))
		return;
	if (!sim_module_pin(module, SIM_PIN_RD)) {
		sim_fault(faults, "WR rose while RD is low");
		return;
	}
	if (changed & (DATA_PINS | SIM_PIN_BIT(SIM_PIN_DC)))
		sim_fault(faults, "%s changed as WR rose", changed & DATA_PINS ? "data" : "D/C");
	if (at_ns < module->next_strobe_ns)
		sim_fault(faults, "a write cycle of %" PRIu64 " ns; it needs %" PRIu64,
			  at_ns + cycle_ns - module->next_strobe_ns, cycle_ns);
	module->next_strobe_ns = at_ns + cycle_ns;
	latch(module, at_ns);
}

void sim_module_drive(struct sim_module *module, uint32_t pins, uint32_t levels, uint64_t at_ns)
{
	struct sim_controller *controller = &module->controller;
	uint32_t changed = (module->levels ^ levels ^ module->inverted) & pins & module->wired;

	module->levels ^= changed;
	if (pins & SIM_PIN_BIT(SIM_PIN_BACKLIGHT))
		controller->backlight_stuck = false;
	if (changed & SIM_PIN_BIT(SIM_PIN_RESET)) {
		module->is_out_of_step = false;
		sim_controller_reset_pin(controller, sim_module_pin(module, SIM_PIN_RESET), at_ns);
	}
	if (!output_takes_commands(module->wiring)) /* there is no controller to be awake */
		controller->backlight_lit = sim_module_pin(module, SIM_PIN_BACKLIGHT);
	else if (changed & SIM_PIN_BIT(SIM_PIN_BACKLIGHT))
		sim_controller_backlight(controller, sim_module_pin(module, SIM_PIN_BACKLIGHT));
	/* A host that drives WR low again has begun a new strobe, and the panel latches that. */
	if (pins & SIM_PIN_BIT(SIM_PIN_WR) && !sim_module_pin(module, SIM_PIN_WR))
		module->strobe_abandoned = false;
	if (changed & module->levels & SIM_PIN_BIT(SIM_PIN_WR) &&
	    module->wiring->bus.type == BUS_I8080)
		wr_rose(module, changed, at_ns);
	if (output_traits(module->wiring)->is_scanned_out &&
	    module->wired & SIM_PIN_BIT(SIM_PIN_SCLK))
		sim_module_bitbang(module, changed, at_ns);
	sim_rgb_judge(module);
}

void sim_module_interrupt(struct sim_module *module, uint32_t pins)
{
	module->controller.cut_short = true;
	if (pins & SIM_PIN_BIT(SIM_PIN_BACKLIGHT))
		module->controller.backlight_stuck = true;
	/* WR has to rise some time, and the host has lost track of what that would latch. */
	module->strobe_abandoned = !sim_module_pin(module, SIM_PIN_WR);
}

void sim_module_report(const struct sim_module *module, struct sim_report *report)
{
	const struct sim_controller *controller = &module->controller;

	*report = (struct sim_report){
		.bytes = module->bytes,
		.messages = module->messages,
		.gpio_writes = module->gpio_writes,
		.pixels = controller->pixels,
		.scrolls = controller->scrolls,
		.resets = controller->resets,
		.awake = controller->registers.awake && !controller->in_reset,
		.display_on = controller->registers.display_on && !controller->in_reset,
		.backlight_on = controller->backlight_lit || !module->wiring->gpio.backlight.wired,
		.faults = controller->faults->count,
	};
	if (!controller->commands->dcs) /* its display-off is its sleep */
		report->awake = report->display_on;
	if (!output_takes_commands(module->wiring))
		report->awake = report->display_on = module->rgb.clocked;
	report->scanning = module->rgb.clocked;
	text_copy(report->first_fault, sizeof(report->first_fault), controller->faults->first);
}
