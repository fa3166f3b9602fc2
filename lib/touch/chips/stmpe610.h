/* The STMPE610 on spidev. It converts by itself, into a queue, and has pins to spare. */
#ifndef PANELD_TOUCH_CHIPS_STMPE610_H
#define PANELD_TOUCH_CHIPS_STMPE610_H

#include "touch/chip.h"

struct touch_chip *stmpe610_open(const struct config *config, const struct wiring *wiring,
				 struct os *os, struct error *error);

enum stmpe610_level { STMPE610_LOW, STMPE610_HIGH, STMPE610_FLOATING };

/* For one of the spare pins. It leaves touch as it is. */
bool stmpe610_set_pin(struct touch_chip *chip, int pin, enum stmpe610_level level,
		      struct error *error);

#endif
