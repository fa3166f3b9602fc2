#include "engine/mirror.h"

#include <poll.h>
#include <string.h>

#include "base/text.h"

/* A source that is being rewritten or replaced is back within this time, and needs no message. */
#define BLINK_NS (500 * NS_PER_MS)
#define STATE_INTERVAL_NS (200 * NS_PER_MS)
#define ASKING_INTERVAL_NS NS_PER_S
/* A compositor that takes longer is frozen, and has switched nothing off. */
#define ANSWER_NS (400 * NS_PER_MS)
#define MISSING_INTERVAL_NS (250 * NS_PER_MS)

/* A compositor sends its first frame in its fourth answer. */
enum { AWAITED_ANSWERS_MAX = 16 };

bool mirror_init(struct mirror *mirror, const struct config *config, struct os *os, struct log *log,
		 struct error *error)
{
	struct placement placement = placement_of(config);

	*mirror =
		(struct mirror){ .os = os,
				 .log = log,
				 .told_of_size = config->source.screen_size[0] != 0,
				 .timer.frame_interval_ns = NS_PER_S / (uint64_t)config->max_fps };
	frame_init(&mirror->frame, &placement);
	mirror->source = source_create(&config->source, os, log, error);
	mirror->keeps_asking =
		mirror->source && mirror->source->ops->ask && config->power.follow_blanking;
	return mirror->source != NULL;
}

void mirror_finish(struct mirror *mirror)
{
	if (mirror->source)
		mirror->source->ops->destroy(mirror->source);
	frame_finish(&mirror->frame);
}

static void poll_soon(struct mirror *mirror)
{
	mirror->next_poll_ns =
		min_u64(mirror->next_poll_ns, mirror->polled_ns + mirror->timer.frame_interval_ns);
}

void mirror_check_state(struct mirror *mirror, uint64_t now_ns)
{
	struct source *source = mirror->source;
	enum source_state before = mirror->state;

	if (!source->ops->state)
		return;
	mirror->why = NULL;
	mirror->state = source->ops->state(source, &mirror->why);
	mirror->checked_ns = now_ns;
	if (mirror->state == before)
		return;
	mirror->generation++;
	poll_soon(mirror);
	if (mirror->state == SOURCE_BLANKED)
		log_line(mirror->log, LEVEL_INFO, "the source is blanked%s%s",
			 mirror->why ? ": " : "", mirror->why ? mirror->why : "");
}

/* Beyond twice the size, a console's or a desktop's text can no longer be read. */
static void warn_if_too_large(struct mirror *mirror)
{
	const struct geometry *geometry = &mirror->frame.geometry;
	struct rect room = placement_inside_margins(&geometry->placement);

	/* A file has the size that the user gave it. */
	if (!mirror->source->ops->state || mirror->told_of_size ||
	    geometry->from.width <= 2 * geometry->to.width)
		return;
	mirror->told_of_size = true;
	log_line(mirror->log, LEVEL_WARNING,
		 "the source is %.1f times as wide as it is shown, so its text is hard to read and "
		 "every "
		 "frame is costly; give it a mode of %dx%d, as sudo panelctl setup does where "
		 "there is no "
		 "monitor, or show a part with source.crop",
		 (double)geometry->from.width / geometry->to.width, room.width, room.height);
}

static bool capture(struct mirror *mirror, const struct source_view *view, struct error *error)
{
	struct source *source = mirror->source;
	bool is_news = frame_is_new_mode(&mirror->frame, view) ||
		       strcmp(source->name, mirror->logged_name) != 0;

	/* First, since touch is served during the capture, and with the new geometry. */
	if (is_news || mirror->is_lost) {
		mirror->picture_generation = ++mirror->generation;
		mirror->checked_ns = NEVER_NS;
	}

	bool captured = frame_capture(&mirror->frame, view, error);
	struct rect to = mirror->frame.geometry.to;

	if (source->ops->release)
		source->ops->release(source);
	if (captured && (error_log_clear(&mirror->error_log) || is_news)) {
		log_line(mirror->log, LEVEL_INFO, "mirroring %s: %dx%d %s, shown as %dx%d",
			 source->name, view->width, view->height, pixel_format_name(&view->format),
			 to.width, to.height);
		text_copy(mirror->logged_name, sizeof(mirror->logged_name), source->name);
		warn_if_too_large(mirror);
	}
	return captured;
}

static void note_failure(struct mirror *mirror, uint64_t now_ns, bool may_be_last,
			 const struct error *error)
{
	if (mirror->has_picture || !mirror->lost_ns)
		mirror->lost_ns = now_ns;
	mirror->has_picture = false;
	mirror_check_state(mirror, now_ns);

	bool is_off = mirror->state == SOURCE_BLANKED;

	if (!is_off && !may_be_last && mirror->logged_name[0] &&
	    now_ns - mirror->lost_ns < BLINK_NS)
		return;
	mirror->is_lost = true;
	if (!is_off)
		error_log_report(&mirror->error_log, mirror->log, error);
	mirror->next_poll_ns = now_ns + MISSING_INTERVAL_NS;
}

void mirror_ask_state(struct mirror *mirror, uint64_t now_ns)
{
	if (!mirror->source->ops->ask)
		return;
	mirror->source->ops->ask(mirror->source);
	mirror->asked_ns = now_ns;
}

uint64_t mirror_answer_deadline_ns(const struct mirror *mirror)
{
	return mirror->source->is_asking ? mirror->asked_ns + ANSWER_NS : 0;
}

/* Returns when to do so again. */
static uint64_t keep_asking(struct mirror *mirror, uint64_t now_ns)
{
	if (!mirror->keeps_asking)
		return NEVER_NS;
	if (now_ns >= mirror->asked_ns + ASKING_INTERVAL_NS)
		mirror_ask_state(mirror, now_ns);
	return mirror->asked_ns + ASKING_INTERVAL_NS;
}

static bool has_flipped(struct mirror *mirror)
{
	unsigned before = mirror->flips;

	if (mirror->source->ops->count_flips)
		mirror->flips = mirror->source->ops->count_flips(mirror->source);
	return mirror->flips != before;
}

static enum source_result take_view(struct mirror *mirror, uint64_t now_ns)
{
	struct source_view view;
	struct error error;
	enum source_result result = mirror->source->ops->acquire(mirror->source, &view, &error);

	if (result == SOURCE_FAILED || (result == SOURCE_VIEW && !capture(mirror, &view, &error))) {
		/* Such a source does not offer the same view twice. */
		note_failure(mirror, now_ns,
			     result == SOURCE_VIEW && mirror->source->announces_changes, &error);
		return SOURCE_FAILED;
	}
	if (result == SOURCE_VIEW && mirror->frame.differed)
		mirror->changed_ns = now_ns;
	return result;
}

static bool poll_once(struct mirror *mirror, uint64_t now_ns)
{
	struct poll_timer *timer = &mirror->timer;
	bool was_flipping = poll_timer_is_flipping(timer);
	bool flipped = (was_flipping && has_flipped(mirror)) || timer->flip_is_pending;
	uint64_t generation_before = mirror->picture_generation;

	mirror->picture_generation = mirror->generation;
	mirror->polled_ns = now_ns;
	mirror->next_poll_ns = now_ns + timer->frame_interval_ns;

	enum source_result result = take_view(mirror, now_ns);
	bool changed = result == SOURCE_VIEW && mirror->frame.differed;

	if (changed && has_flipped(mirror)) {
		flipped = true;
		/* The program draws into the page that it has just left, which may be the one we
		 * read. */
		if (was_flipping)
			result = take_view(mirror, now_ns);
	}
	mirror->is_whole_frame = flipped && was_flipping;
	if (result != SOURCE_VIEW)
		poll_timer_note_poll(timer, now_ns, FOUND_NOTHING);
	else
		poll_timer_note_poll(timer, now_ns,
				     flipped   ? FOUND_FLIP
				     : changed ? FOUND_CHANGE
					       : FOUND_NOTHING);
	if (result == SOURCE_FAILED) {
		mirror->picture_generation = generation_before;
		return false;
	}

	mirror->has_picture |= result == SOURCE_VIEW;
	mirror->is_lost &= result != SOURCE_VIEW;
	if (result == SOURCE_VIEW && !mirror->source->is_asking)
		mirror->asked_ns = now_ns;
	if (mirror->source->announces_changes && result == SOURCE_NO_NEWS)
		mirror->next_poll_ns = keep_asking(mirror, now_ns);
	else if (!mirror->source->announces_changes && (result == SOURCE_VIEW || !flipped))
		mirror->next_poll_ns = poll_timer_next_poll_ns(timer);
	if (mirror->checked_ns == NEVER_NS || mirror->source->announces_changes ||
	    mirror->state != SOURCE_SHOWN || now_ns >= mirror->checked_ns + STATE_INTERVAL_NS)
		mirror_check_state(mirror, now_ns);
	if (mirror->picture_generation != mirror->generation)
		poll_soon(mirror);
	return mirror->has_picture && mirror->frame.changed;
}

bool mirror_poll(struct mirror *mirror, uint64_t now_ns)
{
	bool has_news = poll_once(mirror, now_ns);
	uint64_t end_ns = os_now_ns(mirror->os);
	/* The lesser of two, so that being preempted once does not count as a slow source. */
	uint64_t cost_ns = min_u64(end_ns - now_ns, mirror->poll_took_ns);

	mirror->poll_took_ns = end_ns - now_ns;
	mirror->timer.poll_cost_ns = cost_ns;
	/* However slow the source, finding nothing takes at most half of a core. */
	if (!mirror_found_change(mirror))
		mirror->next_poll_ns = max_u64(mirror->next_poll_ns, end_ns + cost_ns);
	return has_news;
}

void mirror_poll_at(struct mirror *mirror, uint64_t poll_ns)
{
	mirror->next_poll_ns = poll_ns;
}

void mirror_check_flip(struct mirror *mirror, uint64_t now_ns)
{
	struct poll_timer *timer = &mirror->timer;

	if (now_ns >= poll_timer_next_flip_check_ns(timer)) {
		poll_timer_note_flip_check(timer, now_ns, has_flipped(mirror));
		mirror->next_poll_ns =
			min_u64(mirror->next_poll_ns, poll_timer_next_poll_ns(timer));
	}
}

void mirror_render(struct mirror *mirror, struct picture *picture, bool whole)
{
	if (whole)
		frame_invalidate(&mirror->frame);
	frame_render(&mirror->frame, picture);
}

void mirror_set_yield_hook(struct mirror *mirror, struct yield_hook hook)
{
	mirror->frame.yield_hook = hook;
}

bool mirror_unblank(struct mirror *mirror, uint64_t now_ns)
{
	mirror->unblanking_until_ns = now_ns + UNBLANKING_NS;
	return mirror->source->ops->unblank && mirror->source->ops->unblank(mirror->source);
}

void mirror_wake(struct mirror *mirror, uint64_t now_ns)
{
	if (mirror->source->ops->wake && mirror->source->ops->wake(mirror->source))
		poll_soon(mirror);
	if (mirror->source->announces_changes)
		mirror_check_state(mirror, now_ns);
}

void mirror_await(struct mirror *mirror, int timeout_ms)
{
	struct pollfd wake = { .fd = mirror->os->wake_fd, .events = POLLIN };
	struct source *source = mirror->source;

	for (int i = 0; i < AWAITED_ANSWERS_MAX && source->ops->wake; i++)
		if (poll(&wake, 1, timeout_ms) <= 0 || source->ops->wake(source))
			return;
}

static void expect_change(struct mirror *mirror, uint64_t now_ns, bool at_once)
{
	poll_timer_expect_change(&mirror->timer, now_ns, at_once);
	if (!mirror->source->announces_changes)
		mirror->next_poll_ns =
			min_u64(mirror->next_poll_ns, poll_timer_next_poll_ns(&mirror->timer));
}

void mirror_expect_change(struct mirror *mirror, uint64_t now_ns)
{
	expect_change(mirror, now_ns, false);
}

void mirror_expect_answer(struct mirror *mirror, uint64_t now_ns)
{
	expect_change(mirror, now_ns, true);
}
