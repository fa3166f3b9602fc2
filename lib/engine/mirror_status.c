/* What the mirror tells of the source. Nothing here changes it. */
#include "engine/mirror.h"

#define SLOW_POLL_INTERVAL_NS (250 * NS_PER_MS)
/* While a blanked source is expected back. */
#define UNBLANKING_POLL_INTERVAL_NS (40 * NS_PER_MS)

uint64_t mirror_polled_ns(const struct mirror *mirror)
{
	return mirror->polled_ns;
}

uint64_t mirror_next_poll_ns(const struct mirror *mirror)
{
	return mirror->next_poll_ns;
}

uint64_t mirror_next_slow_poll_ns(const struct mirror *mirror, uint64_t now_ns)
{
	bool is_unblanking =
		mirror->state == SOURCE_BLANKED && now_ns < mirror->unblanking_until_ns;

	return mirror->polled_ns +
	       (is_unblanking ? UNBLANKING_POLL_INTERVAL_NS : SLOW_POLL_INTERVAL_NS);
}

uint64_t mirror_next_flip_check_ns(const struct mirror *mirror)
{
	return poll_timer_next_flip_check_ns(&mirror->timer);
}

bool mirror_has_picture(const struct mirror *mirror)
{
	return mirror->has_picture;
}

bool mirror_found_change(const struct mirror *mirror)
{
	return mirror->changed_ns == mirror->polled_ns;
}

bool mirror_may_be_half_drawn(const struct mirror *mirror)
{
	return mirror->has_picture && !mirror->source->announces_changes && !mirror->is_whole_frame;
}

bool mirror_is_lost(const struct mirror *mirror)
{
	return mirror->is_lost;
}

const struct error *mirror_problem(const struct mirror *mirror)
{
	return &mirror->error_log.last;
}

uint64_t mirror_waited_ns(const struct mirror *mirror)
{
	return mirror->polled_ns - mirror->lost_ns;
}

bool mirror_source_has_state(const struct mirror *mirror)
{
	return mirror->source->ops->state != NULL;
}

enum source_state mirror_state(const struct mirror *mirror)
{
	return mirror->state;
}

const char *mirror_state_reason(const struct mirror *mirror)
{
	return mirror->why;
}

uint64_t mirror_generation(const struct mirror *mirror)
{
	return mirror->generation;
}

uint64_t mirror_picture_generation(const struct mirror *mirror)
{
	return mirror->picture_generation;
}

const struct geometry *mirror_geometry(const struct mirror *mirror)
{
	return mirror->frame.copy ? &mirror->frame.geometry : NULL;
}

void mirror_describe(const struct mirror *mirror, struct engine_status *status)
{
	status->source_is_blanked = mirror->state == SOURCE_BLANKED;
	status->polled_ns = mirror->polled_ns;
	status->source_name = mirror->has_picture ? mirror->logged_name : "";
	if (!mirror->has_picture)
		return;
	status->source_width = mirror->frame.geometry.source_width;
	status->source_height = mirror->frame.geometry.source_height;
	status->source_format = mirror->frame.format;
}
