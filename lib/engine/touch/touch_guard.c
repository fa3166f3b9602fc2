#include "engine/touch/touch_guard.h"

/* Where the kernel scans out to the panel, the panel has the real screen, whatever is mirrored. */
static bool source_misleads(const struct scheduler *scheduler)
{
	const struct output *output = scheduler->display->output;

	return scheduler->mirror->state == SOURCE_MISLEADING && !(output && output->shows_source);
}

enum touch_access touch_guard_access(const struct touch_guard *guard)
{
	const struct scheduler *scheduler = guard->scheduler;
	const struct mirror *mirror = scheduler->mirror;

	if (!display_can_be_seen(scheduler->display) ||
	    builtin_screen_is_open(scheduler->builtin) || mirror->is_lost ||
	    mirror->state == SOURCE_BLANKED || source_misleads(scheduler) ||
	    !scheduler_panel_has_source(scheduler))
		return TOUCH_WITHHELD;
	/* The picture stands still for a moment, which is no reason to end a drag. */
	return scheduler->display->failures_in_a_row || !mirror->has_picture ? TOUCH_ONLY_HELD
									     : TOUCH_PASSED;
}

const char *touch_guard_problem(const struct touch_guard *guard)
{
	const struct scheduler *scheduler = guard->scheduler;

	return scheduler->display->config->touch.enabled && source_misleads(scheduler)
		       ? scheduler->mirror->why
		       : NULL;
}

/* It asks afresh, since the source may have blanked a moment ago. */
bool touch_guard_wake_source(struct touch_guard *guard, uint64_t now_ns)
{
	struct mirror *mirror = guard->scheduler->mirror;

	mirror_check_state(mirror, now_ns);

	bool is_blanked = mirror->state == SOURCE_BLANKED;
	bool tapped = (is_blanked || mirror->is_lost) && wake_key_tap(&guard->input->wake_key);

	return !is_blanked || mirror_unblank(mirror, now_ns) || tapped;
}

static void deliver(struct touch_guard *guard, const struct touch_event *event, uint64_t now_ns)
{
	const struct mirror *mirror = guard->scheduler->mirror;
	const struct geometry *geometry = mirror->frame.copy ? &mirror->frame.geometry : NULL;
	struct placement whole = placement_of_whole_view(&mirror->frame.placement);
	struct geometry likeliest;
	struct error ignored; /* only a crop can fail */

	/* The device must not wait for a compositor, since labwc exits where it finds none. */
	if (!geometry && mirror->is_lost && !guard->input->screen.device &&
	    geometry_init(&likeliest, &whole, placement_view_width(&whole),
			  placement_view_height(&whole), &ignored))
		geometry = &likeliest;
	touch_input_deliver(guard->input, event, geometry, touch_guard_access(guard), now_ns);
}

/* A drag loses its middle first, so that there is room for the landings and lifts. */
static void keep_waiting(struct touch_guard *guard, const struct touch_event *event)
{
	int count = guard->waiting_count;
	bool continues_drag = count > GUARD_EVENTS_MAX / 2 && event->action == TOUCH_MOVE &&
			      guard->waiting[count - 1].action == TOUCH_MOVE;

	if (event->action == TOUCH_DOWN)
		guard->all_could_be_seen = (!count || guard->all_could_be_seen) &&
					   touch_guard_access(guard) == TOUCH_PASSED;
	if (count == GUARD_EVENTS_MAX && !continues_drag)
		guard->all_could_be_seen = false; /* no hand does that, and a part would mislead */
	else
		guard->waiting[continues_drag ? count - 1 : guard->waiting_count++] = *event;
}

/* It counts only if it could be seen both when it was made and now. */
static void settle_press(struct touch_guard *guard, uint64_t now_ns)
{
	touch_guard_wake_source(guard, now_ns);
	for (int i = 0; guard->all_could_be_seen && i < guard->waiting_count; i++)
		deliver(guard, &guard->waiting[i], now_ns);
	guard->waiting_count = 0;
}

uint64_t touch_guard_pass(struct touch_guard *guard, const struct touch_event *event,
			  uint64_t now_ns)
{
	struct mirror *mirror = guard->scheduler->mirror;
	const char *why = touch_guard_problem(guard);

	if (why && why != guard->logged_why) {
		guard->logged_why = why;
		log_line(guard->input->log, LEVEL_WARNING, "%s", why);
	}
	/* The filter takes some 20 ms to make a press of it, by when the answer is usually there.
	 */
	if (guard->input->filter.in_contact && !guard->was_in_contact)
		mirror_ask_state(mirror, now_ns);
	guard->was_in_contact = guard->input->filter.in_contact;

	if (!guard->waiting_count && event->action != TOUCH_DOWN) {
		deliver(guard, event, now_ns);
		return NEVER_NS;
	}
	if (!guard->waiting_count)
		guard->press_deadline_ns = mirror_answer_deadline_ns(mirror);
	if (event->action != TOUCH_NOTHING)
		keep_waiting(guard, event);
	if (mirror_answer_deadline_ns(mirror) && now_ns < guard->press_deadline_ns)
		return guard->press_deadline_ns;
	settle_press(guard, now_ns);
	return NEVER_NS;
}
