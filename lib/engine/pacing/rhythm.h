/*
 * Finds a steady beat in a source's changes, so that it can be polled just after each. A poll
 * tells only that a change came since the last, so the beat is a line fitted through those spans.
 * It is kept by a poll just before the beat is due and one just after, which close in on it.
 */
#ifndef PANELD_ENGINE_PACING_RHYTHM_H
#define PANELD_ENGINE_PACING_RHYTHM_H

#include <stdbool.h>
#include <stdint.h>

enum { RHYTHM_BEATS = 8 };

/* It starts as all zero. */
struct rhythm {
	int count;
	struct beat {
		int number;		  /* a beat that brings no change is counted too */
		uint64_t at_ns, width_ns; /* the middle and length of the span that it fell in */
	} beats[RHYTHM_BEATS];

	/* The rest holds while it is steady. */
	bool is_steady;
	uint64_t latest_ns, period_ns;
	uint64_t margin_ns; /* how far off the next beat may be */
};

void rhythm_note_change(struct rhythm *rhythm, uint64_t after_ns, uint64_t by_ns);
/* The next good moment after a poll at that time, or NEVER_NS. */
uint64_t rhythm_next_poll_ns(const struct rhythm *rhythm, uint64_t polled_ns);

#endif
