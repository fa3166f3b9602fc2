#include "tools/panelctl/setup/takeover.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/output_traits.h"
#include "config/touch_traits.h"
#include "output/dbi/dbi.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/import/import.h"
#include "tools/panelctl/setup/interview/choice_table.h"

enum { FLIPS_X = 1, FLIPS_Y = 2 };

/* Which way the picture's columns and rows run on the screen, by the table's B6 and by MADCTL. */
static int flips_of(const struct panel_config *panel)
{
	enum { DISPLAY_FUNCTION = 0xb6, SOURCES_REVERSED = 0x20, GATES_REVERSED = 0x40 };
	int upright = panel->commands.upright, scan = 0;

	for (int i = 0; i < panel->init.count; i++)
		if (panel->init.steps[i].opcode == DISPLAY_FUNCTION &&
		    panel->init.steps[i].parameter_count > 1)
			scan = init_parameters(&panel->init, i)[1];
	return (panel->mirror_x ^ !!(upright & DBI_MIRROR_COLUMNS) ^ !!(upright & 2) ^
		!!(scan & SOURCES_REVERSED)) *
		       FLIPS_X |
	       (panel->mirror_y ^ !!(upright & DBI_MIRROR_ROWS) ^ !!(upright & 1) ^
		!!(scan & GATES_REVERSED)) *
		       FLIPS_Y;
}

/* With which the module shows the old driver's picture; -1 where it cannot. A seller may round an
 * odd width up. */
static int rotation_like(const struct config *old, const struct config *module)
{
	int flips = flips_of(&old->panel) ^ flips_of(&module->panel);

	if (abs(old->panel.width - module->panel.width) > 1 ||
	    old->panel.height != module->panel.height ||
	    !module->interfaces[old->bus.type].present || flips == FLIPS_X || flips == FLIPS_Y)
		return -1;
	return (old->rotation + (flips ? 180 : 0)) % 360;
}

static bool load(struct config *module, const char *name, const char *config_path,
		 struct error *error)
{
	struct path modules = place_of_modules(), text;

	text_format(text.text, sizeof(text.text), "module = \"%s\";", name);
	return config_load_unchecked(module, text.text, config_path, modules.text, error);
}

static const char *node_of(const struct overlay *overlay)
{
	const struct device *display = overlay_device(overlay, DEVICE_DISPLAY);

	return display ? display->spi_node : "";
}

/* The one on the file's chip select, or else the first. Of two on one select, the last counts. */
static const struct overlay *find_overlay(const struct boot *boot, const struct config *config,
					  bool in_force)
{
	const struct overlay *found = NULL;

	for (const struct overlay *one = boot->overlays; one < boot->overlays + boot->overlay_count;
	     one++)
		if (one->is_in_force == in_force &&
		    (overlay_device(one, DEVICE_DISPLAY) || one->module[0]) &&
		    (!found || strcmp(node_of(one), node_of(found)) == 0 ||
		     strcmp(node_of(one), config->bus.device) == 0))
			found = one;
	return found;
}

static bool import_overlay(struct takeover *takeover, const struct host *host,
			   struct choices *choices, char name[CONFIG_NAME_SIZE],
			   struct error *error)
{
	const struct overlay *overlay = takeover->overlay;
	struct path firmware = host_path(host, "/lib/firmware");
	struct import_options options = { .parameters = overlay->parameters,
					  .firmware_folder = firmware.text };
	char *text = overlay->file.text[0]
			     ? import_file(overlay->file.text, options, &takeover->why_not_read)
			     : NULL;

	if (!overlay->file.text[0])
		error_format(&takeover->why_not_read, 0, "its file is not among the boot files");
	/* An alias would still find the shipped module, and a general overlay may serve two panels.
	 */
	text_format(name, CONFIG_NAME_SIZE, "%s%s", overlay->name,
		    overlay->module[0] ? "-imported" : "");
	if (overlay->namesakes_before)
		text_append(name, CONFIG_NAME_SIZE, "-%d", overlay->namesakes_before + 1);

	bool is_staged = choices_stage_module(choices, name, text, error);

	takeover->is_read = text && is_staged &&
			    load(&takeover->old, choices->staged.text, choices->draft.path,
				 &takeover->why_not_read);
	free(text);
	return is_staged;
}

static void tell_of_overlay(const struct takeover *takeover, bool is_known)
{
	printf("Overlay:  %s, ", printable(takeover->overlay->name).text);
	if (takeover->module[0])
		printf(is_known ? "which is for the module %s\n"
				: "which setup can import as the module %s\n",
		       takeover->module);
	else
		printf("which is a panel's, but setup cannot tell which: %s\n",
		       takeover->why_not_read.text);
}

bool takeover_find(struct takeover *takeover, const struct survey *survey, const struct host *host,
		   struct choices *choices, struct error *error)
{
	const struct overlay *overlay = find_overlay(&survey->boot, &choices->chosen, true);
	char imported[CONFIG_NAME_SIZE];
	struct error ignored;
	struct config known;

	/* One that setup has switched off still says how the panel is mounted and wired. */
	takeover->overlay = overlay =
		overlay ? overlay : find_overlay(&survey->boot, &choices->chosen, false);
	if (!overlay)
		return true;
	if (!import_overlay(takeover, host, choices, imported, error))
		return false;

	/* A name alone gives a Raspberry Pi's pins, which another board does not have. */
	bool is_known = overlay->module[0] &&
			load(&known, overlay->module, choices->draft.path, &ignored) &&
			(takeover->is_read ? rotation_like(&takeover->old, &known) >= 0
					   : survey->boot.files.system == BOOT_RASPBERRY_PI);

	if (!is_known && takeover->is_read && takeover->old.bus.type != BUS_SPI3 &&
	    !takeover->old.gpio.dc.wired)
		takeover->is_read = FAIL(&takeover->why_not_read, 0, "its line gives no D/C pin");
	if (is_known || takeover->is_read)
		text_copy(takeover->module, sizeof(takeover->module),
			  is_known ? overlay->module : imported);
	if (overlay->is_in_force)
		tell_of_overlay(takeover, is_known);

	struct path own = path_join("/etc/paneld/modules", path_file_name(choices->staged.text));
	bool is_imported_already = !overlay->is_in_force && host_has(host, own.text);

	return (takeover->is_read && !is_known && !is_imported_already) ||
	       choices_stage_module(choices, "", NULL, error);
}

static void carry_line(const struct choices *choices, const char *setting, struct line_config *line,
		       const struct line_config *old)
{
	if (old->wired && !choices_has(choices, setting) &&
	    (!line->wired || line->offset != old->offset || old->chip[0]))
		*line = *old;
}

static void carry_wiring(const struct config *old, struct choices *choices)
{
	struct config *chosen = &choices->chosen;
	const struct backlight_config *light = &chosen->backlight;

	if (!choices_has(choices, "bus.type"))
		chosen->bus.type = old->bus.type;
	if (!choices_has(choices, "bus.device"))
		text_copy(chosen->bus.device, sizeof(chosen->bus.device), old->bus.device);
	if (!choices_has(choices, "bus.mode"))
		chosen->bus.mode = old->bus.mode;
	carry_line(choices, "gpio.dc", &chosen->gpio.dc, &old->gpio.dc);
	carry_line(choices, "gpio.reset", &chosen->gpio.reset, &old->gpio.reset);
	carry_line(choices, "gpio.cs", &chosen->gpio.cs, &old->gpio.cs);
	if (!light->pwm[0] && !light->device[0] && !light->touch_gpio)
		carry_line(choices, "gpio.backlight", &chosen->gpio.backlight,
			   &old->gpio.backlight);
}

/* A clock that the user's file sets stays only if it is slower. */
static void carry_clock(int old_hz, bool may_rise, struct choices *choices)
{
	struct config *chosen = &choices->chosen;
	const struct interface_config *interface = config_interface(chosen);
	int usual_hz = interface->maker_hz ? interface->maker_hz : interface->rated_hz;
	int hz = chosen->bus.speed_hz ? chosen->bus.speed_hz : usual_hz;

	if (!config_allows("bus.speed_hz", old_hz) || !output_traits(chosen)->is_serial)
		return;
	if (old_hz < hz || (may_rise && !choices_has(choices, "bus.speed_hz")))
		chosen->bus.speed_hz = old_hz == usual_hz ? 0 : old_hz;
}

static void carry_chip(const struct touch_config *old, struct choices *choices)
{
	struct touch_config *touch = &choices->chosen.touch;

	touch->enabled = true;
	touch->type = old->type;
	text_copy(touch->device, sizeof(touch->device), old->device);
	carry_line(choices, "touch.irq", &touch->irq, &old->irq);
	carry_line(choices, "touch.cs", &touch->cs, &old->cs);
}

/* The driver names its device after the chip's firmware, so the running one knows best. */
static void keep_driver(const struct device *device, const struct host *host, struct config *chosen)
{
	char pattern[CONFIG_TEXT_SIZE], name[CONFIG_NAME_SIZE] = "";
	struct error ignored;

	text_format(pattern, sizeof(pattern), "/sys/bus/i2c/devices/*-%04x/input/input*/name",
		    (unsigned)device->i2c_address);

	glob_t names = host_glob(host, pattern);

	if (names.gl_pathc == 1)
		host_read(host, host_match(host, &names, 0), name, sizeof(name));
	globfree(&names);
	name[strcspn(name, "\n")] = '\0';

	/* Newer kernels put the bus's number first, which may change. */
	const char *model = name[0] >= '0' && name[0] <= '9' && strchr(name, ' ')
				    ? strchr(name, ' ') + 1
				    : name;

	text_format(pattern, sizeof(pattern), "%s%s", name[0] ? "*" : "",
		    name[0] ? model : device->input_name);
	choice_set(chosen, "touch-type", "evdev", &ignored);
	choice_set(chosen, "touch-device", pattern, &ignored);
}

/* A chip on I2C keeps its driver unless the panel's overlay has it, and paneld can drive it. */
static void carry_touch(const struct takeover *takeover, const struct boot *boot,
			const struct host *host, struct choices *choices)
{
	const struct overlay *found =
		overlay_device(takeover->overlay, DEVICE_TOUCH) ? takeover->overlay : NULL;

	for (const struct overlay *one = boot->overlays;
	     !found && one < boot->overlays + boot->overlay_count; one++) {
		const struct device *chip = overlay_device(one, DEVICE_TOUCH);

		if (one->is_in_force >= takeover->overlay->is_in_force && chip &&
		    one->devices.count == 1 && (chip->spi_node[0] || chip->i2c_address))
			found = one;
	}
	if (!found || choices_has(choices, "touch"))
		return;

	const struct device *chip = overlay_device(found, DEVICE_TOUCH);

	if (found->touch.enabled && (found == takeover->overlay || chip->spi_node[0]))
		carry_chip(&found->touch, choices);
	else
		keep_driver(chip, host, &choices->chosen);
	if (found != takeover->overlay && chip->spi_node[0] && found->left_out[0])
		printf("Not carried over from %s:%s. Calibration takes their place.\n",
		       printable(found->name).text, printable(found->left_out).text);
}

/* The kernel's device for a PWM light stays, and paneld dims through it. */
static void carry_dimmer(const struct overlay *overlay, struct choices *choices)
{
	const struct device *light = overlay_device(overlay, DEVICE_BACKLIGHT);
	struct config *chosen = &choices->chosen;

	if (!light || strcmp(light->compatible, "pwm-backlight") != 0 ||
	    choices_has(choices, "backlight") || choices_has(choices, "gpio.backlight"))
		return;
	chosen->gpio.backlight = (struct line_config){ 0 };
	text_copy(chosen->backlight.device, sizeof(chosen->backlight.device), light->name);
}

static bool is_another_panel(const struct takeover *takeover, const struct choices *choices)
{
	const struct config *old = &takeover->old, *chosen = &choices->chosen;
	bool has_pins = chosen->gpio.dc.wired;

	if (strcmp(chosen->module, takeover->module) == 0)
		return false;
	if (takeover->is_read && has_pins && strcmp(old->bus.device, chosen->bus.device) != 0)
		return true;
	/* Since its overlay was switched off, the hat may have been swapped. */
	return !takeover->overlay->is_in_force &&
	       (!takeover->is_read || rotation_like(old, chosen) < 0 ||
		(has_pins && chosen->gpio.dc.offset != old->gpio.dc.offset));
}

void takeover_apply(const struct takeover *takeover, const struct survey *survey,
		    const struct host *host, struct choices *choices)
{
	const struct overlay *overlay = takeover->overlay;
	const struct config *old = &takeover->old;
	struct config *chosen = &choices->chosen;

	if (!overlay || (!overlay->is_in_force && !choices->is_new_module) ||
	    is_another_panel(takeover, choices))
		return;

	bool is_its_module = strcmp(chosen->module, takeover->module) == 0;
	int rotation = takeover->is_read ? rotation_like(old, chosen) : -1;

	if (rotation >= 0 && !choices_has(choices, "rotation"))
		chosen->rotation = rotation;
	if (rotation >= 0 && (is_its_module || !chosen->gpio.dc.wired))
		carry_wiring(old, choices);
	/* Otherwise the module knows better: a table may cancel what MADCTL says of the colours. */
	if (rotation >= 0 && strstr(overlay->parameters, "bgr") &&
	    !choices_has(choices, "panel.bgr"))
		chosen->panel.bgr = old->panel.bgr;
	carry_clock(takeover->is_read ? config_interface(old)->maker_hz
				      : (int)overlay_parameter(overlay->parameters, "speed", 0),
		    is_its_module, choices);
	carry_touch(takeover, &survey->boot, host, choices);
	carry_dimmer(overlay, choices);
	if (rotation < 0)
		printf("Not carried over from %s: the orientation, as %s. Check it in the pattern, "
		       "or give --rotation.\n",
		       printable(overlay->name).text,
		       takeover->is_read ? "this module is unlike it" : "setup cannot read it");
	if (overlay->left_out[0])
		printf("Not carried over from %s:%s. paneld has no use for these, or calibration "
		       "takes their place.\n",
		       printable(overlay->name).text, printable(overlay->left_out).text);
}
