/*
 * A second input device, with KEY_WAKEUP as its only key. X, compositors' idle timers and the
 * console take it as activity, and none of them types or clicks anything for it.
 */
#ifndef PANELD_TOUCH_WAKE_KEY_H
#define PANELD_TOUCH_WAKE_KEY_H

#include "config/config.h"
#include "os/os.h"

struct wake_key {
	struct os *os;
	struct input_device *device; /* NULL while there is none */
};

/* Does nothing when it exists. That must be well before it is needed, for programs to find it. */
bool wake_key_open(struct wake_key *key, const struct config *config, struct error *error);
void wake_key_close(struct wake_key *key);
/* Presses and releases it, if it exists. After a failure the device is closed, which releases it
 * too. */
bool wake_key_tap(struct wake_key *key);

#endif
