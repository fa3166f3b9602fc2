#include "engine/touch/calibration_run.h"

#include "base/text.h"
#include "engine/screens/patterns.h"

#define OLD_ONE_STAYS "error %s; the calibration from before stays in force"

void calibration_run_start(struct calibration_run *run, const struct placement *placement,
			   int timeout_s, int tolerance_pixels)
{
	*run = (struct calibration_run){ .active = true,
					 .timeout_s = timeout_s,
					 .tolerance_pixels = tolerance_pixels,
					 .shown_target = -1 };
	calibrator_init(&run->calibrator, placement);
}

static void conclude(const struct calibration_run *run, struct touch_input *input, char *line,
		     size_t size)
{
	struct calibration calibration;
	struct error error;
	double error_pixels;

	if (!calibrator_result(&run->calibrator, run->tolerance_pixels, &calibration, &error_pixels,
			       &error))
		text_format(line, size, OLD_ONE_STAYS, error.text);
	else if (!touch_input_adopt(input, &calibration, &error))
		text_format(line, size, "error %s", error.text);
	else
		text_format(line, size, "Calibrated, with an error of %.1f pixels; saved in %s",
			    error_pixels, input->calibration_path.text);
}

static void show_target(struct calibration_run *run, struct builtin_screen *screen, char *line,
			size_t size)
{
	int target = run->calibrator.target;
	struct raw_point pixel = calibrator_target(&run->calibrator, target);

	draw_target(builtin_screen_draw(screen), pixel.x, pixel.y, target + 1, CALIBRATION_TARGETS);
	run->shown_target = target;
	text_format(line, size, "Press target %d of %d, at %d %d", target + 1, CALIBRATION_TARGETS,
		    pixel.x, pixel.y);
}

void calibration_run_step(struct calibration_run *run, const struct touch_event *event,
			  struct touch_input *input, struct builtin_screen *screen,
			  struct listener *listener, uint64_t now_ns)
{
	struct calibrator *calibrator = &run->calibrator;
	char line[sizeof(struct error) + 128];

	run->active = listener->wants(listener, TOPIC_CALIBRATION);
	if (!run->active)
		return;
	calibrator_add_event(calibrator, event, now_ns);
	if (calibrator->target == CALIBRATION_TARGETS) {
		conclude(run, input, line, sizeof(line));
		run->active = false;
	} else if (calibrator->target != run->shown_target) {
		show_target(run, screen, line, sizeof(line));
		run->deadline_ns = now_ns + (uint64_t)run->timeout_s * NS_PER_S;
	} else if (now_ns >= run->deadline_ns) {
		text_format(line, sizeof(line), OLD_ONE_STAYS,
			    "no target was pressed in time; panelctl touch shows what the "
			    "touchscreen gives");
		run->active = false;
	} else {
		return;
	}
	listener->hear(listener, TOPIC_CALIBRATION, line, !run->active);
}
