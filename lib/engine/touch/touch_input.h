/* The touch path, from the chip to the input device. */
#ifndef PANELD_ENGINE_TOUCH_TOUCH_INPUT_H
#define PANELD_ENGINE_TOUCH_TOUCH_INPUT_H

#include "config/places.h"
#include "engine/listener.h"
#include "touch/calibration.h"
#include "touch/filter.h"
#include "touch/sampler.h"
#include "touch/touchscreen.h"
#include "touch/wake_key.h"

enum touch_access {
	TOUCH_WITHHELD,	 /* a held touch is released, and the rest of that contact goes nowhere */
	TOUCH_ONLY_HELD, /* a drag goes on, but nothing new is pressed */
	TOUCH_PASSED,
};

struct touch_input {
	const struct config *config;
	struct log *log;
	struct sampler sampler;
	struct filter filter;
	bool held_over; /* the contact began before a reload, and has been released already */
	struct calibration calibration;
	bool calibrated;	 /* rather than mapped by the configured ranges */
	bool calibration_unread; /* for a cause that may pass, so each press tries again */
	struct path calibration_path;
	struct touchscreen screen;
	struct fingers judged; /* each finger is let through or not once, as it lands */
	bool needs_wake_key;   /* the owner sets it, for a source that can be blanked */
	struct wake_key wake_key;
	struct error_log error_log; /* the input devices' */
	uint64_t retry_ns, wake_key_retry_ns;
};

void touch_input_init(struct touch_input *input, const struct config *config, struct os *os,
		      struct log *log);
void touch_input_finish(struct touch_input *input);

/* When the next sample, or the next try at the input device, is due. */
uint64_t touch_input_next_ns(const struct touch_input *input, uint64_t now_ns);
/* Takes a sample if one is due. */
struct touch_event touch_input_sample(struct touch_input *input, bool woken,
				      struct listener *listener);

/* Passes the event on to programs, as far as the access allows. The geometry is NULL when unknown.
 */
void touch_input_deliver(struct touch_input *input, const struct touch_event *event,
			 const struct geometry *geometry, enum touch_access access,
			 uint64_t now_ns);
/* A fault that lasts, or "". */
const char *touch_input_problem(const struct touch_input *input);
/* It is in force even when it cannot be saved. */
bool touch_input_adopt(struct touch_input *input, const struct calibration *calibration,
		       struct error *error);

#endif
