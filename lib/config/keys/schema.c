#include "config/keys/schema.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"

static const char *const bus_types[] = { "spi4", "spi3", "spi-shift16", "i8080", "dpi", NULL };
static const char *const source_types[] = { "fbdev", "file", "drm", "wayland", "auto", NULL };
static const char *const touch_types[] = { "xpt2046", "stmpe610", "tsc2007", "evdev", NULL };
static const char *const touch_modes[] = { "touchscreen", "pointer", NULL };
static const char *const accesses[] = { "gpiod", "registers", NULL };
static const char *const scanouts[] = { "auto", "paneld", "system", NULL };
static const char *const motions[] = { "whole", "fluid", NULL };
static const char *const sync_modes[] = { "off", "scanline", "te", NULL };
static const char *const fits[] = { "contain", "cover", "stretch", "none", NULL };

_Static_assert(ARRAY_LENGTH(bus_types) == BUS_TYPE_COUNT + 1, "every bus needs a name");
_Static_assert(sizeof(enum bus_type) == sizeof(int), "choices are stored as ints");

#define MEMBER_SIZE(member) sizeof(((struct config *)NULL)->member)
/* A key whose path is not its member's. */
#define KEY_AT(name, member, key_type)                                                             \
	.path = (name), .offset = offsetof(struct config, member), .size = MEMBER_SIZE(member),    \
	.type = (key_type)
#define KEY(member, key_type) KEY_AT(#member, member, key_type)
#define GROUP(name) .path = (name), .type = KEY_GROUP
#define FLAGGED_GROUP(name, flag) KEY_AT(name, flag, KEY_OPTIONAL_GROUP), .is_flagged = true
#define INTERFACE(name, bus)                                                                       \
	FLAGGED_GROUP("interfaces." name, interfaces[bus].present), .needs = NEEDS_ITS_BUS
#define INTERFACE_KEY(name, bus, member, key_type)                                                 \
	KEY_AT("interfaces." name "." #member, interfaces[bus].member, key_type)
#define DPI_KEY(member, key_type) KEY_AT("interfaces.dpi." #member, dpi.member, key_type)
#define FOR_ROLE(line_role) .needs = NEEDS_ITS_LINE, .role = (line_role)

/* The floor catches a clock that was written in MHz or kHz. */
#define CLOCK_HZ .min = 10000, .max = 200000000
#define PIXEL_BITS .min = 16, .max = 18, .step = 2, .initial = 16
#define COMMAND_BYTE(member, usual)                                                                \
	KEY(panel.commands.member, KEY_INT), .max = UINT8_MAX, .is_byte = true, .initial = (usual)
#define REFRESH_HZ .min = 20, .max = 240
#define RAW_RANGE .max = 4095, .initial = 200, .initial_end = 3900

enum { DAY_S = 24 * 60 * 60, BLANKING_MAX = 4095 };

const struct key config_keys[] = {
	{ KEY(rotation, KEY_INT), .max = 270, .step = 90 },
	{ KEY(simulate, KEY_BOOL) },
	{ KEY(max_fps, KEY_INT), .min = 1, .max = 240, .initial = 60 },
	{ KEY(scroll, KEY_BOOL), .needs = NEEDS_SCROLL_REGISTER, .initial = true },
	{ KEY(three_bit, KEY_BOOL), .needs = NEEDS_18_BIT_PIXELS },
	{ KEY(sync, KEY_CHOICE), .needs = NEEDS_FRAME_MEMORY, .choices = sync_modes },
	{ KEY(motion, KEY_CHOICE), .needs = NEEDS_FRAME_MEMORY, .choices = motions },
	{ KEY(control_socket, KEY_STRING) },
	{ KEY(calibration_file, KEY_STRING), .needs = NEEDS_TOUCH },

	{ GROUP("bus") },
	{ KEY(bus.type, KEY_CHOICE), .choices = bus_types },
	{ KEY(bus.device, KEY_STRING), .needs = NEEDS_BUS_DEVICE, .min = 1,
	  .initial_text = "/dev/spidev0.0" },
	{ KEY(bus.speed_hz, KEY_INT), .needs = NEEDS_SERIAL_COMMANDS, CLOCK_HZ },
	{ KEY(bus.mode, KEY_INT), .needs = NEEDS_SPI_NODE, .max = 3 },
	{ KEY(bus.message_cost_us, KEY_FLOAT), .needs = NEEDS_SERIAL_PIXELS, .max = 100000,
	  .initial = -1 },
	{ KEY(bus.max_message_bytes, KEY_INT), .needs = NEEDS_SPI_NODE, .min = 18, .max = 65532,
	  .or_zero = true },
	{ KEY(bus.access, KEY_CHOICE), .needs = NEEDS_STROBED_BUS, .choices = accesses },
	{ KEY(bus.connector, KEY_STRING), .needs = NEEDS_DPI },
	{ KEY(bus.scanout, KEY_CHOICE), .needs = NEEDS_DPI, .choices = scanouts },
	{ KEY(bus.setup_device, KEY_STRING), .needs = NEEDS_DPI },

	{ GROUP("gpio") },
	{ KEY(gpio.chip, KEY_STRING), .needs = NEEDS_CHIPLESS_LINE },
	{ KEY(gpio.dc, KEY_LINE), FOR_ROLE(LINE_DC) },
	{ KEY(gpio.reset, KEY_LINE), FOR_ROLE(LINE_RESET), .active_low = true },
	{ KEY(gpio.backlight, KEY_LINE) },
	{ KEY(gpio.te, KEY_LINE), FOR_ROLE(LINE_TE) },
	{ KEY(gpio.wr, KEY_LINE), FOR_ROLE(LINE_WR), .active_low = true },
	{ KEY(gpio.cs, KEY_LINE), FOR_ROLE(LINE_CS), .active_low = true },
	{ KEY(gpio.rd, KEY_LINE), FOR_ROLE(LINE_RD), .active_low = true },
	{ KEY(gpio.data, KEY_DATA_LINES), FOR_ROLE(LINE_DATA) },
	{ KEY(gpio.sclk, KEY_LINE), FOR_ROLE(LINE_SCLK) },
	{ KEY(gpio.mosi, KEY_LINE), FOR_ROLE(LINE_MOSI) },
	{ KEY(gpio.up_down, KEY_LINE), FOR_ROLE(LINE_UP_DOWN) },
	{ KEY(gpio.left_right, KEY_LINE), FOR_ROLE(LINE_LEFT_RIGHT) },

	{ GROUP("source") },
	{ KEY(source.type, KEY_CHOICE), .choices = source_types },
	{ KEY(source.device, KEY_STRING) },
	{ KEY(source.card, KEY_STRING), .needs = NEEDS_AUTO_SOURCE },
	{ KEY(source.connector, KEY_STRING), .needs = NEEDS_OUTPUT_SOURCE },
	{ KEY(source.cursor, KEY_BOOL), .needs = NEEDS_OUTPUT_SOURCE, .initial = true },
	{ KEY(source.trust_touch, KEY_BOOL), .needs = NEEDS_TOUCH },
	{ KEY(source.console, KEY_BOOL), .needs = NEEDS_WAYLAND_SOURCE },
	{ KEY(source.waiting_screen, KEY_BOOL), .initial = true },
	{ KEY(source.splash, KEY_STRING) },
	{ KEY(source.screen_size, KEY_SIZE), .needs = NEEDS_FORCED_OUTPUT, .min = SCREEN_SIDE_MIN,
	  .max = SCREEN_SIDE_MAX },
	{ KEY(source.fit, KEY_CHOICE), .choices = fits },
	{ KEY(source.width, KEY_INT), .needs = NEEDS_FILE_SOURCE, .min = 1,
	  .max = SOURCE_SIDE_MAX },
	{ KEY(source.height, KEY_INT), .needs = NEEDS_FILE_SOURCE, .min = 1,
	  .max = SOURCE_SIDE_MAX },
	{ KEY(source.format, KEY_FORMAT), .needs = NEEDS_FILE_SOURCE },
	{ KEY(source.stride_bytes, KEY_INT), .needs = NEEDS_FILE_SOURCE, .min = 1,
	  .max = SOURCE_SIDE_MAX * 8 },
	{ KEY(source.crop, KEY_OPTIONAL_GROUP) },
	{ KEY(source.crop.x, KEY_INT), .max = SOURCE_SIDE_MAX - 1 },
	{ KEY(source.crop.y, KEY_INT), .max = SOURCE_SIDE_MAX - 1 },
	{ KEY(source.crop.width, KEY_INT), .min = 1, .max = SOURCE_SIDE_MAX },
	{ KEY(source.crop.height, KEY_INT), .min = 1, .max = SOURCE_SIDE_MAX },
	{ GROUP("source.margins") },
	{ KEY(source.margins.left, KEY_INT), .max = SOURCE_SIDE_MAX },
	{ KEY(source.margins.top, KEY_INT), .max = SOURCE_SIDE_MAX },
	{ KEY(source.margins.right, KEY_INT), .max = SOURCE_SIDE_MAX },
	{ KEY(source.margins.bottom, KEY_INT), .max = SOURCE_SIDE_MAX },

	{ FLAGGED_GROUP("touch", touch.enabled) },
	{ KEY(touch.type, KEY_CHOICE), .choices = touch_types },
	{ KEY(touch.mode, KEY_CHOICE), .choices = touch_modes },
	{ KEY(touch.device, KEY_STRING), .min = 1, .initial_text = "/dev/spidev0.1" },
	{ KEY(touch.address, KEY_INT), .needs = NEEDS_I2C_TOUCH, .min = 0x08, .max = 0x77,
	  .is_byte = true, .initial = 0x48 },
	{ KEY(touch.overlay, KEY_STRING), .needs = NEEDS_I2C_TOUCH },
	{ KEY(touch.irq, KEY_LINE), .needs = NEEDS_OWN_TOUCH_CHIP, .active_low = true },
	{ KEY(touch.cs, KEY_LINE), .needs = NEEDS_SPI_TOUCH, .active_low = true },
	{ KEY(touch.speed_hz, KEY_INT), .needs = NEEDS_SPI_TOUCH, .min = 10000, .max = 2500000,
	  .initial = 1000000 },
	{ KEY(touch.x_range, KEY_RANGE), RAW_RANGE },
	{ KEY(touch.y_range, KEY_RANGE), RAW_RANGE },
	{ KEY(touch.swap_xy, KEY_BOOL) },
	{ KEY(touch.publish_simulated, KEY_BOOL), .needs = NEEDS_SIMULATOR },
	{ KEY(touch.min_pressure, KEY_INT), .needs = NEEDS_OWN_TOUCH_CHIP, .min = 1, .max = 255,
	  .initial = 16 },

	{ GROUP("backlight") },
	{ KEY(backlight.pwm, KEY_STRING) },
	{ KEY(backlight.overlay, KEY_STRING), .needs = NEEDS_PWM },
	{ KEY(backlight.channel, KEY_INT), .needs = NEEDS_PWM, .max = 255 },
	{ KEY(backlight.frequency_hz, KEY_INT), .needs = NEEDS_PWM, .min = 50, .max = 1000000,
	  .initial = 1000 },
	{ KEY(backlight.active_low, KEY_BOOL), .needs = NEEDS_PWM },
	{ KEY(backlight.device, KEY_STRING) },
	{ KEY(backlight.touch_gpio, KEY_INT), .needs = NEEDS_TOUCH_GPIO, .min = 2, .max = 3,
	  .or_zero = true },
	{ KEY(backlight.dim_pixels, KEY_BOOL), .needs = NEEDS_NO_DIMMER },
	{ KEY(backlight.brightness_percent, KEY_INT), .needs = NEEDS_DIMMER, .min = 1, .max = 100,
	  .initial = 100 },

	{ GROUP("power") },
	{ KEY(power.idle_s, KEY_INT), .max = 7 * DAY_S },
	{ KEY(power.dim_s, KEY_INT), .needs = NEEDS_DIMMER, .max = 7 * DAY_S },
	{ KEY(power.dim_percent, KEY_INT), .needs = NEEDS_DIM_TIME, .min = 1, .max = 100,
	  .initial = 20 },
	{ KEY(power.black_s, KEY_INT), .needs = NEEDS_LIGHT_SWITCH, .max = 7 * DAY_S },
	{ KEY(power.picture_is_activity, KEY_BOOL), .needs = NEEDS_IDLE_TIME, .initial = true },
	{ KEY(power.wake_on_keys, KEY_BOOL) },
	{ KEY(power.follow_blanking, KEY_BOOL), .needs = NEEDS_BLANKING_SOURCE, .initial = true },
	{ KEY(power.refresh_s, KEY_INT), .max = 7 * DAY_S, .initial = 60 },
	{ KEY(power.read_back, KEY_BOOL) },

	{ GROUP("panel") },
	{ KEY(panel.description, KEY_STRING) },
	{ KEY(panel.group, KEY_STRING) },
	{ KEY(panel.provenance, KEY_STRING) },
	{ KEY(panel.setup_flags, KEY_STRING) },
	{ KEY(panel.controller, KEY_STRING), .lower_case = true },
	{ KEY(panel.width, KEY_INT), .min = 1, .max = SOURCE_SIDE_MAX },
	{ KEY(panel.height, KEY_INT), .min = 1, .max = SOURCE_SIDE_MAX },
	{ KEY(panel.memory_width, KEY_INT), .needs = NEEDS_FRAME_MEMORY, .min = 1,
	  .max = MEMORY_SIDE_MAX },
	{ KEY(panel.memory_height, KEY_INT), .needs = NEEDS_FRAME_MEMORY, .min = 1,
	  .max = MEMORY_SIDE_MAX },
	{ KEY(panel.x_offset, KEY_INT), .needs = NEEDS_FRAME_MEMORY, .max = MEMORY_SIDE_MAX - 1 },
	{ KEY(panel.y_offset, KEY_INT), .needs = NEEDS_FRAME_MEMORY, .max = MEMORY_SIDE_MAX - 1 },
	{ KEY(panel.width_mm, KEY_FLOAT), .min = 1, .max = 2000 },
	{ KEY(panel.height_mm, KEY_FLOAT), .min = 1, .max = 2000 },
	{ KEY(panel.invert, KEY_BOOL) },
	{ KEY(panel.bgr, KEY_BOOL) },
	{ KEY(panel.mirror_x, KEY_BOOL) },
	{ KEY(panel.mirror_y, KEY_BOOL) },
	{ KEY(panel.normally_black, KEY_BOOL) },
	{ KEY(panel.has_scroll, KEY_BOOL), .needs = NEEDS_FRAME_MEMORY, .initial = true },
	{ KEY(panel.has_three_bit, KEY_BOOL), .needs = NEEDS_THREE_BIT_BUS },
	{ KEY(panel.init, KEY_INIT), .needs = NEEDS_COMMANDS },
	{ KEY(panel.init_changes, KEY_INIT), .needs = NEEDS_COMMANDS },
	{ KEY(panel.refresh_rates, KEY_RATES), .needs = NEEDS_FRAME_MEMORY, REFRESH_HZ },
	{ KEY(panel.refresh_hz, KEY_INT), .needs = NEEDS_FRAME_MEMORY, REFRESH_HZ,
	  .or_zero = true },
	{ GROUP("panel.commands"), .needs = NEEDS_FRAME_MEMORY },
	{ KEY(panel.commands.dcs, KEY_BOOL), .initial = true },
	{ COMMAND_BYTE(columns, 0x2a) },
	{ COMMAND_BYTE(rows, 0x2b) },
	{ COMMAND_BYTE(write, 0x2c) },
	{ KEY(panel.commands.address_bytes, KEY_INT), .min = 1, .max = 2, .initial = 2 },
	{ KEY(panel.commands.whole_windows, KEY_BOOL) },
	{ COMMAND_BYTE(display_on, 0x29) },
	{ COMMAND_BYTE(display_off, 0x28) },
	{ COMMAND_BYTE(invert_on, 0x21) },
	{ COMMAND_BYTE(invert_off, 0x20) },
	{ COMMAND_BYTE(nop, 0x00) },
	{ COMMAND_BYTE(address_mode, 0x36) },
	{ COMMAND_BYTE(upright, 0x40) },
	{ COMMAND_BYTE(mirror_x_bits, 0x40) },
	{ COMMAND_BYTE(mirror_y_bits, 0x80) },
	{ COMMAND_BYTE(bgr_bits, 0x08) },

	{ GROUP("interfaces") },
	{ INTERFACE("spi4", BUS_SPI4) },
	{ INTERFACE_KEY("spi4", BUS_SPI4, rated_hz, KEY_INT), CLOCK_HZ },
	{ INTERFACE_KEY("spi4", BUS_SPI4, maker_hz, KEY_INT), .needs = NEEDS_FRAME_MEMORY, CLOCK_HZ,
	  .or_zero = true },
	{ INTERFACE_KEY("spi4", BUS_SPI4, read_hz, KEY_INT), .needs = NEEDS_FRAME_MEMORY, CLOCK_HZ,
	  .or_zero = true },
	{ INTERFACE_KEY("spi4", BUS_SPI4, pixel_bits, KEY_INT), .needs = NEEDS_FRAME_MEMORY,
	  PIXEL_BITS },
	{ INTERFACE("spi3", BUS_SPI3) },
	{ INTERFACE_KEY("spi3", BUS_SPI3, rated_hz, KEY_INT), CLOCK_HZ },
	{ INTERFACE_KEY("spi3", BUS_SPI3, maker_hz, KEY_INT), .needs = NEEDS_FRAME_MEMORY, CLOCK_HZ,
	  .or_zero = true },
	{ INTERFACE_KEY("spi3", BUS_SPI3, pixel_bits, KEY_INT), .needs = NEEDS_FRAME_MEMORY,
	  PIXEL_BITS },
	{ INTERFACE("spi-shift16", BUS_SPI_SHIFT16) },
	{ INTERFACE_KEY("spi-shift16", BUS_SPI_SHIFT16, rated_hz, KEY_INT), CLOCK_HZ },
	{ INTERFACE_KEY("spi-shift16", BUS_SPI_SHIFT16, maker_hz, KEY_INT),
	  .needs = NEEDS_FRAME_MEMORY, CLOCK_HZ, .or_zero = true },
	{ INTERFACE_KEY("spi-shift16", BUS_SPI_SHIFT16, pixel_bits, KEY_INT), .min = 16, .max = 16,
	  .step = 2, .initial = 16 },
	{ INTERFACE("i8080", BUS_I8080) },
	{ INTERFACE_KEY("i8080", BUS_I8080, widths, KEY_WIDTHS) },
	{ INTERFACE_KEY("i8080", BUS_I8080, write_cycle_ns, KEY_INT), .min = 1, .max = 100000 },
	{ INTERFACE_KEY("i8080", BUS_I8080, command_shift, KEY_INT),
	  .needs = NEEDS_9_OR_18_DATA_LINES, .max = 1, .or_zero = true },
	{ INTERFACE_KEY("i8080", BUS_I8080, pixel_bits, KEY_INT), .needs = NEEDS_8_DATA_LINES,
	  PIXEL_BITS },
	{ INTERFACE("dpi", BUS_DPI) },
	{ INTERFACE_KEY("dpi", BUS_DPI, rated_hz, KEY_INT), CLOCK_HZ },
	{ INTERFACE_KEY("dpi", BUS_DPI, pixel_bits, KEY_INT), .min = 16, .max = 18, .step = 2,
	  .initial = 18 },
	{ DPI_KEY(clock_hz, KEY_INT), CLOCK_HZ },
	{ DPI_KEY(h_front, KEY_INT), .max = BLANKING_MAX },
	{ DPI_KEY(h_sync, KEY_INT), .min = 1, .max = BLANKING_MAX },
	{ DPI_KEY(h_back, KEY_INT), .max = BLANKING_MAX },
	{ DPI_KEY(v_front, KEY_INT), .max = BLANKING_MAX },
	{ DPI_KEY(v_sync, KEY_INT), .min = 1, .max = BLANKING_MAX },
	{ DPI_KEY(v_back, KEY_INT), .max = BLANKING_MAX },
	{ DPI_KEY(hsync_active_high, KEY_BOOL) },
	{ DPI_KEY(vsync_active_high, KEY_BOOL) },
	{ DPI_KEY(de_active_low, KEY_BOOL) },
	{ DPI_KEY(latch_on_falling_edge, KEY_BOOL) },
	{ DPI_KEY(setup, KEY_INIT) },

	{ .path = NULL },
};

_Static_assert(ARRAY_LENGTH(config_keys) <= KEYS_MAX, "raise KEYS_MAX");

void config_defaults(struct config *config)
{
	memset(config, 0, sizeof(*config));
	for (const struct key *key = config_keys; key->path; key++)
		if (key_is_in(key, ""))
			key_reset(key, config);
}

bool config_allows(const char *path, double number)
{
	return key_allows(key_find(path), number);
}

static bool is_default_range(const char *path, const int *ends)
{
	const struct key *key = key_find(path);

	return ends[0] == key->initial && ends[1] == key->initial_end;
}

bool config_knows_touch_ranges(const struct touch_config *touch)
{
	/* A kernel driver's default is the whole scale. */
	if (touch_type_traits(touch->type)->link == TOUCH_BY_KERNEL)
		return touch->x_range[1] - touch->x_range[0] + touch->y_range[1] -
			       touch->y_range[0] !=
		       2 * key_find("touch.x_range")->max;
	return !is_default_range("touch.x_range", touch->x_range) ||
	       !is_default_range("touch.y_range", touch->y_range);
}

int config_refresh_rate(const struct panel_config *panel)
{
	const int *hz = panel->refresh_rates.hz;
	int nearest = -1;

	for (int i = 0; panel->refresh_hz && i < panel->refresh_rates.commands.count; i++)
		if (nearest < 0 ||
		    abs(hz[i] - panel->refresh_hz) < abs(hz[nearest] - panel->refresh_hz))
			nearest = i;
	return nearest;
}

const char *bus_type_name(enum bus_type type)
{
	return bus_types[type];
}

const char *touch_type_name(enum touch_type type)
{
	return touch_types[type];
}

const char *source_type_name(enum source_type type)
{
	return source_types[type];
}

const struct key *key_find(const char *path)
{
	for (const struct key *key = config_keys; key->path; key++)
		if (strcmp(key->path, path) == 0)
			return key;
	return NULL;
}

const char *key_name(const struct key *key)
{
	const char *dot = strrchr(key->path, '.');

	return dot ? dot + 1 : key->path;
}

bool key_is_in(const struct key *key, const char *group)
{
	size_t name_at = group[0] ? strlen(group) + 1 : 0;

	return (size_t)(key_name(key) - key->path) == name_at && text_starts_with(key->path, group);
}

bool key_allows(const struct key *key, double number)
{
	if (key->or_zero && number == 0)
		return true;
	return number >= key->min && number <= key->max &&
	       (!key->step || ((int)number - key->min) % key->step == 0);
}

void key_reset(const struct key *key, struct config *config)
{
	void *member = (char *)config + key->offset;

	memset(member, 0, key->size);
	switch (key->type) {
	case KEY_GROUP:
	case KEY_OPTIONAL_GROUP:
		for (const struct key *inner = key + 1; inner->path; inner++)
			if (key_is_in(inner, key->path))
				key_reset(inner, config);
		break;
	case KEY_BOOL:
		*(bool *)member = key->initial;
		break;
	case KEY_INT:
	case KEY_CHOICE:
		*(int *)member = key->initial;
		break;
	case KEY_FLOAT:
		*(double *)member = key->initial;
		break;
	case KEY_STRING:
		text_copy(member, key->size, key->initial_text ? key->initial_text : "");
		break;
	case KEY_RANGE:
		((int *)member)[0] = key->initial;
		((int *)member)[1] = key->initial_end;
		break;
	case KEY_DATA_LINES:
		config->gpio.data_count = 0;
		break;
	default:
		break;
	}
}
