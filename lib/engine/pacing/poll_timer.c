#include "engine/pacing/poll_timer.h"

#include "base/util.h"

#define FULL_RATE_NS (3 * NS_PER_S)
#define STILL_INTERVAL_NS (56 * NS_PER_MS)
#define EAGER_NS (60 * NS_PER_MS)
#define EAGER_INTERVAL_NS (4 * NS_PER_MS)
#define FLIPPING_NS (200 * NS_PER_MS)
#define FLIP_CHECK_INTERVAL_NS (2 * NS_PER_MS)
/* Between the beats of a steady rhythm. A page is shown for longer than this. */
#define STEADY_FLIP_CHECK_INTERVAL_NS (8 * NS_PER_MS)

/* The polls around a beat may take one part in this of the processor, and eager ones of theirs. */
enum { BEAT_POLLS_SHARE = 16, EAGER_POLLS_SHARE = 4 };

enum { NEWS_IN_A_ROW_MAX = 4 };

bool poll_timer_is_flipping(const struct poll_timer *timer)
{
	return timer->asked_ns < timer->flipping_until_ns;
}

static void note_answer(struct poll_timer *timer, uint64_t now_ns, bool is_news)
{
	/* After a long pause the time says little; and news at every poll is only our own rhythm.
	 */
	if (is_news && now_ns - timer->asked_ns <= timer->frame_interval_ns * 3 / 2 &&
	    timer->news_in_a_row < NEWS_IN_A_ROW_MAX)
		rhythm_note_change(&timer->rhythm, timer->asked_ns, now_ns);
	timer->asked_ns = now_ns;
	timer->news_in_a_row = is_news ? min_int(timer->news_in_a_row + 1, NEWS_IN_A_ROW_MAX) : 0;
}

void poll_timer_note_poll(struct poll_timer *timer, uint64_t now_ns, enum poll_finding finding)
{
	if (!timer->flip_is_pending)
		note_answer(timer, now_ns, finding != FOUND_NOTHING);
	timer->polled_ns = now_ns;
	timer->flip_is_pending = false;
	if (finding == FOUND_NOTHING)
		return;
	timer->flipping_until_ns = finding == FOUND_FLIP ? now_ns + FLIPPING_NS : 0;
	timer->full_rate_until_ns = now_ns + FULL_RATE_NS;
	timer->eager_until_ns = 0;

	/* A little slack, so that a source at just max_fps loses no frame, and lag is made up for.
	 */
	uint64_t earliest_ns = now_ns - min_u64(timer->frame_interval_ns / 4, now_ns);

	timer->allowed_ns = min_u64(max_u64(timer->allowed_ns, earliest_ns), now_ns) +
			    timer->frame_interval_ns * 63 / 64;
}

void poll_timer_note_flip_check(struct poll_timer *timer, uint64_t now_ns, bool has_flipped)
{
	note_answer(timer, now_ns, has_flipped);
	timer->flip_is_pending |= has_flipped;
	if (has_flipped)
		timer->flipping_until_ns = now_ns + FLIPPING_NS;
}

void poll_timer_expect_change(struct poll_timer *timer, uint64_t now_ns, bool at_once)
{
	timer->full_rate_until_ns = now_ns + FULL_RATE_NS;
	if (at_once)
		timer->eager_until_ns = now_ns + EAGER_NS;
}

static uint64_t interval_ns(const struct poll_timer *timer)
{
	if (poll_timer_is_flipping(timer) || timer->polled_ns >= timer->full_rate_until_ns)
		return max_u64(timer->frame_interval_ns, STILL_INTERVAL_NS);
	if (timer->polled_ns < timer->eager_until_ns)
		return min_u64(timer->frame_interval_ns,
			       max_u64(EAGER_INTERVAL_NS, EAGER_POLLS_SHARE * timer->poll_cost_ns));
	return timer->frame_interval_ns;
}

uint64_t poll_timer_next_poll_ns(const struct poll_timer *timer)
{
	uint64_t next_ns = timer->flip_is_pending ? 0 : timer->polled_ns + interval_ns(timer);

	if (!poll_timer_is_flipping(timer) &&
	    2 * timer->poll_cost_ns * BEAT_POLLS_SHARE <= timer->rhythm.period_ns)
		next_ns = min_u64(next_ns, rhythm_next_poll_ns(&timer->rhythm, timer->polled_ns));
	return max_u64(next_ns, timer->allowed_ns);
}

uint64_t poll_timer_next_flip_check_ns(const struct poll_timer *timer)
{
	if (!poll_timer_is_flipping(timer))
		return NEVER_NS;

	uint64_t beat_ns = rhythm_next_poll_ns(&timer->rhythm, timer->asked_ns);

	return min_u64(beat_ns,
		       timer->asked_ns + (beat_ns == NEVER_NS ? FLIP_CHECK_INTERVAL_NS
							      : STEADY_FLIP_CHECK_INTERVAL_NS));
}
