#include "tools/panelctl/setup/interview/choice_table.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "config/touch_traits.h"

static bool is_among(const char *value, const char *const *words)
{
	while (*words && strcasecmp(value, *words) != 0)
		words++;
	return *words != NULL;
}

#define IS_AMONG(value, ...) is_among(value, (const char *const[]){ __VA_ARGS__, NULL })

static bool means_yes(const char *value)
{
	return IS_AMONG(value, "yes", "y", "true", "on", "enable", "enabled");
}

static bool means_no(const char *value)
{
	return IS_AMONG(value, "no", "n", "false", "off", "disable", "disabled", "none");
}

/* A word that answers a question is never meant as the name of a line or a device. */
static bool is_name(const char *value)
{
	char shown[CONFIG_PATH_SIZE];

	text_copy(shown, sizeof(shown), value);
	text_make_printable(shown);
	return !strchr("- ", value[0]) && strcmp(shown, value) == 0 && !means_yes(value) &&
	       !means_no(value) && !IS_AMONG(value, "poll", "auto", "default");
}

static void *member_of(const struct choice *choice, struct config *config)
{
	return (char *)config + choice->offset;
}

static bool parse_flag(const struct choice *choice, struct config *config, const char *value)
{
	if (!means_yes(value) && !means_no(value))
		return false;
	*(bool *)member_of(choice, config) = means_yes(value);
	return true;
}

/* Takes 32e6 as the configuration does. */
static bool read_number(const char *value, double *number)
{
	struct words words = words_of(value);

	return words_take_double(&words, number) && words_at_end(&words);
}

static bool is_count(double number)
{
	return number >= 0 && number <= INT_MAX && number == floor(number);
}

static bool parse_number(const struct choice *choice, struct config *config, const char *value)
{
	double number;

	if (!read_number(value, &number) || !is_count(number) ||
	    !config_allows(choice->setting, number))
		return false;
	*(int *)member_of(choice, config) = (int)number;
	return true;
}

static bool parse_name(const struct choice *choice, struct config *config, const char *value)
{
	return is_name(value) && strlen(value) < choice->size &&
	       text_copy(member_of(choice, config), choice->size, value);
}

static bool parse_chip(const struct choice *choice, struct config *config, const char *value)
{
	if (value[0] && !means_no(value))
		return parse_name(choice, config, value);
	config->gpio.chip[0] = '\0';
	return true;
}

/* A line that moves keeps its chip and its polarity. */
static bool parse_line(const struct choice *choice, struct config *config, const char *value)
{
	struct line_config *line = member_of(choice, config);
	struct line_config moved = { .wired = true, .inverted = line->inverted };
	double offset;

	text_copy(moved.chip, sizeof(moved.chip), line->chip);
	if (means_no(value)) {
		moved = (struct line_config){ 0 };
	} else if (read_number(value, &offset)) {
		if (!is_count(offset))
			return false;
		moved.offset = (int)offset;
	} else if (!is_name(value) || !text_copy(moved.name, sizeof(moved.name), value)) {
		return false;
	}
	*line = moved;
	return true;
}

/* A line takes the place of the PWM that setup had chosen for the one before. */
static bool parse_backlight(const struct choice *choice, struct config *config, const char *value)
{
	struct backlight_config *light = &config->backlight;

	if (!parse_line(choice, config, value))
		return false;
	if (config->gpio.backlight.wired && light->overlay[0]) {
		light->pwm[0] = light->overlay[0] = '\0';
		light->channel = 0;
		light->dim_pixels = true;
	}
	return true;
}

static bool parse_touch(const struct choice *choice, struct config *config, const char *value)
{
	if (!parse_line(choice, config, IS_AMONG(value, "poll") ? "none" : value))
		return false;
	config->touch.enabled = !means_no(value);
	return true;
}

/* A device on another kind of bus cannot be meant. */
static bool parse_touch_type(const struct choice *choice, struct config *config, const char *value)
{
	(void)choice;
	for (enum touch_type type = 0; type < TOUCH_TYPE_COUNT; type++) {
		if (!IS_AMONG(value, touch_type_name(type)))
			continue;

		enum touch_link before = touch_traits(config)->link;

		config->touch.type = type;
		config->touch.enabled = true;
		if (touch_traits(config)->link != before)
			text_copy(config->touch.device, sizeof(config->touch.device),
				  touch_traits(config)->usual_device);
		return true;
	}
	return false;
}

static bool parse_bus(const struct choice *choice, struct config *config, const char *value)
{
	(void)choice;
	for (enum bus_type type = 0; type < BUS_TYPE_COUNT; type++) {
		if (!IS_AMONG(value, bus_type_name(type)))
			continue;
		if (config->bus.type != type)
			config->bus.speed_hz = 0; /* back to the rating */
		config->bus.type = type;
		return true;
	}
	return false;
}

static bool parse_sync(const struct choice *choice, struct config *config, const char *value)
{
	(void)choice;
	if (means_no(value))
		config->sync = SYNC_OFF;
	else if (IS_AMONG(value, "scanline", "te"))
		config->sync = IS_AMONG(value, "te") ? SYNC_TE : SYNC_SCANLINE;
	else
		return false;
	return true;
}

static bool parse_motion(const struct choice *choice, struct config *config, const char *value)
{
	(void)choice;
	config->motion = IS_AMONG(value, "fluid") ? MOTION_FLUID : MOTION_WHOLE;
	return IS_AMONG(value, "fluid", "whole");
}

static bool parse_touch_mode(const struct choice *choice, struct config *config, const char *value)
{
	(void)choice;
	config->touch.mode =
		IS_AMONG(value, "pointer") ? TOUCH_MODE_POINTER : TOUCH_MODE_TOUCHSCREEN;
	return IS_AMONG(value, "pointer", "touchscreen");
}

static bool parse_size(const struct choice *choice, struct config *config, const char *value)
{
	int *sides = member_of(choice, config);
	char *end;
	long width = strtol(value, &end, 10), height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
	bool is_size = !*end && config_allows(choice->setting, (double)width) &&
		       config_allows(choice->setting, (double)height);

	sides[0] = is_size ? (int)width : 0;
	sides[1] = is_size ? (int)height : 0;
	return is_size || means_no(value);
}

#define SETTING(member)                                                                            \
	(#member), offsetof(struct config, member), sizeof(((struct config *)NULL)->member)
#define LINE parse_line, "an offset, a line's name, or none"
#define FLAG parse_flag, "yes or no"

/* The bus comes before the clock, and the touch type before its device, which they reset. */
const struct choice choice_table[] = {
	{ "bus", SETTING(bus.type), parse_bus, "one that panelctl modules lists for the module" },
	{ "device", SETTING(bus.device), parse_name, "a path such as /dev/spidev0.0" },
	{ "chip", SETTING(gpio.chip), parse_chip, "a GPIO chip's label, name or path, or none" },
	{ "dc", SETTING(gpio.dc), LINE },
	{ "cs", SETTING(gpio.cs), LINE },
	{ "spi-mode", SETTING(bus.mode), parse_number, "0, 1, 2 or 3" },
	{ "reset", SETTING(gpio.reset), LINE },
	{ "backlight", SETTING(gpio.backlight), parse_backlight,
	  "an offset, a line's name, or none" },
	{ "touch", SETTING(touch.irq), parse_touch, "PENIRQ's offset or name, poll, or none" },
	{ "touch-type", SETTING(touch.type), parse_touch_type,
	  "xpt2046, stmpe610, tsc2007 or evdev" },
	{ "touch-device", SETTING(touch.device), parse_name, "a path, or for evdev a name" },
	{ "touch-cs", SETTING(touch.cs), LINE },
	{ "rotation", SETTING(rotation), parse_number, "0, 90, 180 or 270" },
	{ "invert", SETTING(panel.invert), FLAG },
	{ "bgr", SETTING(panel.bgr), FLAG },
	{ "mirror-x", SETTING(panel.mirror_x), FLAG },
	{ "mirror-y", SETTING(panel.mirror_y), FLAG },
	{ "speed-hz", SETTING(bus.speed_hz), parse_number, "a clock from 10000 to 200e6" },
	{ "te", SETTING(gpio.te), LINE },
	{ "sync", SETTING(sync), parse_sync, "scanline, te or off" },
	{ "motion", SETTING(motion), parse_motion, "whole or fluid" },
	{ "touch-mode", SETTING(touch.mode), parse_touch_mode, "touchscreen or pointer" },
	{ "screen-size", SETTING(source.screen_size), parse_size,
	  "a size such as 960x640, with sides from 64 to 2560, or none" },
	{ .name = NULL },
};
_Static_assert(ARRAY_LENGTH(choice_table) <= CHOICES_MAX, "raise CHOICES_MAX");

bool choice_set(struct config *config, const char *name, const char *value, struct error *error)
{
	const struct choice *choice = choice_table;

	while (choice->name && strcmp(choice->name, name) != 0)
		choice++;
	if (!choice->name)
		return FAIL(error, 0, "--%.64s is no flag of setup's; correct panel.setup_flags",
			    name);
	return choice->parse(choice, config, value) ||
	       FAIL(error, 0, "%s: give %s, not \"%.64s\"", name, choice->expected, value);
}

bool choice_set_flags(struct config *config, const char *flags, struct error *error)
{
	char copy[CONFIG_TEXT_SIZE], *place;

	text_copy(copy, sizeof(copy), flags);
	for (const char *flag = strtok_r(copy, " ", &place); flag;
	     flag = strtok_r(NULL, " ", &place)) {
		const char *value = strtok_r(NULL, " ", &place);

		if (!choice_set(config, flag + strspn(flag, "-"), value ? value : "", error))
			return false;
	}
	return true;
}
