#include "touch/calibrator.h"

#include <math.h>

/* With the filter's own delay, a press of about 45 ms. A kernel's driver reports no still finger,
 * so points cannot be counted. */
#define PRESS_MIN_NS (30 * NS_PER_MS)

enum { WANDER_MAX_COUNTS = 200 };

void calibrator_init(struct calibrator *calibrator, const struct placement *placement)
{
	*calibrator = (struct calibrator){ .placement = *placement };
}

struct raw_point calibrator_target(const struct calibrator *calibrator, int target)
{
	/* In eighths: clockwise from the top left, then the middle. */
	static const struct raw_point places[CALIBRATION_TARGETS] = {
		{ 1, 1 }, { 7, 1 }, { 7, 7 }, { 1, 7 }, { 4, 4 }
	};
	struct rect area = placement_inside_margins(&calibrator->placement);

	return (struct raw_point){ area.x + area.width * places[target].x / 8,
				   area.y + area.height * places[target].y / 8 };
}

static bool finish_press(struct calibrator *calibrator, uint64_t now_ns)
{
	struct raw_point pixel = calibrator_target(calibrator, calibrator->target);
	int points = calibrator->points;

	calibrator->points = 0;
	if (!points || now_ns - calibrator->pressed_ns < PRESS_MIN_NS || calibrator->wandered)
		return false;
	calibrator->references[calibrator->target++] = (struct reference){
		.raw = { calibrator->sum.x / points, calibrator->sum.y / points },
		.on_panel = placement_view_to_panel(&calibrator->placement,
						    (struct point){ pixel.x + 0.5, pixel.y + 0.5 }),
	};
	return true;
}

bool calibrator_add_event(struct calibrator *calibrator, const struct touch_event *event,
			  uint64_t now_ns)
{
	struct raw_point point = event->point;

	if (event->action == TOUCH_UP)
		return finish_press(calibrator, now_ns);
	if (event->action == TOUCH_DOWN) {
		calibrator->points = 0;
		calibrator->sum = (struct point){ 0, 0 };
		calibrator->pressed_ns = now_ns;
		calibrator->first = point;
		calibrator->wandered = false;
	} else if (event->action != TOUCH_MOVE || !calibrator->points) {
		return false;
	}
	calibrator->points++;
	calibrator->sum.x += point.x;
	calibrator->sum.y += point.y;
	calibrator->wandered |= hypot(point.x - calibrator->first.x,
				      point.y - calibrator->first.y) > WANDER_MAX_COUNTS;
	return false;
}

bool calibrator_result(const struct calibrator *calibrator, int tolerance_pixels,
		       struct calibration *calibration, double *error_pixels, struct error *error)
{
	if (!calibration_fit(calibration, calibrator->references, CALIBRATION_TARGETS,
			     &calibrator->placement, error_pixels, error))
		return false;
	if (*error_pixels > tolerance_pixels || !calibration_is_plausible(calibration))
		return FAIL(
			error, 0,
			"the presses disagree by %.1f pixels, and %d are allowed; try again with a "
			"stylus, or raise --tolerance for an uneven touchscreen",
			*error_pixels, tolerance_pixels);
	return true;
}
