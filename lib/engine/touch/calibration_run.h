/*
 * A calibration in progress. Its listener hears a line for each target, and last either the
 * result or "error TEXT". It is cancelled when nobody listens.
 */
#ifndef PANELD_ENGINE_TOUCH_CALIBRATION_RUN_H
#define PANELD_ENGINE_TOUCH_CALIBRATION_RUN_H

#include "engine/screens/builtin_screen.h"
#include "engine/touch/touch_input.h"
#include "touch/calibrator.h"

struct calibration_run {
	bool active;
	struct calibrator calibrator;
	int timeout_s, tolerance_pixels;
	int shown_target; /* -1 at the start */
	uint64_t deadline_ns;
};

void calibration_run_start(struct calibration_run *run, const struct placement *placement,
			   int timeout_s, int tolerance_pixels);
/* The screen must be open. Clears `active` at the end. */
void calibration_run_step(struct calibration_run *run, const struct touch_event *event,
			  struct touch_input *input, struct builtin_screen *screen,
			  struct listener *listener, uint64_t now_ns);

#endif
