/* The input device that programs see. It reports in the source's pixels. */
#ifndef PANELD_TOUCH_TOUCHSCREEN_H
#define PANELD_TOUCH_TOUCHSCREEN_H

#include "frame/geometry.h"
#include "touch/pointer.h"

/* A pressure of 0 is a lifted finger. With another id, it is another landing. */
struct screen_finger {
	int id, x, y, pressure;
};

struct touchscreen {
	struct os *os;
	struct input_device *device; /* NULL while there is none */
	char name[80];
	struct touchscreen_description description;
	bool down;
	struct screen_finger fingers[FINGERS_MAX]; /* by slot, as last reported */
	int pointer_slot;			   /* the finger that single-touch programs see */
	int tracking_id;
	struct pointer pointer; /* for a device that is one */
};

/* Makes the device, or a new one when its axes no longer fit: they cannot be changed. */
bool touchscreen_follow(struct touchscreen *screen, const struct config *config,
			const struct geometry *geometry, struct error *error);
/* These two release a held touch first. With no device in `from`, nothing moves. */
void touchscreen_close(struct touchscreen *screen);
void touchscreen_move(struct touchscreen *to, struct touchscreen *from);

/*
 * After a failure of these two the device is closed, which ends the touch for its readers. A
 * pointer presses later than its finger lands, so it needs may_press; and a release never makes it
 * click.
 */
bool touchscreen_report(struct touchscreen *screen, const struct screen_finger fingers[FINGERS_MAX],
			bool may_press, struct error *error);
bool touchscreen_release(struct touchscreen *screen, struct error *error);

/* The error for any input device that could not be made. Returns false. */
bool fail_to_create_input(int code, struct error *error);

#endif
