/*
 * Lets a touch reach programs only while the user can see what it would press. A contact on a
 * blanked source wakes that instead.
 */
#ifndef PANELD_ENGINE_TOUCH_TOUCH_GUARD_H
#define PANELD_ENGINE_TOUCH_TOUCH_GUARD_H

#include "engine/scheduler.h"
#include "engine/touch/touch_input.h"

enum { GUARD_EVENTS_MAX = 48 };

/* It starts as all zero but for the two pointers. */
struct touch_guard {
	const struct scheduler *scheduler;
	struct touch_input *input;

	bool was_in_contact;
	/* A press that awaits the source's word on whether it is still on, and what has followed.
	 */
	struct touch_event waiting[GUARD_EVENTS_MAX];
	int waiting_count;
	bool all_could_be_seen;
	uint64_t press_deadline_ns;
	const char *logged_why;
};

enum touch_access touch_guard_access(const struct touch_guard *guard);
/* For every event, TOUCH_NOTHING too. Returns when it wants to be called again. */
uint64_t touch_guard_pass(struct touch_guard *guard, const struct touch_event *event,
			  uint64_t now_ns);
/* False when the source is blanked, and there is no way to tell it that someone is there. */
bool touch_guard_wake_source(struct touch_guard *guard, uint64_t now_ns);
/* The source's reason why touch is held back, or NULL. */
const char *touch_guard_problem(const struct touch_guard *guard);

#endif
