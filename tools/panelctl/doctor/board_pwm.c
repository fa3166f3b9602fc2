#include "tools/panelctl/doctor/board_pwm.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"

/* A Pi 4's jack has a second PWM block to itself, and a Pi 5's header has four channels. */
static const struct chip {
	const char *compatible, *device;
	bool has_jack, has_four_channels;
} chips[] = {
	{ "brcm,bcm2835", "2020c000.pwm", true, false },
	{ "brcm,bcm2836", "3f20c000.pwm", true, false },
	{ "brcm,bcm2837", "3f20c000.pwm", true, false },
	{ "brcm,bcm2711", "fe20c000.pwm", false, false },
	{ "brcm,bcm2712", "1f00098000.pwm", false, true },
};

/* -1 for a line that is not the header's. */
static int header_pin(const struct gpio_config *gpio)
{
	const struct line_config *line = &gpio->backlight;
	const char *chip = line->chip[0] ? line->chip : gpio->chip;

	if (!line->wired || (chip[0] && !text_starts_with(chip, "pinctrl-")))
		return -1;
	if (!line->name[0])
		return line->offset;
	for (int pin = 0; pin < 28; pin++) {
		char name[CONFIG_NAME_SIZE];

		if (text_format(name, sizeof(name), "GPIO%d", pin) && strcmp(name, line->name) == 0)
			return pin;
	}
	return -1;
}

struct board_pwm board_pwm_find(const char *compatible_path, const struct config *config)
{
	enum { ALT0 = 4, ALT5 = 2 };
	int pin = header_pin(&config->gpio);
	bool is_low = pin == 12 || pin == 13;
	struct board_pwm pwm = { 0 };
	struct error ignored;
	char names[1024];
	size_t length;

	if ((!is_low && pin != 18 && pin != 19) ||
	    !file_read(compatible_path, names, sizeof(names), &length, &ignored))
		return pwm;
	for (const struct chip *chip = chips; chip < chips + ARRAY_LENGTH(chips); chip++) {
		if (!memmem(names, length, chip->compatible, strlen(chip->compatible)))
			continue;
		pwm.chip = chip->device;
		pwm.channel = pin % 2 + (chip->has_four_channels && !is_low ? 2 : 0);
		pwm.also_plays_sound = chip->has_jack && !strstr(names, "model-zero");
	}
	text_format(pwm.overlay, sizeof(pwm.overlay), "pwm,pin=%d,func=%d", pin,
		    is_low ? ALT0 : ALT5);
	return pwm;
}
