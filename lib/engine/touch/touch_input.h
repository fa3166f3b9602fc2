/* The touch path, from the chip to the input device. */
#ifndef PANELD_ENGINE_TOUCH_TOUCH_INPUT_H
#define PANELD_ENGINE_TOUCH_TOUCH_INPUT_H

#include "config/places.h"
#include "engine/listener.h"
#include "engine/status.h"
#include "engine/touch/touch_rule.h"
#include "touch/calibration.h"
#include "touch/filter.h"
#include "touch/sampler.h"
#include "touch/touchscreen.h"
#include "touch/wake_key.h"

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
	bool needs_wake_key;
	struct wake_key wake_key;
	struct error_log error_log; /* the input devices' */
	uint64_t retry_ns, wake_key_retry_ns;
};

/* A wake key is for a source that can be blanked. */
void touch_input_init(struct touch_input *input, const struct config *config, struct os *os,
		      struct log *log, bool needs_wake_key);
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
/* Where there is no input device, makes one for a source of the panel's size. */
void touch_input_ensure_device(struct touch_input *input, uint64_t now_ns);
/* Releases a held touch, for good. */
void touch_input_stop(struct touch_input *input, uint64_t now_ns);
bool touch_input_tap_wake_key(struct touch_input *input);
/* Fills in its own fields. */
void touch_input_describe(const struct touch_input *input, struct engine_status *status);
/* A fault that lasts, or "". */
const char *touch_input_problem(const struct touch_input *input);
/* It is in force even when it cannot be saved. */
bool touch_input_adopt(struct touch_input *input, const struct calibration *calibration,
		       struct error *error);

/* What outlasts a reload, so that programs need not find the input devices again. */
struct touch_handover {
	struct touchscreen screen;
	struct wake_key wake_key;
	bool in_contact;
};

void touch_input_hand_over(struct touch_input *input, struct touch_handover *handover);
/* The devices stay in the handover unless they can be used. */
void touch_input_take_over(struct touch_input *input, struct touch_handover *handover);
void touch_handover_finish(struct touch_handover *handover);

#endif
