/* The XPT2046 and ADS7846, in 12-bit counts. Every reading is one SPI message. */
#ifndef PANELD_TOUCH_CHIPS_XPT2046_H
#define PANELD_TOUCH_CHIPS_XPT2046_H

#include "touch/chip.h"

struct touch_chip *xpt2046_open(const struct config *config, const struct wiring *wiring,
				struct os *os, struct error *error);

#endif
