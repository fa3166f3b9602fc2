#include "config/keys/commands.h"

#include "base/text.h"
#include "config/keys/key_origins.h"

/* Sleep Out (0x11) is harmless on a lit panel, and some boards' tables need it in the middle. */
const char *command_is_own(const struct command_set *commands, int opcode)
{
	const struct {
		bool applies;
		int opcode;
		const char *advice;
	} own[] = {
		{ true, commands->invert_off, "set panel.invert = false" },
		{ true, commands->invert_on, "set panel.invert = true" },
		{ true, commands->display_off, "power.idle_s turns the display off" },
		{ true, commands->display_on, "the display is turned on after the first frame" },
		{ true, commands->columns, "set panel.width and panel.x_offset" },
		{ true, commands->rows, "set panel.height and panel.y_offset" },
		{ true, commands->write, "pixels come from source.device" },
		{ true, commands->address_mode,
		  "set rotation, panel.bgr, panel.mirror_x and panel.mirror_y" },
		{ commands->dcs, 0x01,
		  "the panel is reset at every start, by gpio.reset if it is wired" },
		{ commands->dcs, 0x10, "power.idle_s puts the panel to sleep" },
		{ commands->dcs, 0x13, "scroll decides the display mode" },
		{ commands->dcs, 0x33, "set scroll and panel.has_scroll" },
		{ commands->dcs, 0x37, "set scroll and panel.has_scroll" },
		{ commands->dcs, 0x3a, "set pixel_bits in interfaces" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(own); i++)
		if (own[i].applies && own[i].opcode == opcode)
			return own[i].advice;
	return NULL;
}

/*
 * By name and not by a setting, so that a file with no base is guarded too. On the ILI9481 and the
 * ST7789, among others, the same two set the power.
 */
bool command_programs_memory(const char *controller, int opcode)
{
	static const char *const chips[] = { "ili934", "ili9486", "ili9488" };

	for (size_t i = 0; i < ARRAY_LENGTH(chips); i++)
		if (text_starts_with(controller, chips[i]))
			return opcode == 0xd0 || opcode == 0xd1;
	return false;
}

static bool check_table(struct loader *loader, const char *path, const struct init_sequence *table)
{
	const struct panel_config *panel = &loader->config.panel;

	for (int i = 0; i < table->count; i++) {
		struct origin origin = loader_step_origins(loader, table)[i];
		uint8_t opcode = table->steps[i].opcode;
		const char *advice = command_is_own(&panel->commands, opcode);

		if (advice)
			return FAIL_AT(loader->error, origin, path,
				       "paneld sends command 0x%02X itself; leave it out: %s",
				       opcode, advice);
		if (command_programs_memory(panel->controller, opcode))
			return FAIL_AT(
				loader->error, origin, path,
				"command 0x%02X programs the %s's permanent memory; leave it out",
				opcode, panel->controller);
	}
	return true;
}

static bool check_needs_of_dcs(struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct {
		bool is_asked;
		const char *path, *remedy;
	} needs[] = {
		{ config->panel.has_scroll, "panel.has_scroll", "false" },
		{ config->panel.has_three_bit, "panel.has_three_bit", "false" },
		{ config->interfaces[BUS_SPI4].read_hz != 0, "interfaces.spi4.read_hz", "0" },
		{ config->interfaces[BUS_DPI].present, "interfaces.dpi", "false" },
		{ config->sync != SYNC_OFF, "sync", "\"off\"" },
	};

	for (size_t i = 0; !config->panel.commands.dcs && i < ARRAY_LENGTH(needs); i++)
		if (needs[i].is_asked)
			return FAIL_KEY(loader,
					LAST_SET(loader, "panel.commands.dcs", needs[i].path),
					"%s needs the standard commands, which this controller "
					"lacks; set it to %s",
					needs[i].path, needs[i].remedy);
	return true;
}

/* Two jobs on one opcode would garble the picture, with nothing to show why. */
static bool check_opcodes(struct loader *loader)
{
	static const char *const paths[] = {
		"panel.commands.columns",      "panel.commands.rows",
		"panel.commands.write",	       "panel.commands.display_on",
		"panel.commands.display_off",  "panel.commands.invert_on",
		"panel.commands.invert_off",   "panel.commands.nop",
		"panel.commands.address_mode",
	};
	const char *job_of[UINT8_MAX + 1] = { NULL };

	for (size_t i = 0; i < ARRAY_LENGTH(paths); i++) {
		int opcode =
			*(const int *)((const char *)&loader->config + key_find(paths[i])->offset);
		const char *last =
			job_of[opcode] ? LAST_SET(loader, job_of[opcode], paths[i]) : paths[i];

		if (job_of[opcode])
			return FAIL_KEY(loader, last,
					"0x%02X is %s too; each needs its own command", opcode,
					last == paths[i] ? job_of[opcode] : paths[i]);
		if (command_programs_memory(loader->config.panel.controller, opcode))
			return FAIL_KEY(
				loader, last,
				"command 0x%02X programs the %s's permanent memory; choose another",
				opcode, loader->config.panel.controller);
		job_of[opcode] = paths[i];
	}
	return true;
}

bool check_commands(struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct panel_config *panel = &config->panel;

	if (panel->commands.address_bytes == 1 &&
	    max_int(panel->memory_width, panel->memory_height) > UINT8_MAX + 1)
		return FAIL_KEY(loader, "panel.commands.address_bytes",
				"one byte cannot address a memory of %dx%d; use 2",
				panel->memory_width, panel->memory_height);
	if (panel->commands.nop && config->interfaces[BUS_SPI3].present)
		return FAIL_KEY(loader, LAST_SET(loader, "panel.commands.nop", "interfaces.spi3"),
				"the spi3 bus pads its messages with command 0x00, which is not "
				"this controller's nop; set interfaces.spi3 to false");
	return check_needs_of_dcs(loader) && check_opcodes(loader) &&
	       check_table(loader, "panel.init", &panel->init) &&
	       check_table(loader, "panel.init_changes", &panel->init_changes) &&
	       check_table(loader, "interfaces.dpi.setup", &config->dpi.setup) &&
	       check_table(loader, "panel.refresh_rates", &panel->refresh_rates.commands);
}
