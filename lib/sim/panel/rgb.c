/* A module's RGB pins: what the panel makes of the picture that a card scans out. */
#include <string.h>

#include "sim/panel/module.h"

/* What stands for another program's picture, which the simulator does not have. */
enum { FOREIGN_GREY = 0x808080 };

static bool takes_commands(const struct sim_module *module)
{
	return output_takes_commands(module->wiring);
}

static bool is_model(const struct sim_controller *controller, const char *name)
{
	return strcmp(controller->wiring->panel.controller, name) == 0;
}

void sim_rgb_note_parameter(struct sim_controller *controller, uint8_t value)
{
	int index = controller->parameter_count++;

	if (controller->opcode == SIM_OP_RGB_SIGNALS && index == 0)
		controller->registers.rgb_signals = value;
	if (controller->opcode == SIM_OP_DISPLAY_FUNCTION && index == 0)
		controller->registers.display_function = value;
	if (controller->opcode == SIM_OP_INTERFACE_CONTROL && index == 2)
		controller->registers.interface_control = value;
}

/* Other controllers' registers are not known, so they pass. */
static bool is_in_rgb_mode(const struct sim_controller *controller)
{
	const struct sim_registers *registers = &controller->registers;
	const struct dpi_config *dpi = &controller->wiring->dpi;
	int polarities = dpi->vsync_active_high << 3 | dpi->hsync_active_high << 2 |
			 dpi->latch_on_falling_edge << 1 | dpi->de_active_low;
	bool signals_fit = (registers->rgb_signals & 0x0f) == polarities;

	if (is_model(controller, "ili9341")) /* 8.3.1 and 8.3.28 */
		return signals_fit && registers->rgb_signals & 0x40 &&
		       (registers->interface_control & 0x0f) == 0x06;
	if (is_model(controller, "ili9488"))
		return signals_fit && (registers->display_function & 0x30) == 0x30;
	return true;
}

static bool controller_shows_rgb(const struct sim_controller *controller)
{
	const struct sim_registers *registers = &controller->registers;
	int format = config_interface(controller->wiring)->pixel_bits == 16 ? SIM_FORMAT_565
									    : SIM_FORMAT_666;

	return !controller->in_reset && registers->awake && registers->display_on &&
	       registers->write_begun && (registers->colmod >> 4 & SIM_FORMAT_MASK) == format &&
	       is_in_rgb_mode(controller);
}

static bool shows_picture(const struct sim_module *module)
{
	return module->rgb.clocked &&
	       (!takes_commands(module) || controller_shows_rgb(&module->controller));
}

void sim_rgb_judge(struct sim_module *module)
{
	const struct sim_controller *controller = &module->controller;

	if (output_traits(module->wiring)->is_scanned_out && controller->backlight_lit &&
	    !controller->backlight_stuck && !module->rgb.browned_out && !shows_picture(module))
		sim_fault(controller->faults, "the backlight is on while %s",
			  module->rgb.clocked ? "the controller shows no RGB picture"
					      : "there is no pixel clock");
	module->rgb.browned_out &= !shows_picture(module);
}

void sim_rgb_scan_out(struct sim_module *module, bool clocked, const uint32_t *pixels, int stride)
{
	module->rgb.clocked = clocked;
	module->rgb.pixels = pixels;
	module->rgb.stride = stride;
	sim_rgb_judge(module);
}

void sim_rgb_render(const struct sim_module *module, uint32_t *pixels)
{
	const struct panel_config *panel = &module->wiring->panel;
	const struct sim_registers *registers = &module->controller.registers;
	uint32_t wires =
		config_interface(module->wiring)->pixel_bits == 16 ? 0xf8fcf8 : SIM_CELL_COLOUR;
	bool commands = takes_commands(module), shown = shows_picture(module);
	bool reverse_x =
		(commands ? !(registers->madctl & SIM_MX)
			  : !sim_module_pin(module, SIM_PIN_LEFT_RIGHT)) != panel->mirror_x;
	bool reverse_y = (commands ? (bool)(registers->madctl & SIM_MY)
				   : sim_module_pin(module, SIM_PIN_UP_DOWN)) != panel->mirror_y;
	bool swapped = (bool)(registers->madctl & SIM_BGR) != panel->bgr;
	uint32_t negative = registers->inverted != panel->invert ? SIM_CELL_COLOUR : 0;
	uint32_t blank = panel->normally_black ? 0 : SIM_CELL_COLOUR;

	for (int y = 0; y < panel->height; y++) {
		int row = (reverse_y ? panel->height - 1 - y : y) * module->rgb.stride;

		for (int x = 0, width = panel->width; x < width; x++) {
			uint32_t colour =
				module->rgb.pixels
					? module->rgb.pixels[row + (reverse_x ? width - 1 - x : x)]
					: FOREIGN_GREY;

			colour = (colour & wires) ^ negative;
			if (swapped)
				colour = colour >> 16 | (colour & 0xff00) | (colour & 0xff) << 16;
			*pixels++ = shown ? colour : blank;
		}
	}
}
