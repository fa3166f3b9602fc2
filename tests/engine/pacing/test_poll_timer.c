#include "engine/pacing/poll_timer.h"
#include "tests/support/test.h"

#define FRAME_NS (NS_PER_S / 60)

struct program {
	double frames_per_s;
	int jitter_us;
	int skip_percent; /* of its beats, which change nothing */
	bool flips;
	uint64_t poll_cost_ns;
};

struct outcome {
	double mean_lag_ms, polls_per_s, flip_checks_per_s;
	uint64_t longest_lag_ns;
};

/* For twelve seconds, of which the first three are not counted. */
static struct outcome watch(struct program program)
{
	struct poll_timer timer = { .frame_interval_ns = FRAME_NS,
				    .poll_cost_ns = program.poll_cost_ns };
	struct outcome outcome = { 0 };
	uint64_t now_ns = NS_PER_S, seed = 3;
	int changes = 0;

	poll_timer_note_poll(&timer, now_ns, FOUND_CHANGE);
	for (int beat = 1; now_ns < 13 * NS_PER_S; beat++) {
		uint64_t change_ns =
			NS_PER_S + (uint64_t)(beat * 1e9 / program.frames_per_s) +
			(uint64_t)random_between(&seed, 0, program.jitter_us) * NS_PER_US;
		bool counts = now_ns >= 4 * NS_PER_S, is_seen = false, flip_is_seen = false;

		if (random_between(&seed, 0, 99) < program.skip_percent)
			continue;
		while (!is_seen) {
			uint64_t poll_ns = poll_timer_next_poll_ns(&timer),
				 flip_check_ns = poll_timer_next_flip_check_ns(&timer);

			now_ns = max_u64(now_ns, min_u64(poll_ns, flip_check_ns));
			if (flip_check_ns < poll_ns) {
				poll_timer_note_flip_check(&timer, now_ns,
							   now_ns >= change_ns && !flip_is_seen);
				flip_is_seen = now_ns >= change_ns;
				outcome.flip_checks_per_s += counts / 9.0;
				continue;
			}
			is_seen = now_ns >= change_ns;
			poll_timer_note_poll(&timer, now_ns,
					     !is_seen	     ? FOUND_NOTHING
					     : program.flips ? FOUND_FLIP
							     : FOUND_CHANGE);
			outcome.polls_per_s += counts / 9.0;
		}
		if (counts) {
			outcome.mean_lag_ms += (double)(now_ns - change_ns) / NS_PER_MS;
			outcome.longest_lag_ns =
				max_u64(outcome.longest_lag_ns, now_ns - change_ns);
			changes++;
		}
	}
	outcome.mean_lag_ms /= changes;
	return outcome;
}

TEST(a_steady_rhythm_is_seen_within_two_milliseconds_for_few_more_looks)
{
	for (int tenths = 20; tenths <= 400; tenths += 19) {
		struct outcome outcome =
			watch((struct program){ .frames_per_s = tenths / 10.0, .jitter_us = 500 });

		require(outcome.mean_lag_ms < 2 && outcome.polls_per_s < 62 + 2 * tenths / 10.0,
			"%.1f a second: %.1f ms late, %.0f polls", tenths / 10.0,
			outcome.mean_lag_ms, outcome.polls_per_s);
	}
}

TEST(a_rhythm_outlasts_beats_that_change_nothing)
{
	struct outcome outcome =
		watch((struct program){ .frames_per_s = 25, .jitter_us = 500, .skip_percent = 20 });

	require(outcome.mean_lag_ms < 3, "%.1f ms late", outcome.mean_lag_ms);
}

TEST(a_source_with_no_rhythm_is_seen_no_later_than_by_even_looks)
{
	struct outcome outcome = watch((struct program){ .frames_per_s = 10, .jitter_us = 80000 });

	assert_in_range(outcome.longest_lag_ns, 0, FRAME_NS);
	assert_true(outcome.polls_per_s < 75);
}

TEST(a_source_that_is_slow_to_read_gets_no_extra_looks)
{
	struct outcome outcome =
		watch((struct program){ .frames_per_s = 20, .poll_cost_ns = 3 * NS_PER_MS });

	assert_true(outcome.polls_per_s < 61);
}

TEST(a_flipping_source_is_read_once_a_flip_and_at_once)
{
	static const struct program programs[] = { { 8, 300, 0, true, 0 },
						   { 29, 300, 0, true, 0 },
						   { 59.94, 300, 0, true, 0 },
						   { 20, 30000, 0, true, 0 } };

	for (size_t i = 0; i < ARRAY_LENGTH(programs); i++) {
		struct outcome outcome = watch(programs[i]);

		require(outcome.mean_lag_ms < 2.5 &&
				outcome.polls_per_s < programs[i].frames_per_s + 18 &&
				outcome.flip_checks_per_s <= 501,
			"%.1f a second: %.1f ms late, %.0f polls, %.0f flip checks",
			programs[i].frames_per_s, outcome.mean_lag_ms, outcome.polls_per_s,
			outcome.flip_checks_per_s);
	}
}

TEST(a_source_that_stops_is_soon_neither_peeked_at_nor_looked_at_often)
{
	struct poll_timer timer = { .frame_interval_ns = FRAME_NS };

	for (uint64_t beat = 1; beat < 20; beat++) {
		poll_timer_note_flip_check(&timer, beat * 40 * NS_PER_MS - NS_PER_MS, false);
		poll_timer_note_poll(&timer, beat * 40 * NS_PER_MS, FOUND_FLIP);
	}
	poll_timer_note_poll(&timer, 4 * NS_PER_S, FOUND_NOTHING);
	assert_true(poll_timer_next_flip_check_ns(&timer) == NEVER_NS);
	assert_int_equal(poll_timer_next_poll_ns(&timer), 4 * NS_PER_S + 56 * NS_PER_MS);
	poll_timer_expect_change(&timer, 4 * NS_PER_S, true);
	assert_int_equal(poll_timer_next_poll_ns(&timer), 4 * NS_PER_S + 4 * NS_PER_MS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_steady_rhythm_is_seen_within_two_milliseconds_for_few_more_looks),
		cmocka_unit_test(a_rhythm_outlasts_beats_that_change_nothing),
		cmocka_unit_test(a_source_with_no_rhythm_is_seen_no_later_than_by_even_looks),
		cmocka_unit_test(a_source_that_is_slow_to_read_gets_no_extra_looks),
		cmocka_unit_test(a_flipping_source_is_read_once_a_flip_and_at_once),
		cmocka_unit_test(a_source_that_stops_is_soon_neither_peeked_at_nor_looked_at_often),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
