#include "engine/scheduler.h"

/* With motion = "fluid": the bus time for the most visible changes, before the source is read
 * again. */
#define ROUND_NS (24 * NS_PER_MS)

void scheduler_init(struct scheduler *scheduler, struct scheduler_parts parts)
{
	*scheduler = (struct scheduler){ .parts = parts, .frame_seen_ns = NEVER_NS };
	waiting_screen_init(&scheduler->waiting_screen, parts.config, parts.log);
}

void scheduler_count(struct scheduler *scheduler, struct counters *counters)
{
	if (scheduler->frame_seen_ns == NEVER_NS ||
	    display_is_sending_frame(scheduler->parts.display))
		return;
	counters->frames++;
	counters->latency_ns += counters->at_ns - scheduler->frame_seen_ns;
	scheduler->frame_seen_ns = NEVER_NS;
}

bool scheduler_awaits_settling(const struct scheduler *scheduler)
{
	return scheduler->settle_timer.waiting;
}

bool scheduler_holds_a_frame(const struct scheduler *scheduler)
{
	return scheduler->settle_timer.waiting || scheduler->has_plan ||
	       display_has_waiting_pixels(scheduler->parts.display);
}

/* The picture as it is now has been given to the display, or equals the last that was. */
static void note_sent(struct scheduler *scheduler)
{
	if (scheduler->content == CONTENT_SOURCE && scheduler->gain)
		touch_rule_note_source_sent(scheduler->parts.touch_rule,
					    mirror_picture_generation(scheduler->parts.mirror));
	else
		touch_rule_note_other_sent(scheduler->parts.touch_rule);
	if (display_has_caught_up(scheduler->parts.display))
		touch_rule_note_arrival(scheduler->parts.touch_rule);
}

/* Only a black that the source has drawn counts, and not one that paneld has. */
static void note_blackness(struct scheduler *scheduler, uint64_t now_ns)
{
	idle_note_black(scheduler->parts.idle,
			scheduler->parts.config->power.black_s &&
				scheduler->content == CONTENT_SOURCE && scheduler->gain &&
				!display_is_fed_by_kernel(scheduler->parts.display) &&
				picture_is_black(display_picture(scheduler->parts.display)),
			now_ns);
}

static uint64_t send_picture(struct scheduler *scheduler, uint64_t now_ns)
{
	uint64_t seen_ns = scheduler->settle_timer.waiting ? scheduler->settle_timer.since_ns
			   : scheduler->has_plan ? mirror_polled_ns(scheduler->parts.mirror)
						 : now_ns;

	scheduler->frame_seen_ns = scheduler->planned_ns > 0 ? seen_ns : NEVER_NS;
	scheduler->has_plan = false;
	note_blackness(scheduler, now_ns);
	display_commit(scheduler->parts.display);

	uint64_t free_ns = display_free_ns(scheduler->parts.display);

	settle_timer_note_sent(&scheduler->settle_timer, now_ns,
			       free_ns == NEVER_NS ? scheduler->planned_ns : free_ns - now_ns);
	note_sent(scheduler);
	return now_ns;
}

static uint64_t step_builtin(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	if (!needed && !builtin_screen_is_redrawn(scheduler->parts.builtin) &&
	    !scheduler_holds_a_frame(scheduler))
		return NEVER_NS;
	scheduler->content = CONTENT_BUILTIN;
	builtin_screen_render(scheduler->parts.builtin, display_picture(scheduler->parts.display));
	scheduler->planned_ns = display_plan(scheduler->parts.display, 0).bus_ns;
	return send_picture(scheduler, now_ns);
}

static bool poll_source(struct scheduler *scheduler, uint64_t now_ns)
{
	bool has_news = mirror_poll(scheduler->parts.mirror, now_ns);

	if (mirror_found_change(scheduler->parts.mirror))
		idle_note_picture(scheduler->parts.idle, os_now_ns(scheduler->parts.os));
	return has_news;
}

static uint64_t poll_slowly(struct scheduler *scheduler, uint64_t now_ns)
{
	if (now_ns >= mirror_next_slow_poll_ns(scheduler->parts.mirror, now_ns))
		poll_source(scheduler, now_ns);
	return mirror_next_slow_poll_ns(scheduler->parts.mirror, now_ns);
}

/* The kernel shows the source by itself. */
static uint64_t step_system_scanout(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	const struct config *config = scheduler->parts.config;

	scheduler->content = CONTENT_SOURCE;
	if (needed) {
		scheduler->planned_ns = display_plan(scheduler->parts.display, 0).bus_ns;
		return send_picture(scheduler, now_ns);
	}
	if (!config->touch.enabled && !idle_watches_picture(scheduler->parts.idle) &&
	    !(config->power.follow_blanking && mirror_source_has_state(scheduler->parts.mirror)))
		return NEVER_NS;

	uint64_t next_ns = poll_slowly(scheduler, now_ns);

	note_sent(scheduler);
	return next_ns;
}

/* Returns whether the picture has changed. What a lost source last showed would only mislead. */
static bool update_picture(struct scheduler *scheduler, bool has_news, bool needed)
{
	struct picture *picture = display_picture(scheduler->parts.display);
	struct mirror *mirror = scheduler->parts.mirror;
	enum picture_content before = scheduler->content;

	if (mirror_has_picture(mirror)) {
		scheduler->content = CONTENT_SOURCE;
		if (before == CONTENT_SOURCE && !has_news && !needed)
			return false;
		mirror_render(mirror, picture, before != CONTENT_SOURCE);
		return true;
	}
	if (before == CONTENT_SOURCE && !mirror_is_lost(mirror))
		return false;
	if (mirror_state(mirror) == SOURCE_BLANKED) {
		scheduler->content = CONTENT_BLACK;
		if (before != CONTENT_BLACK)
			picture_clear(picture);
		return before != CONTENT_BLACK;
	}

	struct wait wait = { mirror_problem(mirror), !mirror_geometry(mirror),
			     mirror_waited_ns(mirror) };

	if (before == CONTENT_WAITING_SCREEN && !needed &&
	    waiting_screen_is_current(&scheduler->waiting_screen, wait))
		return false;
	scheduler->content = CONTENT_WAITING_SCREEN;
	waiting_screen_draw(&scheduler->waiting_screen, wait, picture);
	return true;
}

/* A plan that is ready before the display waits for it. */
static uint64_t send_when_free(struct scheduler *scheduler, uint64_t now_ns)
{
	if (display_takes_frame(scheduler->parts.display))
		return send_picture(scheduler, now_ns);
	scheduler->has_plan = true;
	return NEVER_NS;
}

/* A round that is shorter than its preparation would leave the wire idle, and the core full. */
static uint64_t round_ns(const struct scheduler *scheduler)
{
	/* Touch waits for every pixel of a new generation, so that goes in one frame. */
	if (scheduler->content != CONTENT_SOURCE ||
	    !touch_rule_has_sent(scheduler->parts.touch_rule,
				 mirror_picture_generation(scheduler->parts.mirror)))
		return 0;
	return max_u64(ROUND_NS, scheduler->lead_ns * 3 / 2);
}

static uint64_t prepare_frame(struct scheduler *scheduler, bool needed, bool may_poll,
			      uint64_t now_ns)
{
	struct display *display = scheduler->parts.display;
	struct mirror *mirror = scheduler->parts.mirror;
	enum picture_content before = scheduler->content;
	bool changed =
		update_picture(scheduler, may_poll && poll_source(scheduler, now_ns), needed);

	needed |= scheduler->content != before;
	if (!changed && !needed && !display_has_waiting_pixels(display)) {
		if (scheduler->settle_timer.waiting)
			return send_when_free(scheduler, now_ns);
		note_sent(scheduler);
		return mirror_next_poll_ns(mirror);
	}

	struct output_plan plan = display_plan(display, needed ? 0 : round_ns(scheduler));
	uint64_t took_ns = os_now_ns(scheduler->parts.os) - now_ns;
	bool may_settle =
		changed && !needed && !plan.is_partial && mirror_may_be_half_drawn(mirror);
	uint64_t wait_ns =
		may_settle ? settle_timer_wait_ns(&scheduler->settle_timer, now_ns, plan.bus_ns)
			   : 0;

	scheduler->planned_ns = plan.bus_ns;
	/* Being preempted once must not make the next frames stale. */
	scheduler->lead_ns =
		(3 * scheduler->lead_ns + min_u64(took_ns, 2 * scheduler->lead_ns + NS_PER_MS)) / 4;
	if (!wait_ns)
		return send_when_free(scheduler, now_ns);
	/* The time that the plan took has been a wait too. */
	mirror_poll_at(mirror, now_ns + wait_ns);
	return now_ns + wait_ns;
}

static uint64_t step_mirror(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	struct mirror *mirror = scheduler->parts.mirror;
	uint64_t free_ns = display_free_ns(scheduler->parts.display);

	if (scheduler->has_plan && !needed) {
		uint64_t next_ns = send_when_free(scheduler, now_ns);

		mirror_check_flip(mirror, now_ns);
		return min_u64(next_ns, mirror_next_flip_check_ns(mirror));
	}
	scheduler->has_plan = false;
	mirror_check_flip(mirror, now_ns);

	uint64_t lead_ns = scheduler->lead_ns + scheduler->lead_ns / 8;
	uint64_t due_ns = free_ns - min_u64(lead_ns, free_ns),
		 poll_ns = mirror_next_poll_ns(mirror);
	bool is_urgent = needed || scheduler->content == CONTENT_BUILTIN;

	if (!display_has_waiting_pixels(scheduler->parts.display))
		due_ns = max_u64(due_ns, poll_ns);
	if (!is_urgent && now_ns < due_ns)
		return min_u64(due_ns, mirror_next_flip_check_ns(mirror));

	uint64_t next_ns = prepare_frame(scheduler, needed, is_urgent || now_ns >= poll_ns, now_ns);

	return min_u64(next_ns, mirror_next_flip_check_ns(mirror));
}

uint64_t scheduler_step(struct scheduler *scheduler, uint64_t now_ns)
{
	struct display *display = scheduler->parts.display;
	bool needed = display_needs_frame(display);

	if (display_has_overwritten_picture(display)) {
		scheduler->content = CONTENT_BLACK;
		note_sent(scheduler);
	}
	if (display_has_caught_up(display))
		touch_rule_note_arrival(scheduler->parts.touch_rule);
	if (display_is_asleep(display) && (idle_watches_picture(scheduler->parts.idle) ||
					   mirror_state(scheduler->parts.mirror) == SOURCE_BLANKED))
		return poll_slowly(scheduler, now_ns);
	if (!display_takes_frame(display))
		return display_free_ns(display) != NEVER_NS &&
				       scheduler->content == CONTENT_SOURCE &&
				       !builtin_screen_is_open(scheduler->parts.builtin)
			       ? step_mirror(scheduler, false, now_ns)
			       : NEVER_NS;

	/* A plan that is ready was drawn with the old gain. */
	needed |= scheduler->gain != display_picture(display)->gain;
	scheduler->gain = display_picture(display)->gain;
	if (display_is_fed_by_kernel(display))
		return step_system_scanout(scheduler, needed, now_ns);
	return builtin_screen_is_open(scheduler->parts.builtin)
		       ? step_builtin(scheduler, needed, now_ns)
		       : step_mirror(scheduler, needed, now_ns);
}
