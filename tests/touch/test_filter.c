/* Each stage on a list of samples, then the whole filter on the recordings. */
#include <glob.h>

#include "tests/support/running.h"
#include "touch/recording.h"

#define INTERVAL_NS (4 * NS_PER_MS)

static struct sample firm(int x, int y)
{
	return (struct sample){ .x = x, .y = y, .z1 = 600, .z2 = 2100 };
}

TEST(pressure_follows_the_datasheets_formula)
{
	static const struct {
		struct sample sample;
		int pressure;
	} cases[] = {
		{ { .x = 2048, .y = 900, .z1 = 600, .z2 = 1800 },
		  127 }, /* one plate's resistance */
		{ { .x = 2048, .y = 900, .z1 = 100, .z2 = 3100 }, 15 },
		{ { .x = 2048, .y = 900, .z1 = 600, .z2 = 1800, .penirq = PENIRQ_HIGH }, 0 },
		{ { .x = 9, .y = 3000, .z1 = 3, .z2 = 4093 },
		  0 }, /* untouched, with x floating low */
		{ { .x = 2048, .y = 900, .z1 = 900, .z2 = 800 }, 0 },
		{ { .x = 0, .y = 0, .z1 = 0, .z2 = 0 }, 0 },
		{ { .x = 4095, .y = 4095, .z1 = 4095, .z2 = 4095 }, 0 },
		{ { .x = 0, .y = 900, .z1 = 600, .z2 = 1800 }, 0 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
		assert_int_equal(pressure_of(&cases[i].sample), cases[i].pressure);
}

static int first_settled(const int *xs, int count)
{
	struct settling settling = { 0 };

	for (int i = 0; i < count; i++)
		if (settling_pass(&settling, (struct raw_point){ xs[i], 500 }))
			return i;
	return -1;
}

TEST(settling_waits_for_three_samples_in_line)
{
	assert_int_equal(first_settled((int[]){ 3000, 1000, 1004, 998 }, 4), 3);
	assert_int_equal(first_settled((int[]){ 1000, 1200, 1400, 1600 }, 4), 3);
	assert_int_equal(first_settled((int[]){ 3000, 2400, 300, 1000, 1004, 998 }, 6), 5);
	assert_int_equal(first_settled((int[]){ 1, 200, 1, 200, 1, 200, 1, 200 }, 8), 7);
}

TEST(outliers_are_dropped_or_outvoted)
{
	static const int in[] = { 1000, 1300, 1002, 3900, 3900, 1004, 1100, 1200 };
	static const int out[] = { 1000, 1000, 1002, -1, -1, 1004, 1004, 1100 };
	struct settling settling = { .recent = { { 1000, 500 }, { 1000, 500 } } };
	struct outliers outliers;

	outliers_start(&outliers, &settling, 0);
	for (size_t i = 0; i < ARRAY_LENGTH(in); i++) {
		struct raw_point point = { in[i], 500 };

		assert_int_equal(outliers_pass(&outliers, &point, (i + 1) * INTERVAL_NS) ? point.x
											 : -1,
				 out[i]);
	}
}

TEST(smoothing_holds_a_still_pen_and_does_not_delay_a_fast_one)
{
	static const int still[] = { 1000, 1011, 989, 1008, 994, 1012, 990, 1003 };
	struct smoothing smoothing = { 0 };

	for (size_t i = 0; i < ARRAY_LENGTH(still); i++)
		assert_in_range(smoothing_pass(&smoothing, (struct raw_point){ still[i], 500 }).x,
				1000, 1006);
	for (int x = 1050; x < 2000; x += 50)
		assert_int_equal(smoothing_pass(&smoothing, (struct raw_point){ x, 500 }).x, x);
}

struct run {
	struct filter filter;
	uint64_t at_ns;
	int counts[TOUCH_UP + 1];
	int lowest_x, highest_x;
};

static struct run start_run(void)
{
	struct run run = { .lowest_x = INT32_MAX };

	filter_init(&run.filter, 16);
	return run;
}

static struct touch_event add_samples(struct run *run, struct sample sample, int repeats)
{
	struct touch_event event = { 0 };

	while (repeats--) {
		sample.at_ns = run->at_ns += INTERVAL_NS;
		event = filter_add_sample(&run->filter, &sample);
		run->counts[event.action]++;
		if (event.action == TOUCH_DOWN || event.action == TOUCH_MOVE) {
			run->lowest_x = min_int(run->lowest_x, event.point.x);
			run->highest_x = max_int(run->highest_x, event.point.x);
		}
	}
	return event;
}

TEST(wild_samples_at_landing_and_lifting_never_get_out)
{
	uint64_t seed = 3;

	for (int round = 0; round < 2000; round++) {
		struct run run = start_run();
		int landing = random_between(&seed, 1, 4095),
		    lifting = random_between(&seed, 1, 4094);

		add_samples(&run, firm(landing, 2000), round % 3);
		add_samples(&run, firm(2000, 2000), 12);
		add_samples(&run, firm(lifting, 2000), round / 3 % 3);
		add_samples(&run, (struct sample){ 0 }, 3);
		assert_int_equal(run.counts[TOUCH_DOWN], 1);
		assert_int_equal(run.counts[TOUCH_UP], 1);
		assert_int_equal(run.lowest_x, 2000);
		assert_int_equal(run.highest_x, 2000);
	}
}

TEST(blips_do_not_add_up_to_a_press)
{
	struct run run = start_run();

	for (int blip = 0; blip < 50; blip++) {
		add_samples(&run, firm(2000, 2000), 4); /* 12 ms from first to last */
		add_samples(&run, (struct sample){ 0 }, 1);
	}
	assert_int_equal(run.counts[TOUCH_NOTHING], 50 * 5);
}

TEST(a_firm_press_with_spoilt_positions_is_one_press)
{
	const struct sample spoilt[] = { firm(0, 2000), firm(2000, 4095), firm(4095, 0) };

	for (int period = 3; period <= 6; period++) {
		for (int round = 0; round < 3 * period; round++) {
			struct run run = start_run();

			for (int i = 0; i < 75; i++)
				add_samples(&run,
					    i % period == round / 3 ? spoilt[round % 3]
								    : firm(2000, 2000),
					    1);
			add_samples(&run, (struct sample){ 0 }, 3);
			assert_int_equal(run.counts[TOUCH_DOWN], 1);
			assert_int_equal(run.counts[TOUCH_UP], 1);
			assert_int_equal(run.lowest_x, 2000);
			assert_int_equal(run.highest_x, 2000);
		}
	}
}

TEST(ghosts_among_spoilt_positions_give_nothing)
{
	struct run run = start_run();

	add_samples(&run, firm(0, 4095), 75);
	for (int i = 0; i < 75; i++) /* it never comes to rest */
		add_samples(&run, firm(i % 5 == 4 ? 0 : 1000 + i % 5 % 2 * 300, 2000), 1);
	for (int i = 0; i < 20; i++) { /* it is mostly spoilt */
		add_samples(&run, firm(0, 2000), 3);
		add_samples(&run, firm(2000, 2000), 2);
	}
	assert_int_equal(run.counts[TOUCH_DOWN], 0);
}

TEST(a_fast_drag_is_two_samples_late_and_survives_a_gap)
{
	struct run run = start_run();

	for (int i = 0; i < 20; i++) {
		struct touch_event event = add_samples(&run, firm(200 + 150 * i, 2000), 1);

		if (i >= 4)
			assert_int_equal(event.point.x, 200 + 150 * (i - 2));
	}
	add_samples(&run, (struct sample){ 0 }, 2);
	assert_int_equal(add_samples(&run, firm(3500, 2000), 3).point.x, 3500);
	assert_int_equal(run.counts[TOUCH_DOWN], 1);
	assert_int_equal(run.counts[TOUCH_UP], 0);
}

TEST(one_light_sample_after_a_stall_does_not_split_a_press)
{
	struct run run = start_run();

	add_samples(&run, firm(2000, 2000), 8);
	run.at_ns += 50 * NS_PER_MS;
	add_samples(&run, (struct sample){ 0 }, 1);
	add_samples(&run, firm(2000, 2000), 8);
	assert_int_equal(run.counts[TOUCH_DOWN], 1);
	assert_int_equal(run.counts[TOUCH_UP], 0);
}

static bool replay(const char *path, char **text, struct error *error)
{
	size_t size;
	FILE *in = fopen(path, "re"), *out = open_memstream(text, &size);

	require(in && out, "cannot open %s", path);

	bool replayed = recording_replay(in, path, out, error);

	fclose(in);
	fclose(out);
	return replayed;
}

/* To add a case, save the output of panelctl touch there, with the events as they should be. */
TEST(each_recording_replays_to_itself)
{
	glob_t paths;

	assert_int_equal(glob("tests/touch/recordings/*.touch", 0, NULL, &paths), 0);
	for (size_t i = 0; i < paths.gl_pathc; i++) {
		struct error error;
		char *text;

		require(replay(paths.gl_pathv[i], &text, &error), "%s", error.text);
		require(strcmp(text, read_text_file(paths.gl_pathv[i])) == 0, "%s gives:\n%s",
			paths.gl_pathv[i], text);
		free(text);
	}
	globfree(&paths);
}

TEST(a_bad_recording_is_refused_with_its_line)
{
	static const char *const cases[][2] = {
		{ "", "does not start with" },
		{ "paneld-touch 2 min_pressure 16\n", "does not start with" },
		{ "paneld-touch 1 min_pressure 16\n5 low 1 2 3 4 5\n4 low 1 2 3 4 5\n",
		  "bad:3: not a sample" },
		{ "paneld-touch 1 min_pressure 16\n5 low 1 2 3 4096 5\n", "bad:2: not a sample" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct error error;
		char *text;

		assert_false(replay(scratch_write_text("bad", cases[i][0]), &text, &error));
		free(text);
		assert_contains(error.text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pressure_follows_the_datasheets_formula),
		cmocka_unit_test(settling_waits_for_three_samples_in_line),
		cmocka_unit_test(outliers_are_dropped_or_outvoted),
		cmocka_unit_test(smoothing_holds_a_still_pen_and_does_not_delay_a_fast_one),
		cmocka_unit_test(wild_samples_at_landing_and_lifting_never_get_out),
		cmocka_unit_test(blips_do_not_add_up_to_a_press),
		cmocka_unit_test(a_firm_press_with_spoilt_positions_is_one_press),
		cmocka_unit_test(ghosts_among_spoilt_positions_give_nothing),
		cmocka_unit_test(a_fast_drag_is_two_samples_late_and_survives_a_gap),
		cmocka_unit_test(one_light_sample_after_a_stall_does_not_split_a_press),
		cmocka_unit_test(each_recording_replays_to_itself),
		cmocka_unit_test(a_bad_recording_is_refused_with_its_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
