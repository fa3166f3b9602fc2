/*
 * A light switch that is a pin of the touch chip. A fault of that chip must not cost the picture,
 * so nothing here fails: the light then counts as always on, and the chip is tried again.
 */
#ifndef PANELD_POWER_TOUCH_SWITCH_H
#define PANELD_POWER_TOUCH_SWITCH_H

#include "touch/chip.h"

/* It starts as all zero but for the two pointers. */
struct touch_switch {
	const struct config *config;
	struct os *os;
	struct wiring wiring;
	struct touch_chip *chip; /* NULL while closed */
	bool is_out_of_reach, wanted_on;
	uint64_t retry_ns;
	struct error fault; /* while it is out of reach */
};

/* Returns whether the pin has that level now. */
bool touch_switch_set(struct touch_switch *light, bool on);
void touch_switch_close(struct touch_switch *light);
/* The chip keeps a pin low until it loses power, which would overrule any other control. */
void touch_switch_let_go(const struct config *config, struct os *os);

#endif
