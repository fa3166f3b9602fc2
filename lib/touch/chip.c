#include "touch/chip.h"

#include "touch/chips/evdev.h"
#include "touch/chips/stmpe610.h"
#include "touch/chips/tsc2007.h"
#include "touch/chips/xpt2046.h"

typedef struct touch_chip *chip_opener(const struct config *config, const struct wiring *wiring,
				       struct os *os, struct error *error);

static chip_opener *const openers[TOUCH_TYPE_COUNT] = {
	[TOUCH_XPT2046] = xpt2046_open,
	[TOUCH_STMPE610] = stmpe610_open,
	[TOUCH_TSC2007] = tsc2007_open,
	[TOUCH_EVDEV] = evdev_open,
};

struct touch_chip *touch_chip_open(const struct config *config, const struct wiring *wiring,
				   struct os *os, struct error *error)
{
	return openers[config->touch.type](config, wiring, os, error);
}
