/*
 * A finger as a mouse, for touch.mode = "pointer". No button is pressed until it is clear which.
 *
 *   LIFTED --lands--> UNDECIDED --lifts--> a left click
 *                         |--moves 2 mm--> DRAGGING: the left button is down until the lift
 *                         +--rests 0.6 s-> a right click, and SPENT until the lift
 *
 * A tap that follows another quickly and within 2 mm lands exactly on it, to make a double click.
 */
#ifndef PANELD_TOUCH_POINTER_H
#define PANELD_TOUCH_POINTER_H

#include "os/os.h"

enum pointer_state { POINTER_LIFTED, POINTER_UNDECIDED, POINTER_DRAGGING, POINTER_SPENT };

/* It starts as all zero. Positions are the device's. */
struct pointer {
	enum pointer_state state;
	int x, y;		  /* as last reported */
	int landing_x, landing_y; /* of the finger itself */
	uint64_t since_ns;	  /* the landing; while LIFTED, the click, or 0 with none */
};

struct pointer_input {
	bool is_down;
	bool may_press; /* if not, a drag goes on, and what is undecided comes to nothing */
	int x, y;
	uint64_t now_ns;
};

struct pointer_reports {
	struct input_report list[8];
	int count;
};

struct pointer_reports pointer_step(struct pointer *pointer,
				    const struct touchscreen_description *device,
				    struct pointer_input input);
/* When it must be stepped even if the finger does nothing. */
uint64_t pointer_next_ns(const struct pointer *pointer);

#endif
