#include "engine/calibrating.h"

#include "base/text.h"
#include "engine/patterns.h"

#define OLD_ONE_STAYS "error %s; the calibration from before stays in force"

void calibrating_start(struct calibrating *calibrating, const struct placement *placement,
		       int timeout_s, int tolerance_pixels)
{
	*calibrating = (struct calibrating){ .active = true,
					     .timeout_s = timeout_s,
					     .tolerance_pixels = tolerance_pixels,
					     .shown_target = -1 };
	calibrator_init(&calibrating->calibrator, placement);
}

static void conclude(const struct calibrating *calibrating, struct pen *pen, char *line,
		     size_t size)
{
	struct calibration calibration;
	struct error error;
	double error_pixels;

	if (!calibrator_result(&calibrating->calibrator, calibrating->tolerance_pixels,
			       &calibration, &error_pixels, &error))
		text_format(line, size, OLD_ONE_STAYS, error.text);
	else if (!pen_adopt(pen, &calibration, &error))
		text_format(line, size, "error %s", error.text);
	else
		text_format(line, size, "Calibrated, with an error of %.1f pixels; saved in %s",
			    error_pixels, pen->calibration_path.text);
}

static void show_target(struct calibrating *calibrating, struct overlay *overlay, char *line,
			size_t size)
{
	int target = calibrating->calibrator.target;
	struct raw_point pixel = calibrator_target(&calibrating->calibrator, target);

	draw_target(&overlay->canvas, pixel.x, pixel.y, target + 1, CALIBRATION_TARGETS);
	overlay->redrawn = true;
	calibrating->shown_target = target;
	text_format(line, size, "Press target %d of %d, at %d %d", target + 1, CALIBRATION_TARGETS,
		    pixel.x, pixel.y);
}

void calibrating_step(struct calibrating *calibrating, const struct pen_event *event,
		      struct pen *pen, struct overlay *overlay, struct listener *listener,
		      uint64_t now_ns)
{
	struct calibrator *calibrator = &calibrating->calibrator;
	char line[sizeof(struct error) + 128];

	calibrating->active = listener->wants(listener, TOPIC_CALIBRATION);
	if (!calibrating->active)
		return;
	calibrator_feed(calibrator, event);
	if (calibrator->target == CALIBRATION_TARGETS) {
		conclude(calibrating, pen, line, sizeof(line));
		calibrating->active = false;
	} else if (calibrator->target != calibrating->shown_target) {
		show_target(calibrating, overlay, line, sizeof(line));
		calibrating->deadline_ns = now_ns + (uint64_t)calibrating->timeout_s * NS_PER_S;
	} else if (now_ns >= calibrating->deadline_ns) {
		text_format(
			line, sizeof(line), OLD_ONE_STAYS,
			"no target was pressed in time; panelctl touch shows what the film gives");
		calibrating->active = false;
	} else {
		return;
	}
	listener->hear(listener, TOPIC_CALIBRATION, line, !calibrating->active);
}
