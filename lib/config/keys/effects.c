/* Warns of what the user's file sets to no effect, by the `needs` column of the table of keys. */
#include <string.h>

#include "config/loader.h"
#include "config/touch_traits.h"

static const void *member_of(const struct config *config, const struct key *key)
{
	return (const char *)config + key->offset;
}

static bool is_chipless(const struct line_config *line)
{
	return line->wired && !line->chip[0];
}

static bool has_chipless_line(const struct config *config)
{
	for (const struct key *key = config_keys; key->path; key++)
		if (key->type == KEY_LINE && is_chipless(member_of(config, key)))
			return true;
	for (int i = 0; i < config->gpio.data_count; i++)
		if (is_chipless(&config->gpio.data[i]))
			return true;
	return false;
}

static bool uses_bus(const struct config *config, const char *name)
{
	return strcmp(name, bus_type_name(config->bus.type)) == 0 ||
	       strcmp(name, bus_type_name(output_command_bus(config))) == 0;
}

static const char *unless(bool is_met, const char *reason)
{
	return is_met ? NULL : reason;
}

/* Why the key's own need is not met, or NULL. */
static const char *unmet_need(const struct config *config, const struct key *key)
{
	static const char no_dimmer[] =
		"only backlight.pwm, backlight.device and backlight.dim_pixels can dim";
	const struct output_traits *output = output_traits(config);
	enum source_type source = config->source.type;
	bool can_dim = config_light_can_dim(config) || config->backlight.dim_pixels;

	switch (key->needs) {
	case NEEDS_NOTHING:
		break;
	case NEEDS_FRAME_MEMORY:
		return unless(!output->is_scanned_out, "the dpi bus uses no frame memory");
	case NEEDS_SCROLL_REGISTER:
		return unless(!output->is_scanned_out && config->panel.has_scroll,
			      "scrolling needs panel.has_scroll, and a bus other than dpi");
	case NEEDS_THREE_BIT_BUS:
		return unless(output->has_three_bit, "only spi4 and spi3 have a 3-bit format");
	case NEEDS_18_BIT_PIXELS:
		return unless(config_interface(config)->pixel_bits == 18,
			      "3-bit pixels only stand in for those of 18 bits");
	case NEEDS_BUS_DEVICE:
		return unless(output->is_serial || output->is_scanned_out,
			      "this bus is made of GPIO lines alone");
	case NEEDS_SERIAL_PIXELS:
		return unless(output->is_serial, "this bus sends no pixels over SPI");
	case NEEDS_SERIAL_COMMANDS:
		return unless(output_traits_of(output_command_bus(config))->is_serial,
			      "nothing goes to this panel over SPI");
	case NEEDS_SPI_NODE:
		return unless(output_spi_node(config)[0], "this panel has no spidev node");
	case NEEDS_COMMANDS:
		return unless(output_takes_commands(config), "this module takes no commands");
	case NEEDS_DPI:
		return unless(output->is_scanned_out, "it is for the dpi bus only");
	case NEEDS_STROBED_BUS:
		return unless(output->lines & LINE_BIT(LINE_WR), "it is for the i8080 bus only");
	case NEEDS_ITS_BUS:
		return unless(uses_bus(config, key_name(key)),
			      "bus.type chooses another interface");
	case NEEDS_8_DATA_LINES:
		return unless(config->gpio.data_count == 8,
			      "more than 8 data lines fix the format themselves");
	case NEEDS_9_OR_18_DATA_LINES:
		return unless(config->gpio.data_count % 9 == 0,
			      "it is for 9 or 18 data lines only");
	case NEEDS_ITS_LINE:
		return unless(output_lines(config) & LINE_BIT(key->role),
			      "that line is not driven for this module on this bus");
	case NEEDS_CHIPLESS_LINE:
		return unless(has_chipless_line(config), "no line is given without a chip");
	case NEEDS_FILE_SOURCE:
		return unless(source == SOURCE_FILE,
			      "only a \"file\" source takes a size and format");
	case NEEDS_BLANKING_SOURCE:
		return unless(source != SOURCE_FILE, "a \"file\" source is never blanked");
	case NEEDS_AUTO_SOURCE:
		return unless(
			source == SOURCE_AUTO,
			"it is for the \"auto\" source; \"drm\" takes its card as source.device");
	case NEEDS_WAYLAND_SOURCE:
		return unless(source == SOURCE_WAYLAND, "it is for the \"wayland\" source");
	case NEEDS_FORCED_OUTPUT:
		return unless(source != SOURCE_FILE && !output->is_scanned_out,
			      "no output is forced on for a \"file\" source or the dpi bus");
	case NEEDS_OUTPUT_SOURCE:
		return unless(source != SOURCE_FBDEV && source != SOURCE_FILE,
			      "it is for the \"drm\", \"auto\" and \"wayland\" sources");
	case NEEDS_TOUCH:
		return unless(config->touch.enabled, "there is no touch group");
	case NEEDS_SPI_TOUCH:
		return unless(touch_is_by(config, TOUCH_BY_SPI), "this touch.type is not on SPI");
	case NEEDS_I2C_TOUCH:
		return unless(touch_is_by(config, TOUCH_BY_I2C), "this touch.type is not on I2C");
	case NEEDS_OWN_TOUCH_CHIP:
		return unless(!touch_is_by(config, TOUCH_BY_KERNEL),
			      "with \"evdev\", the kernel's driver sees to that");
	case NEEDS_TOUCH_GPIO:
		return unless(!config->backlight.touch_gpio || touch_chip_has_backlight(config),
			      "only the \"stmpe610\" has pins of its own");
	case NEEDS_SIMULATOR:
		return unless(config->simulate, "simulate is false");
	case NEEDS_PWM:
		return unless(config->backlight.pwm[0],
			      "it is for backlight.pwm, which is not set");
	case NEEDS_LIGHT_SWITCH:
		return unless(config_light_can_dim(config) || config->gpio.backlight.wired ||
				      touch_chip_has_backlight(config),
			      "the backlight is not under paneld's control");
	case NEEDS_NO_DIMMER:
		return unless(!config_light_can_dim(config), "the backlight itself is dimmed");
	case NEEDS_DIMMER:
		return unless(can_dim, no_dimmer);
	case NEEDS_DIM_TIME:
		return can_dim ? unless(config->power.dim_s, "power.dim_s is not set") : no_dimmer;
	case NEEDS_IDLE_TIME:
		return unless(config->power.idle_s || config->power.dim_s,
			      "neither power.idle_s nor power.dim_s is set");
	}
	return NULL;
}

static bool differs(const struct config *config, const struct config *base, const struct key *key)
{
	if (key->type == KEY_DATA_LINES && config->gpio.data_count != base->gpio.data_count)
		return true;
	return memcmp(member_of(config, key), member_of(base, key), key->size) != 0;
}

/* A value that would hold anyway asks for nothing, and nor does taking a line away. */
static bool is_set_by_user(const struct loader *loader, const struct key *key)
{
	const struct config *config = &loader->config;

	if (key->type == KEY_LINE && !((const struct line_config *)member_of(config, key))->wired)
		return false;
	if (key->type == KEY_DATA_LINES && !config->gpio.data_count)
		return false;
	return loader->origins[key - config_keys].order > loader->inherited_order &&
	       differs(config, &loader->inherited, key);
}

static void warn_in_group(const struct loader *loader, const char *group, const char *groups_reason,
			  struct log *log)
{
	for (const struct key *key = config_keys; key->path; key++) {
		if (!key_is_in(key, group))
			continue;

		const char *reason =
			groups_reason ? groups_reason : unmet_need(&loader->config, key);
		struct origin origin = loader->origins[key - config_keys];

		if (key->type == KEY_GROUP || key->type == KEY_OPTIONAL_GROUP)
			warn_in_group(loader, key->path, reason, log);
		else if (reason && is_set_by_user(loader, key))
			log_line(log, LEVEL_WARNING, "%s:%d: %s: has no effect; %s", origin.file,
				 origin.line, key->path, reason);
	}
}

void warn_of_no_effect(const struct loader *loader, struct log *log)
{
	warn_in_group(loader, "", NULL, log);
}
