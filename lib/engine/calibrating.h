/*
 * A calibration in progress. Its listener hears a line for each target, and last either the
 * result or "error TEXT". It is cancelled when nobody listens.
 */
#ifndef PANELD_ENGINE_CALIBRATING_H
#define PANELD_ENGINE_CALIBRATING_H

#include "engine/overlay.h"
#include "engine/pen.h"
#include "touch/calibrator.h"

struct calibrating {
	bool active;
	struct calibrator calibrator;
	int timeout_s, tolerance_pixels;
	int shown_target; /* -1 at the start */
	uint64_t deadline_ns;
};

void calibrating_start(struct calibrating *calibrating, const struct placement *placement,
		       int timeout_s, int tolerance_pixels);
/* The overlay must be open. Clears `active` at the end. */
void calibrating_step(struct calibrating *calibrating, const struct pen_event *event,
		      struct pen *pen, struct overlay *overlay, struct listener *listener,
		      uint64_t now_ns);

#endif
