/* The STMPE610 on spidev. It converts by itself, into a queue, and has pins to spare. */
#ifndef PANELD_TOUCH_CHIPS_STMPE610_H
#define PANELD_TOUCH_CHIPS_STMPE610_H

#include "touch/chip.h"

struct touch_chip *stmpe610_open(const struct config *config, const struct wiring *wiring,
				 struct os *os, struct error *error);

/* Makes one of those an output at this level. It leaves touch as it is. */
bool stmpe610_set_pin(struct touch_chip *chip, int pin, bool high, struct error *error);

#endif
