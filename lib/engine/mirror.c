#include "engine/mirror.h"

#include <poll.h>
#include <string.h>

#include "base/text.h"

/* The full rate is kept this long after a change; then the source is looked at less often. */
#define LIVELY_NS (3 * NS_PER_S)
#define STILL_INTERVAL_NS (56 * NS_PER_MS)
/* A source that is being rewritten or replaced is back within this time, and needs no message. */
#define BLINK_NS (500 * NS_PER_MS)
#define STATE_INTERVAL_NS (200 * NS_PER_MS)
#define MISSING_INTERVAL_NS (250 * NS_PER_MS)

/* A compositor sends its first frame in its fourth answer. */
enum { AWAITED_ANSWERS_MAX = 16 };

bool mirror_init(struct mirror *mirror, const struct config *config, struct os *os, struct log *log,
		 struct error *error)
{
	struct placement placement = placement_of(config);

	*mirror = (struct mirror){ .log = log,
				   .frame_interval_ns = NS_PER_S / (uint64_t)config->max_fps };
	frame_init(&mirror->frame, &placement);
	mirror->source = source_create(&config->source, os, log, error);
	return mirror->source != NULL;
}

void mirror_finish(struct mirror *mirror)
{
	if (mirror->source)
		mirror->source->ops->destroy(mirror->source);
	frame_finish(&mirror->frame);
}

static void look_soon(struct mirror *mirror)
{
	mirror->next_look_ns =
		min_u64(mirror->next_look_ns, mirror->looked_ns + mirror->frame_interval_ns);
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
	mirror->valid_from_ns = now_ns + 1;
	look_soon(mirror);
	if (mirror->state == SOURCE_BLANKED)
		log_line(mirror->log, LEVEL_INFO, "the source is blanked%s%s",
			 mirror->why ? ": " : "", mirror->why ? mirror->why : "");
}

static bool capture(struct mirror *mirror, const struct source_view *view, struct error *error)
{
	struct source *source = mirror->source;
	bool is_news = frame_is_new_mode(&mirror->frame, view) ||
		       strcmp(source->name, mirror->logged_name) != 0;
	bool captured = frame_capture(&mirror->frame, view, error);
	struct rect to = mirror->frame.geometry.to;

	if (source->ops->release)
		source->ops->release(source);
	if (is_news || mirror->is_lost) {
		mirror->valid_from_ns = max_u64(mirror->valid_from_ns, mirror->looked_ns);
		mirror->checked_ns = NEVER_NS;
	}
	if (captured && (trouble_clear(&mirror->trouble) || is_news)) {
		log_line(mirror->log, LEVEL_INFO, "mirroring %s: %dx%d %s, shown as %dx%d",
			 source->name, view->width, view->height, pixel_format_name(&view->format),
			 to.width, to.height);
		text_copy(mirror->logged_name, sizeof(mirror->logged_name), source->name);
	}
	return captured;
}

static void note_failure(struct mirror *mirror, uint64_t now_ns, bool may_be_last,
			 const struct error *error)
{
	if (mirror->has_picture)
		mirror->lost_ns = now_ns;
	mirror->has_picture = false;
	mirror_check_state(mirror, now_ns);

	bool is_off = mirror->state == SOURCE_BLANKED;

	if (!is_off && !may_be_last && mirror->logged_name[0] &&
	    now_ns - mirror->lost_ns < BLINK_NS)
		return;
	mirror->is_lost = true;
	if (!is_off)
		trouble_report(&mirror->trouble, mirror->log, error);
	mirror->next_look_ns = now_ns + MISSING_INTERVAL_NS;
}

bool mirror_look(struct mirror *mirror, uint64_t now_ns)
{
	struct source_view view;
	struct error error;
	enum source_result result = mirror->source->ops->acquire(mirror->source, &view, &error);

	mirror->looked_ns = now_ns;
	mirror->next_look_ns = now_ns + mirror->frame_interval_ns;
	if (result == SOURCE_FAILED || (result == SOURCE_VIEW && !capture(mirror, &view, &error))) {
		/* Such a source does not offer the same view twice. */
		note_failure(mirror, now_ns,
			     result == SOURCE_VIEW && mirror->source->announces_changes, &error);
		return false;
	}
	mirror->has_picture |= result == SOURCE_VIEW;
	mirror->is_lost &= result != SOURCE_VIEW;
	if (result == SOURCE_VIEW && mirror->frame.differed) {
		mirror->changed_ns = now_ns;
		mirror->lively_until_ns = now_ns + LIVELY_NS;
	}
	if (now_ns >= mirror->lively_until_ns)
		mirror->next_look_ns = max_u64(mirror->next_look_ns, now_ns + STILL_INTERVAL_NS);
	if (result == SOURCE_NO_NEWS && mirror->source->announces_changes)
		mirror->next_look_ns = NEVER_NS;
	if (mirror->checked_ns == NEVER_NS || mirror->state != SOURCE_SHOWN ||
	    now_ns >= mirror->checked_ns + STATE_INTERVAL_NS)
		mirror_check_state(mirror, now_ns);
	if (now_ns < mirror->valid_from_ns)
		look_soon(mirror);
	return mirror->has_picture && mirror->frame.changed;
}

void mirror_render(struct mirror *mirror, struct picture *picture)
{
	frame_render(&mirror->frame, picture);
}

void mirror_unblank(struct mirror *mirror, uint64_t now_ns)
{
	mirror->unblanking_until_ns = now_ns + LIVELY_NS;
	if (mirror->source->ops->unblank)
		mirror->source->ops->unblank(mirror->source);
}

void mirror_wake(struct mirror *mirror, uint64_t now_ns)
{
	if (mirror->source->ops->wake && mirror->source->ops->wake(mirror->source))
		look_soon(mirror);
	if (mirror->source->announces_changes)
		mirror_check_state(mirror, now_ns);
}

void mirror_await(struct mirror *mirror, struct os *os, int timeout_ms)
{
	struct pollfd wake = { .fd = os->wake_fd, .events = POLLIN };
	struct source *source = mirror->source;

	for (int i = 0; i < AWAITED_ANSWERS_MAX && source->ops->wake; i++)
		if (poll(&wake, 1, timeout_ms) <= 0 || source->ops->wake(source))
			return;
}

void mirror_liven(struct mirror *mirror, uint64_t now_ns)
{
	mirror->lively_until_ns = now_ns + LIVELY_NS;
	if (!mirror->source->announces_changes)
		look_soon(mirror);
}
