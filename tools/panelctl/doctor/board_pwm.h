/* The hardware PWM of a Raspberry Pi's header, for a backlight that is wired to one of its pins. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_BOARD_PWM_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_BOARD_PWM_H

#include "config/config.h"

struct board_pwm {
	const char *chip; /* NULL where the board or the pin has none */
	int channel;
	char overlay[CONFIG_NAME_SIZE];
	bool also_plays_sound; /* through the headphone jack, with dtparam=audio=on */
};

/* For gpio.backlight, from a device tree's list of compatible names. */
struct board_pwm board_pwm_find(const char *compatible_path, const struct config *config);

#endif
