/* The backlight: a GPIO line, a touch chip's pin, a sysfs PWM channel, a kernel backlight device,
 * or always on. */
#ifndef PANELD_POWER_BACKLIGHT_H
#define PANELD_POWER_BACKLIGHT_H

#include "board/pins.h"
#include "config/places.h"
#include "power/touch_switch.h"

enum backlight_kind {
	BACKLIGHT_ALWAYS_ON,
	BACKLIGHT_LINE,
	BACKLIGHT_TOUCH_CHIP,
	BACKLIGHT_PWM,
	BACKLIGHT_DEVICE,
	BACKLIGHT_IMAGINED, /* in place of the last two while simulating: sysfs is real hardware */
};

struct backlight {
	enum backlight_kind kind; /* ALWAYS_ON while closed */
	struct pins line;
	struct touch_switch touch_switch;
	struct path folder; /* in sysfs */
	int full_scale;
	bool active_low;
	int percent; /* -1 when unknown */
};

enum backlight_kind backlight_kind_of(const struct config *config);
/* Finds the PWM chip's or the device's folder, and changes nothing. */
bool backlight_find(const struct backlight_config *config, struct path *folder,
		    struct error *error);

/* It starts dark. */
bool backlight_open(struct backlight *backlight, const struct config *config, struct os *os,
		    const struct wiring *wiring, struct error *error);
void backlight_close(struct backlight *backlight);

/* A line knows only on and off. Does nothing when the light is so already. */
bool backlight_set(struct backlight *backlight, int percent, struct error *error);

static inline bool backlight_is_controlled(const struct backlight *backlight)
{
	return backlight->kind != BACKLIGHT_ALWAYS_ON && !backlight->touch_switch.is_out_of_reach;
}

#endif
