/*
 * A source caught half drawn looks like far more damage than the finished frame is: half a scroll
 * cannot be scrolled. So before a costly frame is sent, the source is polled again, for as long
 * as it keeps changing and the wait stays a small part of the frame's own time.
 */
#ifndef PANELD_ENGINE_PACING_SETTLE_TIMER_H
#define PANELD_ENGINE_PACING_SETTLE_TIMER_H

#include <stdbool.h>
#include <stdint.h>

struct settle_timer {
	bool waiting;
	uint64_t since_ns;
	uint64_t last_sent_until_ns; /* when the last costly frame should have ended */
	int costly_in_a_row;
};

/* After planning a frame: how long to wait before polling again, or 0 to send it. */
uint64_t settle_timer_wait_ns(struct settle_timer *settle_timer, uint64_t now_ns, uint64_t cost_ns);
void settle_timer_note_sent(struct settle_timer *settle_timer, uint64_t now_ns, uint64_t cost_ns);

#endif
