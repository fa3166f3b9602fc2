#include "touch/chip.h"

#include "touch/chips/xpt2046.h"

typedef struct touch_chip *chip_opener(const struct config *config, const struct wiring *wiring,
				       struct os *os, struct error *error);

static chip_opener *const openers[TOUCH_TYPE_COUNT] = {
	[TOUCH_XPT2046] = xpt2046_open,
};

struct touch_chip *touch_chip_open(const struct config *config, const struct wiring *wiring,
				   struct os *os, struct error *error)
{
	return openers[config->touch.type](config, wiring, os, error);
}
