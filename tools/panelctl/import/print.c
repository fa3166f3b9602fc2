/* Writes an import as a module file. */
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"
#include "output/dbi/dbi.h"
#include "tools/panelctl/import/parts.h"

enum { COMMENT_WIDTH = 96, BYTES_A_ROW = 12 };

static void print_notes(const char *notes, FILE *out)
{
	for (bool is_first = true; *notes;) {
		int length = (int)strcspn(notes, "\n"), cut = min_int(length, COMMENT_WIDTH);

		while (cut < length && cut > COMMENT_WIDTH / 2 && notes[cut] != ' ')
			cut--;
		fprintf(out, "# %s %.*s\n", is_first ? "-" : " ", cut, notes);
		is_first = cut == length;
		notes += cut + (notes[cut] == ' ' || notes[cut] == '\n');
	}
}

static void print_init(const struct init_sequence *init, FILE *out)
{
	fputs("  init = (", out);
	for (int i = 0; i < init->count; i++) {
		fprintf(out, "%s\n    [ 0x%02X", i ? "," : "", init->steps[i].opcode);
		for (int k = 0; k < init->steps[i].parameter_count; k++)
			fprintf(out, ",%s0x%02X",
				k && k % BYTES_A_ROW == 0 ? "\n            " : " ",
				init_parameters(init, i)[k]);
		fputs(" ]", out);
		if (init->steps[i].wait_ms)
			fprintf(out, ", { wait_ms = %d; }", init->steps[i].wait_ms);
	}
	fputs(init->count ? "\n  );\n" : " );\n", out);
}

static void print_flag(const char *name, bool value, const char *comment, FILE *out)
{
	fprintf(out, "  %s = %s;%s\n", name, value ? "true" : "false", comment);
}

static void print_commands(const struct command_set *commands, FILE *out)
{
	bool flips = commands->upright != DBI_MIRROR_COLUMNS;

	if (!flips && !commands->whole_windows)
		return;
	fputs("  commands = {", out);
	if (flips)
		fprintf(out, " upright = 0x%02X; mirror_x_bits = 0x%02X; mirror_y_bits = 0x%02X;",
			commands->upright, commands->mirror_x_bits, commands->mirror_y_bits);
	if (commands->whole_windows)
		fprintf(out, " whole_windows = true; nop = 0x%02X;", commands->nop);
	fputs(" };\n", out);
}

static void print_panel(const struct import *import, FILE *out)
{
	const struct panel_config *panel = &import->module.panel;
	struct plain_text name = plain(path_file_name(import->path));

	fprintf(out, "panel = {\n  description = \"%dx%d, imported from %s\";\n", panel->width,
		panel->height, name.text);
	fprintf(out, "  provenance = \"%s (%s), one source only\";\n", name.text, import->format);
	if (import->base)
		fputs("  controller = \"\";   # a driver is often borrowed for another chip\n",
		      out);
	fprintf(out, "  width = %d;\n  height = %d;\n", panel->width, panel->height);
	if (import->base || panel->memory_width != panel->width ||
	    panel->memory_height != panel->height)
		fprintf(out,
			"  memory_width = %d;\n  memory_height = %d;\n  x_offset = %d;\n  y_offset "
			"= %d;\n",
			panel->memory_width, panel->memory_height, panel->x_offset,
			panel->y_offset);
	print_flag("invert", panel->invert, "", out);
	print_flag("normally_black", panel->normally_black, "   # a guess, from the inversion",
		   out);
	print_flag("bgr", panel->bgr, "", out);
	print_flag("mirror_x", panel->mirror_x, "", out);
	print_flag("mirror_y", panel->mirror_y, "", out);
	print_flag("has_scroll", false,
		   "   # true is faster, but needs the controller's real memory_height", out);
	print_commands(&panel->commands, out);
	if (!import->base)
		print_init(&import->init, out);
	fputs("};\n\n", out);
}

static void print_interfaces(const struct import *import, FILE *out)
{
	const struct config *module = &import->module;
	const struct interface_config *interface = &module->interfaces[module->bus.type];

	fprintf(out, "interfaces = {\n  %s = { rated_hz = %d; ", bus_type_name(module->bus.type),
		interface->rated_hz);
	if (interface->maker_hz)
		fprintf(out, "maker_hz = %d; ", interface->maker_hz);
	fprintf(out, "pixel_bits = %d; };\n", interface->pixel_bits);
	for (enum bus_type type = 0; import->base && type < BUS_DPI; type++)
		if (type != module->bus.type)
			fprintf(out, "  %s = false;\n", bus_type_name(type));
	fputs("};\n\n", out);
}

static void print_line(const char *name, const struct line_config *line, FILE *out)
{
	if (line->wired && line->chip[0])
		fprintf(out, " %s = { chip = \"%s\"; line = %d; };", name, line->chip,
			line->offset);
	else if (line->wired)
		fprintf(out, " %s = %d;", name, line->offset);
}

static void print_wiring(const struct config *module, FILE *out)
{
	const struct gpio_config *gpio = &module->gpio;
	const struct touch_config *touch = &module->touch;

	fprintf(out, "bus = { device = \"%s\"; mode = %d; };\ngpio = {", module->bus.device,
		module->bus.mode);
	print_line("dc", &gpio->dc, out);
	print_line("reset", &gpio->reset, out);
	print_line("cs", &gpio->cs, out);
	print_line("backlight", &gpio->backlight, out);
	fputs(" };\n", out);
	if (!touch->enabled)
		return;
	fprintf(out, "touch = { type = \"%s\"; device = \"%s\";", touch_type_name(touch->type),
		touch->device);
	if (touch_is_by(module, TOUCH_BY_I2C))
		fprintf(out, " address = 0x%02X;", touch->address);
	else
		fprintf(out, " speed_hz = %d;", touch->speed_hz);
	print_line("cs", &touch->cs, out);
	print_line("irq", &touch->irq, out);
	fputs(" };\n", out);
	if (module->backlight.touch_gpio)
		fprintf(out, "backlight = { touch_gpio = %d; };\n", module->backlight.touch_gpio);
}

void import_print(const struct import *import, FILE *out)
{
	fprintf(out, "# Made by panelctl import from %s. Check it with panelctl pattern.\n",
		plain(path_file_name(import->path)).text);
	print_notes(import->notes, out);
	fputc('\n', out);
	if (import->base)
		fprintf(out, "base = \"%s\";\n\n", import->base);
	print_panel(import, out);
	print_interfaces(import, out);
	fprintf(out, "rotation = %d;\n", import->module.rotation);
	if (import->has_wiring)
		print_wiring(&import->module, out);
}
