/*
 * When to poll a source that does not announce its changes. A poll reads all of it, and a flip
 * check only asks whether it has flipped to another page.
 *
 *   still             a poll every 56 ms
 *   changed of late   max_fps polls a second, and two more around each beat of a steady rhythm
 *   just touched      a poll every 4 ms, for a moment
 *   flipping pages    flip checks, and a poll at each flip
 */
#ifndef PANELD_ENGINE_PACING_POLL_TIMER_H
#define PANELD_ENGINE_PACING_POLL_TIMER_H

#include "engine/pacing/rhythm.h"

struct poll_timer {
	uint64_t frame_interval_ns;
	uint64_t poll_cost_ns; /* the owner keeps it current */
	uint64_t polled_ns;
	uint64_t asked_ns; /* the last poll or flip check */
	int news_in_a_row; /* of those, as far as it matters */
	bool flip_is_pending;
	uint64_t allowed_ns; /* by max_fps */
	uint64_t full_rate_until_ns, eager_until_ns, flipping_until_ns;
	struct rhythm rhythm;
};

enum poll_finding { FOUND_NOTHING, FOUND_CHANGE, FOUND_FLIP };

void poll_timer_note_poll(struct poll_timer *timer, uint64_t now_ns, enum poll_finding finding);
void poll_timer_note_flip_check(struct poll_timer *timer, uint64_t now_ns, bool has_flipped);
/* A change is likely. With at_once, it is the answer to a press or a key. */
void poll_timer_expect_change(struct poll_timer *timer, uint64_t now_ns, bool at_once);

bool poll_timer_is_flipping(const struct poll_timer *timer);
uint64_t poll_timer_next_poll_ns(const struct poll_timer *timer);
/* NEVER_NS unless it is flipping. */
uint64_t poll_timer_next_flip_check_ns(const struct poll_timer *timer);

#endif
