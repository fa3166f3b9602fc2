#include "power/idle.h"

void idle_note_input(struct idle *idle, uint64_t now_ns)
{
	idle->active_ns = now_ns;
	idle->put_to_sleep = false;
}

bool idle_watches_picture(const struct idle *idle)
{
	const struct power_config *config = idle->config;

	return config->picture_is_activity && !idle->put_to_sleep &&
	       (config->idle_s || config->dim_s);
}

void idle_note_picture(struct idle *idle, uint64_t now_ns)
{
	if (idle_watches_picture(idle))
		idle->active_ns = now_ns;
}

void idle_note_blanking(struct idle *idle, bool is_blanked, uint64_t now_ns)
{
	if (idle->source_is_blanked && !is_blanked)
		idle->active_ns = now_ns;
	idle->source_is_blanked = is_blanked;
}

static uint64_t after_activity_ns(const struct idle *idle, int seconds)
{
	return seconds ? idle->active_ns + (uint64_t)seconds * NS_PER_S : NEVER_NS;
}

struct idle_state idle_state_at(const struct idle *idle, uint64_t now_ns)
{
	uint64_t dim_ns = after_activity_ns(idle, idle->config->dim_s);
	uint64_t sleep_ns = after_activity_ns(idle, idle->config->idle_s);

	if (idle->put_to_sleep || now_ns >= sleep_ns)
		return (struct idle_state){ .asleep = true, .next_ns = NEVER_NS };
	if (now_ns >= dim_ns)
		return (struct idle_state){ .dimmed = true, .next_ns = sleep_ns };
	return (struct idle_state){ .next_ns = min_u64(dim_ns, sleep_ns) };
}
