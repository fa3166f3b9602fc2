#include "engine/touch/touch_guard.h"

static struct touch_facts gather_facts(const struct touch_guard *guard)
{
	return (struct touch_facts){
		.panel_is_on = display_is_on(guard->display),
		.backlight_is_on = display_backlight_is_on(guard->display),
		.panel_has_lost_picture = display_has_lost_picture(guard->display),
		.transfers_fail = display_is_failing(guard->display),
		.shows_builtin_screen = builtin_screen_is_open(guard->builtin),
		.kernel_feeds_panel = display_is_fed_by_kernel(guard->display),
		.source_is_lost = mirror_is_lost(guard->mirror),
		.last_poll_failed = !mirror_has_picture(guard->mirror),
		.source_state = mirror_state(guard->mirror),
		.source_generation = mirror_generation(guard->mirror),
	};
}

static enum touch_verdict judge(const struct touch_guard *guard)
{
	struct touch_facts facts = gather_facts(guard);

	return touch_rule_judge(guard->rule, &facts);
}

enum touch_access touch_guard_access(const struct touch_guard *guard)
{
	return touch_rule_access(judge(guard));
}

/* What the user has asked for is no problem until it has cost a press. */
const char *touch_guard_problem(const struct touch_guard *guard)
{
	struct touch_facts facts = gather_facts(guard);

	if (touch_rule_source_misleads(&facts))
		return mirror_state_reason(guard->mirror);
	if (guard->source_stays_blanked)
		return "the screen is blanked, and a press has not woken it; wake it with a key, "
		       "or "
		       "switch its blanking off";
	if (guard->press_verdict != judge(guard))
		return NULL;
	if (guard->press_verdict == VERDICT_BACKLIGHT_OFF)
		return "touch is held back while the backlight is off; raise it with panelctl "
		       "brightness 100";
	if (guard->press_verdict == VERDICT_BUILTIN_SCREEN && !guard->calibration->active)
		return "touch is held back while the test pattern is shown; end it with panelctl "
		       "pattern off";
	return NULL;
}

/* It asks afresh, since the source may have blanked a moment ago. */
bool touch_guard_wake_source(struct touch_guard *guard, uint64_t now_ns)
{
	struct mirror *mirror = guard->mirror;

	mirror_check_state(mirror, now_ns);

	bool is_blanked = mirror_state(mirror) == SOURCE_BLANKED;
	bool tapped =
		(is_blanked || mirror_is_lost(mirror)) && touch_input_tap_wake_key(guard->input);

	return !is_blanked || mirror_unblank(mirror, now_ns) || tapped;
}

static void deliver(struct touch_guard *guard, const struct touch_event *event, bool may_press,
		    uint64_t now_ns)
{
	enum touch_access access = touch_guard_access(guard);

	/* The device must not wait for a compositor, since labwc exits where it finds none. */
	if (!mirror_geometry(guard->mirror) && mirror_is_lost(guard->mirror))
		touch_input_ensure_device(guard->input, now_ns);
	touch_input_deliver(guard->input, event, mirror_geometry(guard->mirror),
			    access == TOUCH_PASSED && !may_press ? TOUCH_ONLY_HELD : access,
			    now_ns);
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
	if (count < GUARD_EVENTS_MAX && !continues_drag)
		guard->waiting_count++;
	guard->waiting[guard->waiting_count - 1] = *event;
}

/*
 * It counts only if it could be seen both when it was made and now. If not, the fingers that were
 * down before it still move and lift.
 */
static void settle_press(struct touch_guard *guard, uint64_t now_ns)
{
	touch_guard_wake_source(guard, now_ns);
	for (int i = 0; i < guard->waiting_count; i++)
		deliver(guard, &guard->waiting[i], guard->all_could_be_seen, now_ns);
	guard->waiting_count = 0;
	guard->press_verdict = judge(guard);
	if (!guard->woken_ns && mirror_state(guard->mirror) == SOURCE_BLANKED)
		guard->woken_ns = now_ns;
}

static void log_problem(struct touch_guard *guard, uint64_t now_ns)
{
	if (mirror_state(guard->mirror) != SOURCE_BLANKED)
		guard->woken_ns = 0;
	guard->source_stays_blanked = guard->woken_ns && now_ns >= guard->woken_ns + UNBLANKING_NS;

	const char *problem = touch_guard_problem(guard);

	if (guard->press_verdict != judge(guard))
		guard->press_verdict = VERDICT_SEEN;
	if (problem && problem != guard->logged_problem) {
		guard->logged_problem = problem;
		log_line(guard->log, LEVEL_WARNING, "%s", problem);
	}
}

uint64_t touch_guard_pass(struct touch_guard *guard, const struct touch_event *event,
			  uint64_t now_ns)
{
	struct mirror *mirror = guard->mirror;

	log_problem(guard, now_ns);
	/* The filter takes some 20 ms to make a press, by when the answer is usually there. */
	if (event->begins_contact)
		mirror_ask_state(mirror, now_ns);

	if (!guard->waiting_count && event->action != TOUCH_DOWN) {
		deliver(guard, event, true, now_ns);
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
