/* The backlight's switch. */
#ifndef PANELD_POWER_BACKLIGHT_H
#define PANELD_POWER_BACKLIGHT_H

#include "board/pins.h"

struct backlight {
	struct pins line;
};

/* It starts dark. */
bool backlight_open(struct backlight *backlight, struct os *os, const struct wiring *wiring,
		    struct error *error);
void backlight_close(struct backlight *backlight);

/* When not, the light is always on. */
bool backlight_is_controlled(const struct backlight *backlight);
bool backlight_set(struct backlight *backlight, int percent, struct error *error);

#endif
