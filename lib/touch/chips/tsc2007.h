/* The TSC2007 and the NS2009, on i2c-dev. */
#ifndef PANELD_TOUCH_CHIPS_TSC2007_H
#define PANELD_TOUCH_CHIPS_TSC2007_H

#include "touch/chip.h"

struct touch_chip *tsc2007_open(const struct config *config, const struct wiring *wiring,
				struct os *os, struct error *error);

#endif
