#include "power/idle.h"

void idle_note_input(struct idle *idle, uint64_t now_ns)
{
	idle->active_ns = idle->black_ns = now_ns;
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

void idle_note_black(struct idle *idle, bool is_black, uint64_t now_ns)
{
	if (!idle->picture_is_black)
		idle->black_ns = now_ns;
	idle->picture_is_black = is_black;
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
	uint64_t dark_ns = idle->picture_is_black
				   ? idle->black_ns + (uint64_t)idle->config->black_s * NS_PER_S
				   : NEVER_NS;
	struct idle_state state = { .dimmed = now_ns >= dim_ns, .spares_light = now_ns >= dark_ns };

	if (idle->put_to_sleep || now_ns >= sleep_ns)
		return (struct idle_state){ .asleep = true, .next_ns = NEVER_NS };
	state.next_ns = min_u64(sleep_ns, min_u64(state.dimmed ? NEVER_NS : dim_ns,
						  state.spares_light ? NEVER_NS : dark_ns));
	return state;
}
