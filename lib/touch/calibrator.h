/* Collects a press on each of five targets, and fits a calibration to them. */
#ifndef PANELD_TOUCH_CALIBRATOR_H
#define PANELD_TOUCH_CALIBRATOR_H

#include "touch/calibration.h"
#include "touch/filter.h"

enum { CALIBRATION_TARGETS = 5 };

struct calibrator {
	struct placement placement;
	int target; /* the one to press next; CALIBRATION_TARGETS when all are done */
	struct reference references[CALIBRATION_TARGETS];
	/* The press in progress. One that was under way at the start has no points. */
	int points;
	uint64_t pressed_ns;
	struct point sum;
	struct raw_point first;
	bool wandered;
};

void calibrator_init(struct calibrator *calibrator, const struct placement *placement);
/* The pixel of the view at the middle of a target. Targets stay inside the margins. */
struct raw_point calibrator_target(const struct calibrator *calibrator, int target);
/* Returns whether the event completed a target. A brief or sliding press does not count. */
bool calibrator_add_event(struct calibrator *calibrator, const struct touch_event *event,
			  uint64_t now_ns);
/* Refuses a degenerate set, and one with an error above the tolerance. */
bool calibrator_result(const struct calibrator *calibrator, int tolerance_pixels,
		       struct calibration *calibration, double *error_pixels, struct error *error);

#endif
