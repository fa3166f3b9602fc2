/* A pen on a machine's simulated touchscreen. */
#ifndef PANELD_TESTS_SUPPORT_FINGER_H
#define PANELD_TESTS_SUPPORT_FINGER_H

#include "tests/support/machine.h"

#define USUAL_TOUCH "touch = { irq = 17; };\n"

struct touches {
	int count, presses, releases;
	struct sim_touch_event events[SIM_TOUCH_EVENTS_MAX];
};

/* A lit ILI9488 on the usual pins, with these further settings, and its input device made. */
struct machine *machine_start_with_touch(const char *text);

/* A firm press, in counts. */
void finger_press(struct machine *machine, int x, int y, int noise);
/* Where a pixel of the view is on the panel, from 0 to 1. Shares nothing with lib/frame. */
struct point finger_place_of(const struct config *config, double view_x, double view_y);
/* Presses the middle of a pixel of the view, on a touchscreen of the default ranges. */
void finger_press_pixel(struct machine *machine, double view_x, double view_y, int noise);
/* Holds what is pressed, lifts, and lets the release be seen. */
void finger_lift_after_ms(struct machine *machine, uint64_t held_ms);

/* What programs have read since the last call. Valid until the next. */
const struct touches *finger_touches(struct machine *machine);
/* Requires one press and its release, with every position within the tolerance. */
void finger_expect_tap(struct machine *machine, int x, int y, int tolerance);

#endif
