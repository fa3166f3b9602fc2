#include "engine/pacing/settle_timer.h"

#include "base/util.h"

#define COSTLY_NS (8 * NS_PER_MS)
#define WAIT_MIN_NS NS_PER_MS
#define WAIT_MAX_NS (3 * NS_PER_MS)
#define ALL_WAITS_MAX_NS (16 * NS_PER_MS)

/* When costly frames follow with no pause, as in a game, only one in so many waits. */
enum { STREAM_PERIOD = 8 };

static bool continues_stream(const struct settle_timer *settle_timer, uint64_t now_ns)
{
	return now_ns < settle_timer->last_sent_until_ns + 2 * COSTLY_NS;
}

uint64_t settle_timer_wait_ns(struct settle_timer *settle_timer, uint64_t now_ns, uint64_t cost_ns)
{
	if (!settle_timer->waiting) {
		/* The second of a stream waits too: a half-drawn frame spoils the one after it. */
		if (continues_stream(settle_timer, now_ns) &&
		    settle_timer->costly_in_a_row % STREAM_PERIOD > 1)
			return 0;
		settle_timer->since_ns = now_ns;
	}
	if (cost_ns < COSTLY_NS ||
	    now_ns - settle_timer->since_ns >= min_u64(cost_ns / 6, ALL_WAITS_MAX_NS))
		return 0;
	settle_timer->waiting = true;
	return min_u64(max_u64(cost_ns / 16, WAIT_MIN_NS), WAIT_MAX_NS);
}

void settle_timer_note_sent(struct settle_timer *settle_timer, uint64_t now_ns, uint64_t cost_ns)
{
	int before = continues_stream(settle_timer, now_ns)
			     ? settle_timer->costly_in_a_row % STREAM_PERIOD
			     : 0;

	settle_timer->waiting = false;
	settle_timer->costly_in_a_row = cost_ns >= COSTLY_NS ? before + 1 : 0;
	settle_timer->last_sent_until_ns = now_ns + cost_ns;
}
