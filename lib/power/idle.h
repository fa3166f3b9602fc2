/*
 * When to dim and when to sleep.
 *
 *   active --dim_s--> dimmed --idle_s--> asleep; both count from the last activity
 *   Input is always activity, as is the end of a source's blanking. A change of the picture may be.
 *   Sleep that was asked for ends only by input or by being asked, whatever the picture does.
 *   Apart from that, the light is spared while the picture has been black for black_s with no
 * input.
 */
#ifndef PANELD_POWER_IDLE_H
#define PANELD_POWER_IDLE_H

#include "config/config.h"

struct idle {
	const struct power_config *config;
	uint64_t active_ns;
	bool put_to_sleep;
	bool source_is_blanked;
	bool picture_is_black;
	uint64_t black_ns; /* since when it has been, with no input */
};

struct idle_state {
	bool dimmed, asleep, spares_light;
	uint64_t next_ns; /* when it changes, if nothing happens */
};

void idle_note_input(struct idle *idle, uint64_t now_ns);
void idle_note_picture(struct idle *idle, uint64_t now_ns);
void idle_note_black(struct idle *idle, bool is_black, uint64_t now_ns);
void idle_note_blanking(struct idle *idle, bool is_blanked, uint64_t now_ns);
/* Whether a change of the picture would make any difference now. */
bool idle_watches_picture(const struct idle *idle);
struct idle_state idle_state_at(const struct idle *idle, uint64_t now_ns);

#endif
