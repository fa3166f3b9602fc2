#include "engine/pen.h"

#include <errno.h>

#include "touch/calibration_file.h"
#include "touch/recording.h"

#define RETRY_NS NS_PER_S
/* A press this near the picture is meant for its edge; one further into a bar is ignored. */
#define EDGE_REACH_PIXELS 6.0

static void load_calibration(struct pen *pen)
{
	struct error error;
	bool is_retry = pen->calibration_unread;

	pen->calibrated = calibration_load(&pen->calibration, pen->calibration_path.text, &error);
	pen->calibration_unread = !pen->calibrated && error_may_pass(&error);
	if (!pen->calibrated && error.code != ENOENT && !(is_retry && pen->calibration_unread))
		log_line(pen->log, LEVEL_WARNING, "%s; using touch.x_range and y_range until %s",
			 error.text,
			 pen->calibration_unread ? "it can be read" : "panelctl calibrate is run");
}

void pen_init(struct pen *pen, const struct config *config, struct os *os, struct log *log)
{
	*pen = (struct pen){ .config = config,
			     .log = log,
			     .calibration = calibration_from_ranges(&config->touch),
			     .calibration_path = place_of_calibration(config),
			     .screen = { .os = os } };
	sampler_init(&pen->sampler, config, os, log);
	filter_init(&pen->filter, config->touch.min_pressure);
	load_calibration(pen);
}

void pen_finish(struct pen *pen)
{
	touchscreen_close(&pen->screen);
	sampler_finish(&pen->sampler);
}

uint64_t pen_next_ns(const struct pen *pen, uint64_t now_ns)
{
	return min_u64(pen->sampler.next_ns, pen->retry_ns > now_ns ? pen->retry_ns : NEVER_NS);
}

struct pen_event pen_sample(struct pen *pen, bool woken, struct listener *listener)
{
	bool watched = listener && listener->wants(listener, TOPIC_SAMPLES);
	struct sample sample;
	char line[RECORDING_LINE_SIZE];

	if (!sampler_step(&pen->sampler, woken, watched || pen->filter.in_contact, &sample))
		return (struct pen_event){ .action = PEN_NOTHING };
	/* To the microsecond, as recorded, so that a replay gives the same events. */
	sample.at_ns -= sample.at_ns % NS_PER_US;

	struct pen_event event = filter_feed(&pen->filter, &sample);

	if (event.action == PEN_DOWN && pen->calibration_unread)
		load_calibration(pen);
	if (watched) {
		recording_format(line, sizeof(line), &sample, &event);
		listener->hear(listener, TOPIC_SAMPLES, line, false);
	}
	if (pen->held_over)
		event.action = PEN_NOTHING;
	pen->held_over &= pen->filter.in_contact;
	return event;
}

static bool press(struct pen *pen, const struct pen_event *event, const struct geometry *geometry,
		  struct error *error)
{
	struct point raw = { event->point.x, event->point.y };
	struct source_spot spot = geometry_locate(
		geometry, calibration_apply(&pen->calibration, &geometry->placement, raw));

	if (event->action == PEN_DOWN ? spot.outside_pixels > EDGE_REACH_PIXELS : !pen->screen.down)
		return true;
	return touchscreen_press(&pen->screen, spot.x, spot.y, event->pressure, error);
}

static bool deliver(struct pen *pen, const struct pen_event *event, const struct geometry *geometry,
		    struct error *error)
{
	if (geometry && !touchscreen_follow(&pen->screen, pen->config, geometry, error))
		return false;
	if (!geometry || event->action == PEN_UP)
		return touchscreen_release(&pen->screen, error);
	return event->action == PEN_NOTHING || press(pen, event, geometry, error);
}

void pen_deliver(struct pen *pen, const struct pen_event *event, const struct geometry *geometry,
		 uint64_t now_ns)
{
	struct error error;

	if (now_ns < pen->retry_ns || deliver(pen, event, geometry, &error))
		return;
	trouble_report_recurring(&pen->trouble, pen->log, &error, now_ns);
	pen->retry_ns = now_ns + RETRY_NS;
}

bool pen_adopt(struct pen *pen, const struct calibration *calibration, struct error *error)
{
	pen->calibration = *calibration;
	pen->calibrated = true;
	pen->calibration_unread = false;
	return calibration_save(calibration, pen->calibration_path.text, error) ||
	       FAIL(error, error->code, "the calibration is in force, but not saved: %s",
		    error->text);
}
