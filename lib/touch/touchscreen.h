/* The input device that programs see. It reports in the source's pixels. */
#ifndef PANELD_TOUCH_TOUCHSCREEN_H
#define PANELD_TOUCH_TOUCHSCREEN_H

#include "frame/geometry.h"
#include "os/os.h"

struct touchscreen {
	struct os *os;
	struct input_device *device; /* NULL while there is none */
	char name[80];
	struct touchscreen_description description;
	bool down;
	int x, y, pressure; /* as last reported */
	int tracking_id;
};

/* Makes the device, or a new one when its axes no longer fit: they cannot be changed. */
bool touchscreen_follow(struct touchscreen *screen, const struct config *config,
			const struct geometry *geometry, struct error *error);
/* These two release a held touch first. With no device in `from`, nothing moves. */
void touchscreen_close(struct touchscreen *screen);
void touchscreen_move(struct touchscreen *to, struct touchscreen *from);

/* After a failure of these two the device is closed, which ends the touch for its readers. */
bool touchscreen_press(struct touchscreen *screen, int x, int y, int pressure, struct error *error);
bool touchscreen_release(struct touchscreen *screen, struct error *error);

/* The error for any input device that could not be made. Returns false. */
bool fail_to_create_input(int code, struct error *error);

#endif
