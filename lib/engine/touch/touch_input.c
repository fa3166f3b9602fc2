#include "engine/touch/touch_input.h"

#include <errno.h>

#include "touch/calibration_file.h"
#include "touch/recording.h"

#define RETRY_NS NS_PER_S
/* A press this near the picture is meant for its edge; one further into a bar is ignored. */
#define EDGE_REACH_PIXELS 6.0
/* No hand presses for this long on something that does not answer. */
#define STUCK_CONTACT_NS (10 * NS_PER_S)

static void load_calibration(struct touch_input *input)
{
	struct error error;
	bool is_retry = input->calibration_unread;

	input->calibrated =
		calibration_load(&input->calibration, input->calibration_path.text, &error);
	input->calibration_unread = !input->calibrated && error_may_pass(&error);
	if (!input->calibrated && error.code != ENOENT && !(is_retry && input->calibration_unread))
		log_line(input->log, LEVEL_WARNING, "%s; using touch.x_range and y_range until %s",
			 error.text,
			 input->calibration_unread ? "it can be read"
						   : "panelctl calibrate is run");
}

void touch_input_init(struct touch_input *input, const struct config *config, struct os *os,
		      struct log *log, bool needs_wake_key)
{
	*input = (struct touch_input){ .config = config,
				       .log = log,
				       .calibration = calibration_from_ranges(&config->touch),
				       .calibration_path = place_of_calibration(config),
				       .screen = { .os = os },
				       .needs_wake_key = needs_wake_key,
				       .wake_key = { .os = os } };
	sampler_init(&input->sampler, config, os, log);
	filter_init(&input->filter, config->touch.min_pressure);
	load_calibration(input);
}

void touch_input_finish(struct touch_input *input)
{
	touchscreen_close(&input->screen);
	wake_key_close(&input->wake_key);
	sampler_finish(&input->sampler);
}

uint64_t touch_input_next_ns(const struct touch_input *input, uint64_t now_ns)
{
	uint64_t retry_ns = max_u64(input->retry_ns, input->wake_key_retry_ns);
	uint64_t hold_ns = pointer_next_ns(&input->screen.pointer);

	return min_u64(min_u64(input->sampler.next_ns, hold_ns > now_ns ? hold_ns : NEVER_NS),
		       retry_ns > now_ns ? retry_ns : NEVER_NS);
}

struct touch_event touch_input_sample(struct touch_input *input, bool woken,
				      struct listener *listener)
{
	bool watched = listener && listener->wants(listener, TOPIC_SAMPLES);
	struct sample sample;
	char line[RECORDING_LINE_SIZE];

	if (!sampler_step(&input->sampler, woken, watched || input->filter.in_contact, &sample))
		return (struct touch_event){ .action = TOUCH_NOTHING };
	/* To the microsecond, as recorded, so that a replay gives the same events. */
	sample.at_ns -= sample.at_ns % NS_PER_US;

	struct touch_event event = filter_add_sample(&input->filter, &sample);

	if (event.action == TOUCH_DOWN && input->calibration_unread)
		load_calibration(input);
	if (watched) {
		recording_format(line, sizeof(line), &sample, &event);
		listener->hear(listener, TOPIC_SAMPLES, line, false);
	}
	if (input->held_over)
		event.action = TOUCH_NOTHING;
	input->held_over &= input->filter.in_contact;
	return event;
}

/* Each finger is let through or not once, as it lands. */
static bool place_fingers(struct touch_input *input, const struct touch_event *event,
			  const struct geometry *geometry, enum touch_access access,
			  struct error *error)
{
	struct screen_finger placed[FINGERS_MAX] = { 0 };

	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		struct finger finger = event->fingers.slots[slot];
		struct screen_finger passed = input->screen.fingers[slot];

		if (!finger.pressure)
			continue;

		struct point raw = { finger.x, finger.y };
		struct source_spot spot =
			geometry_locate(geometry, calibration_apply(&input->calibration,
								    &geometry->placement, raw));

		if (event->landed_slots >> slot & 1
			    ? access == TOUCH_PASSED && spot.outside_pixels <= EDGE_REACH_PIXELS
			    : passed.pressure > 0 && passed.id == finger.id)
			placed[slot] = (struct screen_finger){ finger.id, spot.x, spot.y,
							       finger.pressure };
	}
	return touchscreen_report(&input->screen, placed, access == TOUCH_PASSED, error);
}

static bool deliver(struct touch_input *input, const struct touch_event *event,
		    const struct geometry *geometry, enum touch_access access, struct error *error)
{
	if (geometry && !touchscreen_follow(&input->screen, input->config, geometry, error))
		return false;
	if (!geometry || access == TOUCH_WITHHELD)
		return touchscreen_release(&input->screen, error);
	if (event->action != TOUCH_NOTHING)
		return place_fingers(input, event, geometry, access, error);
	return pointer_next_ns(&input->screen.pointer) == NEVER_NS ||
	       touchscreen_report(&input->screen, input->screen.fingers, access == TOUCH_PASSED,
				  error);
}

/* Returns when to try again. */
static uint64_t note_failure(struct touch_input *input, const struct error *error, uint64_t now_ns)
{
	error_log_report_recurring(&input->error_log, input->log, error, now_ns);
	return now_ns + RETRY_NS;
}

void touch_input_deliver(struct touch_input *input, const struct touch_event *event,
			 const struct geometry *geometry, enum touch_access access, uint64_t now_ns)
{
	struct error error;

	if (now_ns < input->retry_ns)
		return;
	if (!deliver(input, event, geometry, access, &error))
		input->retry_ns = note_failure(input, &error, now_ns);
	else if (input->needs_wake_key && now_ns >= input->wake_key_retry_ns &&
		 !wake_key_open(&input->wake_key, input->config, &error))
		input->wake_key_retry_ns = note_failure(input, &error, now_ns);
}

bool touch_input_adopt(struct touch_input *input, const struct calibration *calibration,
		       struct error *error)
{
	input->calibration = *calibration;
	input->calibrated = true;
	input->calibration_unread = false;
	return calibration_save(calibration, input->calibration_path.text, error) ||
	       FAIL(error, error->code, "the calibration is in force, but not saved: %s",
		    error->text);
}

const char *touch_input_problem(const struct touch_input *input)
{
	if (input->sampler.failures_in_a_row)
		return input->sampler.error_log.last.text;
	if (input->sampler.silent)
		return "the touch chip does not answer";
	if (input->filter.down && !input->screen.down &&
	    input->filter.last_ns - input->filter.first_ns >= STUCK_CONTACT_NS)
		return "something rests on the touchscreen, which can feel only one contact; check "
		       "that no case or bezel presses on it";
	return input->screen.device ? "" : input->error_log.last.text;
}

void touch_input_ensure_device(struct touch_input *input, uint64_t now_ns)
{
	struct placement placement = placement_of(input->config);
	struct placement whole = placement_of_whole_view(&placement);
	struct geometry likeliest;
	struct error ignored; /* only a crop can fail */

	if (!input->screen.device && geometry_init(&likeliest, &whole, placement_view_width(&whole),
						   placement_view_height(&whole), &ignored))
		touch_input_deliver(input, &(struct touch_event){ .action = TOUCH_NOTHING },
				    &likeliest, TOUCH_WITHHELD, now_ns);
}

void touch_input_stop(struct touch_input *input, uint64_t now_ns)
{
	input->needs_wake_key = false;
	touch_input_deliver(input, &(struct touch_event){ .action = TOUCH_UP }, NULL,
			    TOUCH_WITHHELD, now_ns);
}

bool touch_input_tap_wake_key(struct touch_input *input)
{
	return wake_key_tap(&input->wake_key);
}

void touch_input_describe(const struct touch_input *input, struct engine_status *status)
{
	status->polls_penirq = input->sampler.irq.must_be_polled;
	status->is_calibrated = input->calibrated;
	status->touch_errors = input->sampler.errors;
}

void touch_input_hand_over(struct touch_input *input, struct touch_handover *handover)
{
	handover->in_contact = input->filter.in_contact;
	if (input->config->simulate) /* its devices go with their simulator */
		return;
	touchscreen_move(&handover->screen, &input->screen);
	handover->wake_key = input->wake_key;
	input->wake_key.device = NULL;
}

void touch_input_take_over(struct touch_input *input, struct touch_handover *handover)
{
	input->held_over = handover->in_contact;
	if (input->config->simulate)
		return;
	touchscreen_move(&input->screen, &handover->screen);
	if (input->needs_wake_key) {
		input->wake_key.device = handover->wake_key.device;
		handover->wake_key.device = NULL;
	}
}

void touch_handover_finish(struct touch_handover *handover)
{
	touchscreen_close(&handover->screen);
	wake_key_close(&handover->wake_key);
}
