/*
 * Applies touch_rule.h to each event on its way to programs. A press waits until the source has
 * said whether it is still on, and a press on a blanked source wakes that instead.
 */
#ifndef PANELD_ENGINE_TOUCH_TOUCH_GUARD_H
#define PANELD_ENGINE_TOUCH_TOUCH_GUARD_H

#include "engine/display.h"
#include "engine/mirror.h"
#include "engine/touch/calibration_run.h"

enum { GUARD_EVENTS_MAX = 48 };

/* It starts as all zero but for the pointers. */
struct touch_guard {
	const struct touch_rule *rule;
	const struct display *display;
	struct mirror *mirror;
	const struct builtin_screen *builtin;
	const struct calibration_run *calibration;
	struct touch_input *input;
	struct log *log;

	/* A press that awaits the source's answer, and what has followed it. */
	struct touch_event waiting[GUARD_EVENTS_MAX];
	int waiting_count;
	bool all_could_be_seen;
	uint64_t press_deadline_ns;
	enum touch_verdict press_verdict; /* of the last press, for as long as it stands */
	uint64_t woken_ns; /* when a press first tried to wake the blanked source; else 0 */
	bool source_stays_blanked;
	const char *logged_problem;
};

enum touch_access touch_guard_access(const struct touch_guard *guard);
/* For every event, TOUCH_NOTHING too. Returns when it wants to be called again. */
uint64_t touch_guard_pass(struct touch_guard *guard, const struct touch_event *event,
			  uint64_t now_ns);
/* False when the source is blanked, and there is no way to tell it that someone is there. */
bool touch_guard_wake_source(struct touch_guard *guard, uint64_t now_ns);
/* Why touch is held back, where that does not pass by itself and no fault says so; or NULL. */
const char *touch_guard_problem(const struct touch_guard *guard);

#endif
