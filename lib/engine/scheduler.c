#include "engine/scheduler.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "engine/screens/patterns.h"

/* Where nothing is drawn, the source is polled only for its size and for signs of life. */
#define SLOW_POLL_INTERVAL_NS (250 * NS_PER_MS)
/* A desktop that restarts, or a board that boots, needs no explaining. */
#define WAITING_SCREEN_AFTER_NS (4 * NS_PER_S)
/* While a blanked source is expected back. */
#define UNBLANKING_POLL_INTERVAL_NS (40 * NS_PER_MS)

void scheduler_init(struct scheduler *scheduler, struct display *display, struct mirror *mirror,
		    struct builtin_screen *builtin, struct idle *idle)
{
	*scheduler = (struct scheduler){ .display = display,
					 .mirror = mirror,
					 .builtin = builtin,
					 .idle = idle,
					 .sent_poll_ns = NEVER_NS,
					 .shown_poll_ns = NEVER_NS,
					 .frame_seen_ns = NEVER_NS };
}

void scheduler_count(struct scheduler *scheduler, struct counters *counters)
{
	enum display_state state = scheduler->display->state;

	if (scheduler->frame_seen_ns == NEVER_NS || state == DISPLAY_PAINTING ||
	    state == DISPLAY_FIRST_FRAME)
		return;
	counters->frames++;
	counters->latency_ns += counters->at_ns - scheduler->frame_seen_ns;
	scheduler->frame_seen_ns = NEVER_NS;
}

bool scheduler_panel_has_source(const struct scheduler *scheduler)
{
	return scheduler->shown_poll_ns != NEVER_NS &&
	       scheduler->shown_poll_ns >= scheduler->mirror->valid_from_ns;
}

bool scheduler_awaits_settling(const struct scheduler *scheduler)
{
	return scheduler->settle_timer.waiting;
}

bool scheduler_holds_a_frame(const struct scheduler *scheduler)
{
	return scheduler->settle_timer.waiting || scheduler->has_plan;
}

static uint64_t send_picture(struct scheduler *scheduler, uint64_t now_ns)
{
	uint64_t seen_ns = scheduler->settle_timer.waiting ? scheduler->settle_timer.since_ns
			   : scheduler->has_plan	   ? scheduler->mirror->polled_ns
							   : now_ns;

	scheduler->frame_seen_ns = scheduler->planned_ns > 0 ? seen_ns : NEVER_NS;
	scheduler->has_plan = false;
	display_commit(scheduler->display);

	uint64_t free_ns = display_free_ns(scheduler->display);

	settle_timer_note_sent(&scheduler->settle_timer, now_ns,
			       free_ns == NEVER_NS ? scheduler->planned_ns : free_ns - now_ns);
	scheduler->sent_poll_ns =
		scheduler->content == CONTENT_SOURCE ? scheduler->mirror->polled_ns : NEVER_NS;
	if (scheduler->content != CONTENT_SOURCE)
		scheduler->shown_poll_ns = NEVER_NS;
	return now_ns;
}

static uint64_t step_builtin(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	if (!needed && !scheduler->builtin->redrawn && !scheduler_holds_a_frame(scheduler))
		return NEVER_NS;
	scheduler->content = CONTENT_BUILTIN;
	builtin_screen_render(scheduler->builtin, &scheduler->display->picture);
	scheduler->planned_ns = display_plan(scheduler->display);
	return send_picture(scheduler, now_ns);
}

static bool poll_source(struct scheduler *scheduler, uint64_t now_ns)
{
	bool has_news = mirror_poll(scheduler->mirror, now_ns);
	uint64_t end_ns = os_now_ns(scheduler->display->os);
	/* The lesser of two, so that being preempted once does not count as a slow source. */
	uint64_t rest_ns = min_u64(end_ns - now_ns, scheduler->poll_took_ns);

	scheduler->poll_took_ns = end_ns - now_ns;
	scheduler->mirror->timer.poll_cost_ns = rest_ns;
	if (scheduler->mirror->changed_ns == now_ns)
		idle_note_picture(scheduler->idle, end_ns);
	else /* however slow the source, finding nothing takes at most half of a core */
		scheduler->mirror->next_poll_ns =
			max_u64(scheduler->mirror->next_poll_ns, end_ns + rest_ns);
	return has_news;
}

static uint64_t poll_slowly(struct scheduler *scheduler, uint64_t now_ns)
{
	const struct mirror *mirror = scheduler->mirror;
	uint64_t interval_ns =
		mirror->state == SOURCE_BLANKED && now_ns < mirror->unblanking_until_ns
			? UNBLANKING_POLL_INTERVAL_NS
			: SLOW_POLL_INTERVAL_NS;

	if (now_ns >= mirror->polled_ns + interval_ns)
		poll_source(scheduler, now_ns);
	return mirror->polled_ns + interval_ns;
}

/* The kernel shows the source by itself. */
static uint64_t step_system_scanout(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	const struct config *config = scheduler->display->config;

	scheduler->content = CONTENT_SOURCE;
	if (needed) {
		scheduler->planned_ns = display_plan(scheduler->display);
		return send_picture(scheduler, now_ns);
	}
	if (!config->touch.enabled && !idle_watches_picture(scheduler->idle) &&
	    !(config->power.follow_blanking && scheduler->mirror->source->ops->state))
		return NEVER_NS;

	uint64_t next_ns = poll_slowly(scheduler, now_ns);

	scheduler->sent_poll_ns = scheduler->shown_poll_ns = scheduler->mirror->polled_ns;
	return next_ns;
}

/* Returns whether the picture has changed. With no memory for it, the panel stays black. */
static bool explain_wait(struct scheduler *scheduler)
{
	const struct error *problem = &scheduler->mirror->error_log.last;
	struct placement placement = placement_of(scheduler->display->config);
	struct builtin_screen screen = { 0 };
	char host[HOST_NAME_MAX + 1] = "";
	struct error ignored;

	if ((scheduler->content == CONTENT_WAITING_SCREEN &&
	     strcmp(problem->text, scheduler->explained.text) == 0) ||
	    !builtin_screen_open(&screen, &placement, &ignored))
		return false;
	gethostname(host, sizeof(host) - 1);
	draw_waiting_screen(&screen.canvas, host, problem->text);
	builtin_screen_render(&screen, &scheduler->display->picture);
	builtin_screen_close(&screen);
	scheduler->content = CONTENT_WAITING_SCREEN;
	scheduler->explained = *problem;
	return true;
}

/* Returns whether the picture has changed. What a lost source last showed would only mislead. */
static bool update_picture(struct scheduler *scheduler, bool has_news)
{
	struct picture *picture = &scheduler->display->picture;
	struct mirror *mirror = scheduler->mirror;
	enum picture_content before = scheduler->content;

	if (mirror->has_picture) {
		scheduler->content = CONTENT_SOURCE;
		if (before != CONTENT_SOURCE)
			frame_invalidate(&mirror->frame);
		else if (!has_news)
			return false;
		mirror_render(mirror, picture);
		return true;
	}
	if (scheduler->display->config->source.waiting_screen && mirror->error_log.last.text[0] &&
	    mirror->state != SOURCE_BLANKED &&
	    mirror->polled_ns >= mirror->lost_ns + WAITING_SCREEN_AFTER_NS &&
	    explain_wait(scheduler))
		return true;
	if (before == CONTENT_BLACK ||
	    (before == CONTENT_WAITING_SCREEN && mirror->state != SOURCE_BLANKED) ||
	    (before == CONTENT_SOURCE && !mirror->is_lost))
		return false;
	scheduler->content = CONTENT_BLACK;
	picture_clear(picture);
	return true;
}

/* A plan that is ready before the display waits for it. */
static uint64_t send_when_free(struct scheduler *scheduler, uint64_t now_ns)
{
	if (display_takes_frame(scheduler->display))
		return send_picture(scheduler, now_ns);
	scheduler->has_plan = true;
	return NEVER_NS;
}

static uint64_t prepare_frame(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	struct mirror *mirror = scheduler->mirror;
	enum picture_content before = scheduler->content;
	bool changed = update_picture(scheduler, poll_source(scheduler, now_ns));

	needed |= scheduler->content != before;
	if (!changed && !needed) {
		if (scheduler->settle_timer.waiting)
			return send_when_free(scheduler, now_ns);
		if (mirror->has_picture)
			scheduler->sent_poll_ns = now_ns;
		if (display_takes_frame(scheduler->display))
			scheduler->shown_poll_ns = scheduler->sent_poll_ns;
		return mirror->next_poll_ns;
	}
	scheduler->planned_ns = display_plan(scheduler->display);

	uint64_t took_ns = os_now_ns(scheduler->display->os) - now_ns;
	bool is_whole = needed || !mirror->has_picture || mirror->source->announces_changes ||
			mirror->is_whole_frame;
	uint64_t wait_ns = is_whole ? 0
				    : settle_timer_wait_ns(&scheduler->settle_timer, now_ns,
							   scheduler->planned_ns);

	/* Being preempted once must not make the next frames stale. */
	scheduler->lead_ns =
		(3 * scheduler->lead_ns + min_u64(took_ns, 2 * scheduler->lead_ns + NS_PER_MS)) / 4;
	if (!wait_ns)
		return send_when_free(scheduler, now_ns);
	/* The time that the plan took has been a wait too. */
	mirror->next_poll_ns = now_ns + wait_ns;
	return mirror->next_poll_ns;
}

static uint64_t step_mirror(struct scheduler *scheduler, bool needed, uint64_t now_ns)
{
	struct mirror *mirror = scheduler->mirror;
	uint64_t free_ns = display_free_ns(scheduler->display);

	if (scheduler->has_plan && !needed)
		return min_u64(send_when_free(scheduler, now_ns),
			       mirror_check_flip(mirror, now_ns));
	scheduler->has_plan = false;

	uint64_t flip_check_ns = mirror_check_flip(mirror, now_ns);
	uint64_t lead_ns = scheduler->lead_ns + scheduler->lead_ns / 8;
	uint64_t due_ns = max_u64(mirror->next_poll_ns, free_ns - min_u64(lead_ns, free_ns));

	if (!needed && scheduler->content != CONTENT_BUILTIN && now_ns < due_ns)
		return min_u64(due_ns, flip_check_ns);

	uint64_t next_ns = prepare_frame(scheduler, needed, now_ns);

	return min_u64(next_ns, poll_timer_next_flip_check_ns(&mirror->timer));
}

uint64_t scheduler_step(struct scheduler *scheduler, uint64_t now_ns)
{
	struct display *display = scheduler->display;
	bool needed = display->state == DISPLAY_AWAITING_FRAME || display->was_blanked;

	if (display->was_blanked) {
		scheduler->content = CONTENT_BLACK;
		scheduler->sent_poll_ns = scheduler->shown_poll_ns = NEVER_NS;
	}
	if (display->state == DISPLAY_ON || display->state == DISPLAY_REFRESHING)
		scheduler->shown_poll_ns = scheduler->sent_poll_ns;
	if (display->state == DISPLAY_ASLEEP &&
	    (idle_watches_picture(scheduler->idle) || scheduler->mirror->state == SOURCE_BLANKED))
		return poll_slowly(scheduler, now_ns);
	if (!display_takes_frame(display))
		return display_free_ns(display) != NEVER_NS &&
				       scheduler->content == CONTENT_SOURCE &&
				       !builtin_screen_is_open(scheduler->builtin)
			       ? step_mirror(scheduler, false, now_ns)
			       : NEVER_NS;

	display->was_blanked = false;
	if (display->output->shows_source)
		return step_system_scanout(scheduler, needed, now_ns);
	return builtin_screen_is_open(scheduler->builtin) ? step_builtin(scheduler, needed, now_ns)
							  : step_mirror(scheduler, needed, now_ns);
}
