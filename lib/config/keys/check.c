/* What no single setting shows: missing ones, clashes, and defaults that follow from others. */
#include <stdlib.h>
#include <string.h>

#include "base/parts.h"
#include "base/text.h"
#include "config/keys/key_origins.h"
#include "config/keys/suggest.h"
#include "config/output_traits.h"
#include "config/touch_traits.h"

/* The error is at the line of the setting that makes this one necessary. */
static bool require_key(struct loader *loader, const char *path, const char *cause,
			const char *advice)
{
	return is_set(loader, path) ||
	       FAIL_AT(loader->error, origin_for_error(loader, cause), path, "not set; %s", advice);
}

static bool check_side(struct loader *loader, const char *path, int pixels)
{
	for (enum bus_type type = 0; type < BUS_TYPE_COUNT; type++)
		if (pixels > MEMORY_SIDE_MAX && !output_traits_of(type)->is_scanned_out &&
		    loader->config.interfaces[type].present)
			return FAIL_KEY(loader, path,
					"%d is too large for the %s bus; use 1 to %d, or leave "
					"only dpi in interfaces",
					pixels, bus_type_name(type), MEMORY_SIDE_MAX);
	return true;
}

static bool check_memory(struct loader *loader)
{
	struct panel_config *panel = &loader->config.panel, *inherited = &loader->inherited.panel;

	if (!check_side(loader, "panel.width", panel->width) ||
	    !check_side(loader, "panel.height", panel->height))
		return false;
	if (!panel->memory_width)
		panel->memory_width = panel->width;
	if (!panel->memory_height)
		panel->memory_height = panel->height;
	/* --check writes these defaults out, which is no choice of the user's. */
	if (!inherited->memory_width)
		inherited->memory_width = panel->width;
	if (!inherited->memory_height)
		inherited->memory_height = panel->height;
	if (panel->x_offset + panel->width > panel->memory_width)
		return FAIL_KEY(
			loader,
			LAST_SET(loader, "panel.x_offset", "panel.width", "panel.memory_width"),
			"%d columns at offset %d do not fit a memory of %d; lower "
			"panel.x_offset or raise panel.memory_width",
			panel->width, panel->x_offset, panel->memory_width);
	if (panel->y_offset + panel->height > panel->memory_height)
		return FAIL_KEY(
			loader,
			LAST_SET(loader, "panel.y_offset", "panel.height", "panel.memory_height"),
			"%d rows at offset %d do not fit a memory of %d; lower "
			"panel.y_offset or raise panel.memory_height",
			panel->height, panel->y_offset, panel->memory_height);
	return true;
}

/* Every number of an interface that has no default must be given. */
static bool check_interfaces(struct loader *loader)
{
	bool any_present = false;

	for (enum bus_type type = 0; type < BUS_TYPE_COUNT; type++) {
		char group[CONFIG_NAME_SIZE];

		if (!loader->config.interfaces[type].present)
			continue;
		any_present = true;
		text_format(group, sizeof(group), "interfaces.%s", bus_type_name(type));
		for (const struct key *key = config_keys; key->path; key++)
			if (key_is_in(key, group) && !key->initial && !key->or_zero &&
			    key->type != KEY_BOOL && key->type != KEY_INIT &&
			    !require_key(loader, key->path, group, "take it from the datasheet"))
				return false;
	}
	return any_present ||
	       FAIL_KEY(loader, "interfaces",
			"the module has none; add one, like spi4 = { rated_hz = 10e6; };");
}

static bool check_pixel_clock(struct loader *loader)
{
	int clock_hz = loader->config.dpi.clock_hz;
	int rated_hz = loader->config.interfaces[BUS_DPI].rated_hz;

	return clock_hz <= rated_hz ||
	       FAIL_KEY(loader,
			LAST_SET(loader, "interfaces.dpi.clock_hz", "interfaces.dpi.rated_hz"),
			"a pixel clock of %d is above the rated %d; lower clock_hz", clock_hz,
			rated_hz);
}

bool check_module(struct loader *loader)
{
	return require_key(loader, "panel.width", "panel", "a module needs its size in pixels") &&
	       require_key(loader, "panel.height", "panel", "a module needs its size in pixels") &&
	       check_memory(loader) && check_commands(loader) && check_interfaces(loader) &&
	       check_pixel_clock(loader);
}

void check_default_bus(struct loader *loader)
{
	for (int type = BUS_TYPE_COUNT - 1; type >= 0 && !is_set(loader, "bus.type"); type--)
		if (loader->config.interfaces[type].present)
			loader->config.bus.type = (enum bus_type)type;
}

/* A file that rates the bus anew speaks of other hardware than the maker's clock was meant for. */
static int default_speed_hz(const struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct interface_config *interface = &config->interfaces[output_command_bus(config)];
	char path[CONFIG_TEXT_SIZE];

	if (!interface->maker_hz || !output_traits(config)->is_serial)
		return interface->rated_hz;
	text_format(path, sizeof(path), "interfaces.%s.rated_hz", bus_type_name(config->bus.type));

	struct origin rating = origin_of(loader, path);

	text_format(path, sizeof(path), "interfaces.%s.maker_hz", bus_type_name(config->bus.type));

	struct origin maker = origin_of(loader, path);

	return rating.order > maker.order && strcmp(rating.file, maker.file) != 0
		       ? interface->rated_hz
		       : interface->maker_hz;
}

static bool check_bus(struct loader *loader)
{
	struct config *config = &loader->config;
	struct bus_config *bus = &config->bus;
	char offered[CONFIG_TEXT_SIZE] = "";

	check_default_bus(loader);
	for (enum bus_type type = 0; type < BUS_TYPE_COUNT; type++)
		if (config->interfaces[type].present)
			list_append(offered, sizeof(offered), bus_type_name(type));
	if (!config->interfaces[bus->type].present)
		return FAIL_KEY(loader, "bus.type", "module %s has no %s; it has %s",
				config->module, bus_type_name(bus->type), offered);
	if (!bus->speed_hz && output_takes_commands(config))
		bus->speed_hz = default_speed_hz(loader);

	if (config->three_bit && !config->panel.has_three_bit)
		return FAIL_KEY(loader, "three_bit", "module %s has no 3-bit format; use false",
				config->module);
	if (config->three_bit && !output_traits(config)->has_three_bit)
		return FAIL_KEY(loader, "three_bit",
				"the %s bus has no 3-bit format; use false, or spi4 or spi3",
				bus_type_name(bus->type));
	return true;
}

static bool require_line(struct loader *loader, const char *path, bool wired, const char *pins)
{
	return wired ||
	       FAIL_AT(loader->error,
		       origin_for_error(loader, LAST_SET(loader, path, "gpio", "bus.type")), path,
		       "not set; the %s bus needs the GPIO wired to %s",
		       bus_type_name(loader->config.bus.type), pins);
}

static bool check_required_lines(struct loader *loader)
{
	const struct gpio_config *gpio = &loader->config.gpio;
	uint32_t required = output_traits(&loader->config)->required_lines;
	uint32_t widths = loader->config.interfaces[BUS_I8080].widths;
	char offered[CONFIG_NAME_SIZE] = "";

	if (required & LINE_BIT(LINE_DC) && !require_line(loader, "gpio.dc", gpio->dc.wired, "D/C"))
		return false;
	if (!(required & LINE_BIT(LINE_DATA)))
		return true;
	if (!require_line(loader, "gpio.wr", gpio->wr.wired, "WR") ||
	    !require_line(loader, "gpio.data", gpio->data_count > 0, "each data pin"))
		return false;
	if (widths >> gpio->data_count & 1)
		return true;

	for (int width = 1; width <= DATA_LINES_MAX; width++) {
		const char *separator = widths >> width == 1 ? " or " : ", ";

		if (widths >> width & 1)
			text_append(offered, sizeof(offered), "%s%d", offered[0] ? separator : "",
				    width);
	}
	return FAIL_KEY(loader, "gpio.data", "module %s has no %d-bit bus; list %s lines",
			loader->config.module, gpio->data_count, offered);
}

struct line_use {
	const struct line_config *line;
	char setting[CONFIG_NAME_SIZE];
	struct origin origin;
};

static int list_line_uses(const struct loader *loader, bool with_touch, struct line_use *uses)
{
	const struct config *config = &loader->config;
	int count = 0;

	for (const struct key *key = config_keys; key->path; key++) {
		const void *member = (const char *)config + key->offset;

		if (key->type != KEY_LINE || !((const struct line_config *)member)->wired ||
		    (key_is_in(key, "touch") &&
		     !(with_touch &&
		       (member == touch_irq_line(config) || member == touch_select_line(config)))))
			continue;
		uses[count] = (struct line_use){ member, "", origin_of(loader, key->path) };
		text_copy(uses[count++].setting, CONFIG_NAME_SIZE, key->path);
	}
	for (int i = 0; i < config->gpio.data_count; i++) {
		uses[count] =
			(struct line_use){ &config->gpio.data[i], "", loader->data_origins[i] };
		text_format(uses[count++].setting, CONFIG_NAME_SIZE, "gpio.data[%d]", i);
	}
	return count;
}

static const char *chip_of(const struct gpio_config *gpio, const struct line_config *line)
{
	const char *chip = line->chip[0] ? line->chip : gpio->chip;

	return text_starts_with(chip, "/dev/") ? chip + strlen("/dev/") : chip;
}

/* That a name and an offset, or a label and a path, are one line shows only on the device. */
static bool check_distinct_lines(struct loader *loader, bool with_touch)
{
	const struct gpio_config *gpio = &loader->config.gpio;
	struct line_use uses[KEYS_MAX + DATA_LINES_MAX];
	int count = list_line_uses(loader, with_touch, uses);

	for (int i = 0; i < count; i++) {
		for (int j = 0; j < count; j++) {
			const struct line_config *a = uses[i].line, *b = uses[j].line;

			if (uses[i].origin.order > uses[j].origin.order && a->offset == b->offset &&
			    strcmp(a->name, b->name) == 0 &&
			    strcmp(chip_of(gpio, a), chip_of(gpio, b)) == 0)
				return FAIL_AT(loader->error, uses[i].origin, uses[i].setting,
					       "the same line as %s (%s:%d); each needs its own",
					       uses[j].setting, uses[j].origin.file,
					       uses[j].origin.line);
		}
	}
	return true;
}

static bool check_source(struct loader *loader)
{
	static const char *const needed[] = { "source.device", "source.width", "source.height",
					      "source.format" };
	struct source_config *source = &loader->config.source;
	int row_bytes = source->width * source->format.bytes;

	if (!source->device[0] && (source->type == SOURCE_FBDEV || source->type == SOURCE_AUTO))
		text_copy(source->device, sizeof(source->device), CONFIG_DEFAULT_FRAMEBUFFER);
	if (source->type != SOURCE_FILE)
		return true;
	if (is_set(loader, "source.device") && !source->device[0])
		return FAIL_KEY(loader, "source.device", "empty; name the file");
	for (size_t i = 0; i < ARRAY_LENGTH(needed); i++)
		if (!require_key(loader, needed[i], "source.type",
				 "a file source needs device, width, height and format"))
			return false;
	if (!source->stride_bytes)
		source->stride_bytes = row_bytes;
	if (source->stride_bytes < row_bytes)
		return FAIL_KEY(loader, "source.stride_bytes",
				"%d is less than a row; use %d or more", source->stride_bytes,
				row_bytes);
	return true;
}

static bool check_crop(struct loader *loader)
{
	const struct source_config *source = &loader->config.source;
	struct rect crop = source->crop;
	int width = source->type == SOURCE_FILE ? source->width : SOURCE_SIDE_MAX;
	int height = source->type == SOURCE_FILE ? source->height : SOURCE_SIDE_MAX;

	if (!is_set(loader, "source.crop"))
		return true;
	if (!require_key(loader, "source.crop.width", "source.crop", "a crop needs its size") ||
	    !require_key(loader, "source.crop.height", "source.crop", "a crop needs its size"))
		return false;
	if (crop.x + crop.width > width || crop.y + crop.height > height)
		return FAIL_KEY(loader, "source.crop",
				"%dx%d at %d,%d leaves the source; keep it within %dx%d",
				crop.width, crop.height, crop.x, crop.y, width, height);
	return true;
}

static bool check_margins(struct loader *loader)
{
	const struct config *config = &loader->config;
	struct margins margins = config->source.margins;
	bool is_turned = config->rotation % 180;
	int width = is_turned ? config->panel.height : config->panel.width;
	int height = is_turned ? config->panel.width : config->panel.height;

	if (margins.left + margins.right >= width)
		return FAIL_KEY(
			loader, LAST_SET(loader, "source.margins.left", "source.margins.right"),
			"left and right leave no picture; together they must be under %d", width);
	if (margins.top + margins.bottom >= height)
		return FAIL_KEY(
			loader, LAST_SET(loader, "source.margins.top", "source.margins.bottom"),
			"top and bottom leave no picture; together they must be under %d", height);
	return true;
}

static bool check_power(struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct power_config *power = &config->power;
	bool has_pwm = config->backlight.pwm[0], has_device = config->backlight.device[0];

	if (has_pwm + has_device + config->gpio.backlight.wired > 1)
		return FAIL_KEY(
			loader,
			LAST_SET(loader, "backlight.pwm", "backlight.device", "gpio.backlight"),
			"the backlight has one control; keep one of backlight.pwm, "
			"backlight.device "
			"and gpio.backlight, which false takes away");
	if (touch_chip_has_backlight(config) &&
	    (has_pwm || has_device || config->gpio.backlight.wired))
		return FAIL_KEY(loader,
				LAST_SET(loader, "backlight.pwm", "backlight.device",
					 "gpio.backlight", "backlight.touch_gpio"),
				"the backlight has one control, and the touch chip's pin is set as "
				"that; set backlight.touch_gpio = 0 to use another");
	if (power->dim_s && power->idle_s && power->dim_s >= power->idle_s)
		return FAIL_KEY(
			loader, LAST_SET(loader, "power.dim_s", "power.idle_s"),
			"both count from the last activity, so dim_s must be less than idle_s");
	if (power->read_back && !output_can_be_read(config))
		return FAIL_KEY(loader, "power.read_back",
				"module %s cannot be read over %s; use false", config->module,
				bus_type_name(config->bus.type));
	return true;
}

static bool check_sync(struct loader *loader)
{
	const struct config *config = &loader->config;

	if (output_traits(config)->is_scanned_out)
		return true;
	if (config->panel.refresh_hz && config_refresh_rate(&config->panel) < 0)
		return FAIL_KEY(loader, "panel.refresh_hz",
				"module %s does not say how to set the rate; leave it out, or give "
				"panel.refresh_rates from the datasheet",
				config->module);
	if (config->sync == SYNC_SCANLINE && !output_can_be_read(config))
		return FAIL_KEY(
			loader, "sync",
			"module %s cannot be read over %s; use \"te\" with gpio.te, or \"off\"",
			config->module, bus_type_name(config->bus.type));
	if (config->sync == SYNC_TE && !config->gpio.te.wired)
		return FAIL_KEY(
			loader, "sync",
			"\"te\" needs gpio.te, the line that the module's TE pin is wired to");
	return true;
}

static bool check_parts(struct loader *loader)
{
	const struct config *config = &loader->config;

	if (config->simulate && !HAVE_SIMULATOR)
		return FAIL_KEY(loader, "simulate",
				"it needs the simulator, " LEFT_OUT_BY("SIMULATOR"));
	if (config->source.type == SOURCE_WAYLAND && !HAVE_WAYLAND)
		return FAIL_KEY(loader, "source.type",
				"it needs libwayland, " LEFT_OUT_BY("WAYLAND"));
	if (config->source.splash[0] && !HAVE_PNG)
		return FAIL_KEY(loader, "source.splash", "it needs libpng, " LEFT_OUT_BY("PNG"));
	return true;
}

bool check_setup(struct loader *loader)
{
	return check_parts(loader) && check_bus(loader) && check_sync(loader) &&
	       check_dpi(loader) && check_required_lines(loader) &&
	       check_distinct_lines(loader, false) && check_source(loader) && check_crop(loader) &&
	       check_margins(loader) && check_touch_kind(loader) && check_power(loader);
}

/*
 * A node's own chip select falls with each of its messages, and few controllers can hold it back
 * (SPI_NO_CS). So a chip that is wired to it cannot share the node.
 */
bool check_touch(struct loader *loader)
{
	const struct config *config = &loader->config;

	if (output_shares_node(config) && !(config->gpio.cs.wired && config->touch.cs.wired))
		return FAIL_KEY(loader,
				LAST_SET(loader, "touch.device", output_spi_setting(config)),
				"panel and touch are both on %s; each needs its own chip select%s",
				config->touch.device,
				config->gpio.cs.wired || config->touch.cs.wired
					? ": set both gpio.cs and touch.cs, since the node's own "
					  "falls with every message"
					: "");
	return check_distinct_lines(loader, true);
}

static void warn_of_distant_rate(const struct loader *loader, struct log *log)
{
	const struct panel_config *panel = &loader->config.panel;
	struct origin origin = origin_for_error(loader, "panel.refresh_hz");
	int rate = config_refresh_rate(panel);

	if (rate >= 0 &&
	    10 * abs(panel->refresh_rates.hz[rate] - panel->refresh_hz) > panel->refresh_hz)
		log_line(log, LEVEL_WARNING,
			 "%s:%d: panel.refresh_hz: the module has no rate near %d, so %d is used",
			 origin.file, origin.line, panel->refresh_hz,
			 panel->refresh_rates.hz[rate]);
}

void check_warnings(const struct loader *loader, struct log *log)
{
	const struct config *config = &loader->config;
	int rated_hz = config_interface(config)->rated_hz;
	const char *flag = strstr(config->panel.setup_flags, "--speed-hz ");
	double flag_hz = flag ? strtod(flag + strlen("--speed-hz "), NULL) : 0;
	int known_hz = max_int(max_int(rated_hz, config_interface(config)->maker_hz),
			       config_allows("bus.speed_hz", flag_hz) ? (int)flag_hz : 0);
	struct origin speed = origin_of(loader, "bus.speed_hz");

	if (output_traits(config)->is_serial && config->bus.speed_hz > known_hz)
		log_line(log, LEVEL_WARNING,
			 "%s:%d: bus.speed_hz: %d is above the %s %d; lower it if the "
			 "picture is noisy",
			 speed.file, speed.line, config->bus.speed_hz,
			 known_hz > rated_hz ? "maker's" : "module's rated", known_hz);
	if (!config->panel.commands.dcs && !config->gpio.reset.wired)
		log_line(log, LEVEL_WARNING,
			 "%s: gpio.reset: not set, and module %s has no command for a reset; wire "
			 "that line if the panel does not start",
			 config->path, config->module);
	warn_of_no_effect(loader, log);
	warn_of_distant_rate(loader, log);
}
