/*
 * Where each controller departs from the common one. A named chip goes by the facts here, whatever
 * its module file says, so that a wrong file shows.
 */
#include <string.h>

#include "sim/panel/controller.h"

/* It flips by bits 02 and 01, besides the usual ones. */
static const struct command_set ili9481_commands = {
	.dcs = true,
	.address_bytes = 2,
	.upright = 0x02,
	.mirror_x_bits = 0x02,
	.mirror_y_bits = 0x01,
	.bgr_bits = 0x08,
};

static const struct command_set ssd1351_commands = {
	.columns = 0x15,
	.rows = 0x75,
	.write = 0x5c,
	.address_bytes = 1,
	.display_on = 0xaf,
	.display_off = 0xae,
	.invert_on = 0xa7,
	.invert_off = 0xa6,
	.nop = 0xe3,
	.address_mode = 0xa0,
	.upright = 0x70,
	.mirror_x_bits = 0x02,
	.mirror_y_bits = 0x10,
	.bgr_bits = 0x04,
};

static const struct command_set standard_commands = {
	.dcs = true,
	.address_bytes = 2,
	.upright = SIM_MX,
	.mirror_x_bits = SIM_MX,
	.mirror_y_bits = SIM_MY,
	.bgr_bits = SIM_BGR,
};

/* The last is for every other name. */
static const struct sim_model models[] = {
	{ "ili9341", .commands = &standard_commands, .short_windows = true,
	  .reset_keeps_modes = true, .colmod_reads_low = true, .scanline = &sim_ili9341_timing },
	{ "ili9488", .commands = &standard_commands, .id = 0x548066, .no_serial_565 = true,
	  .scanline = &sim_ili9488_timing },
	{ "ili9486", .commands = &standard_commands, .no_serial_565 = true },
	{ "ili9481", .commands = &ili9481_commands, .no_serial_565 = true, .d0_sets_power = true },
	{ "st7789", .commands = &standard_commands, .id = 0x858552,
	  .scanline = &sim_st7789_timing },
	{ "st7735", .commands = &standard_commands },
	{ "hx8357d", .commands = &standard_commands, .key = "\xb9\xff\x83\x57",
	  .locked = "\xb0\xb1\xb3\xb4\xb6\xc0\xcc\xe0" },
	{ "gc9a01", .commands = &standard_commands, .needs_whole_windows = true,
	  .is_upset_by_nop = true },
	{ "ssd1351", .commands = &ssd1351_commands, .needs_whole_windows = true, .key = "\xfd\xb1",
	  .locked = "\xa2\xb1\xb3\xbb\xbe\xc1" },
	{ .name = NULL },
};

void sim_model_choose(struct sim_controller *controller)
{
	const struct panel_config *panel = &controller->wiring->panel;
	const struct sim_model *model = models;

	while (model->name && strcmp(model->name, panel->controller) != 0)
		model++;
	controller->model = model;
	controller->commands = model->commands ? model->commands : &panel->commands;
}

static uint8_t foreign_opcode(struct sim_controller *controller, uint8_t opcode)
{
	const struct command_set *commands = controller->commands;
	const struct {
		int own;
		enum sim_opcode standard;
	} pairs[] = {
		{ commands->columns, SIM_OP_COLUMNS },
		{ commands->rows, SIM_OP_PAGES },
		{ commands->write, SIM_OP_WRITE },
		{ commands->display_on, SIM_OP_DISPLAY_ON },
		{ commands->display_off, SIM_OP_DISPLAY_OFF },
		{ commands->invert_on, SIM_OP_INVERT_ON },
		{ commands->invert_off, SIM_OP_INVERT_OFF },
		{ commands->nop, SIM_OP_NOP },
		{ commands->address_mode, SIM_OP_MADCTL },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(pairs); i++)
		if (pairs[i].own == opcode)
			return (uint8_t)pairs[i].standard;
	if (commands->dcs)
		return opcode;
	if (controller->model->name && opcode <= SIM_OP_READ_SCANLINE)
		sim_fault(controller->faults, "the %s has no command %02X", controller->model->name,
			  opcode);
	return SIM_OP_VENDORS;
}

uint8_t sim_model_opcode(struct sim_controller *controller, uint8_t opcode)
{
	const struct sim_model *model = controller->model;

	if (opcode == SIM_OP_NOP && model->is_upset_by_nop)
		sim_fault(controller->faults, "a NOP, which upsets the %s", model->name);
	if (opcode && model->key && strchr(model->locked, opcode) &&
	    !controller->registers.is_unlocked && !controller->modes_lost)
		sim_fault(controller->faults, "command %02X before the key that opens it", opcode);
	controller->key_left =
		model->key && opcode == (uint8_t)model->key[0] ? model->key + 1 : NULL;
	return model->commands && model->commands->dcs ? opcode
						       : foreign_opcode(controller, opcode);
}

void sim_model_note_parameter(struct sim_controller *controller, uint8_t value)
{
	const char *left = controller->key_left;

	controller->key_left = left && (uint8_t)left[0] == value && left[1] ? left + 1 : NULL;
	controller->registers.is_unlocked |= left && (uint8_t)left[0] == value && !left[1];
}

void sim_model_set_address_mode(struct sim_controller *controller, uint8_t value)
{
	const struct command_set *commands = controller->commands;
	int flipped = value ^ commands->upright;
	int others =
		flipped & ~(commands->mirror_x_bits | commands->mirror_y_bits | commands->bgr_bits);

	controller->registers.madctl_as_sent = value;
	controller->registers.madctl = (uint8_t)((flipped & commands->mirror_x_bits ? 0 : SIM_MX) ^
						 (flipped & commands->mirror_y_bits ? SIM_MY : 0) ^
						 (flipped & commands->bgr_bits ? SIM_BGR : 0) ^
						 (commands->dcs ? others : 0));
	if (commands->dcs)
		return;
	/* With no COLMOD, the other bits hold the format. */
	controller->modes_lost = false;
	if (others)
		sim_fault(controller->faults,
			  "the address mode %02X has another format or order than the simulator "
			  "knows",
			  value);
}
