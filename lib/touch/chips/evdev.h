/* A touchscreen that a kernel's driver serves, taken from its other readers. */
#ifndef PANELD_TOUCH_CHIPS_EVDEV_H
#define PANELD_TOUCH_CHIPS_EVDEV_H

#include "touch/chip.h"

struct touch_chip *evdev_open(const struct config *config, const struct wiring *wiring,
			      struct os *os, struct error *error);

#endif
