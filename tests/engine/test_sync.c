/* Updates that follow the panel's scan, judged refresh by refresh on the simulator's clock. */
#include "engine/screens/patterns.h"
#include "tests/support/finger.h"
#include "tests/support/tearing.h"
#include "tools/dev/common/synthetic_scenes.h"

#define GENERIC "module = \"generic-ili9341\";"
#define BY_LINE "sync = \"scanline\";" USUAL_PINS
#define BY_TE "sync = \"te\"; gpio = { dc = 25; reset = 24; backlight = 18; te = 23; };"

static const char *const sensors[] = { BY_LINE, BY_TE };

struct show {
	const char *name;
	scene_painter *paint;
	int rotation, fps, speed_hz;
};

/* A backdrop whose every pixel changes in every frame. */
static void flicker(const struct canvas *canvas, int frame)
{
	canvas_clear(canvas, (uint32_t)(frame % 31) * 0x080808);
}

static void upright_bar(const struct canvas *canvas, int frame)
{
	draw_moving_bar(canvas, true, frame);
}

static const struct show slow_bar = { "bar", upright_bar, 0, 20, 32000000 };
static const struct show typing = { "typing", synthetic_typing, 90, 7, 32000000 };
static const struct show scrolling = { "log", synthetic_log, 0, 23, 32000000 };
static const struct show upside_down = { "log at 180", synthetic_log, 180, 23, 32000000 };
static const struct show chart = { "chart", synthetic_chart, 90, 29, 32000000 };
static const struct show game = { "game", synthetic_game, 90, 59, 62500000 };
static const struct show too_much = { "flicker", flicker, 0, 59, 32000000 };

/* It is planned for bus time alone, as a paced frame is, so that only the pacing differs. */
static const char unpaced[] = USUAL_PINS;

static struct machine *configure(const struct show *show, const char *text)
{
	return machine_configure(GENERIC "rotation = %d; bus = { speed_hz = %d; %s }; %s",
				 show->rotation, show->speed_hz,
				 text == unpaced ? "message_cost_us = 15;" : "", text);
}

static struct machine *start(const struct show *show, const char *text, int oscillator_percent)
{
	struct machine *machine = configure(show, text);

	machine->setup.oscillator_percent = oscillator_percent;
	machine_start(machine);
	return machine;
}

struct result {
	double torn_percent, fps, lag_ms;
};

/* For three seconds, to and fro. */
static struct result play(struct machine *machine, const struct show *show)
{
	enum { SECONDS = 3, TURN = 30 };

	show->paint(&machine->screen.canvas, 0);
	machine_show(machine);

	struct sim_judge *judge = tearing_start(machine);
	uint64_t start_ns = machine_now_ns(machine);
	uint64_t frames = engine_status(machine->engine).frames;

	for (int i = 1; i <= SECONDS * show->fps; i++) {
		uint64_t end_ns = start_ns + (uint64_t)i * NS_PER_S / (uint64_t)show->fps;

		show->paint(&machine->screen.canvas, TURN - abs(i % (2 * TURN) - TURN));
		tearing_show(judge, machine);
		while (machine_now_ns(machine) < end_ns)
			machine_step(machine, end_ns);
	}
	frames = engine_status(machine->engine).frames - frames;

	struct sim_verdict verdict = tearing_finish(judge, machine);

	assert_true(verdict.changing >= SECONDS * 5);
	return (struct result){ 100.0 * verdict.torn / verdict.changing, (double)frames / SECONDS,
				(double)verdict.lag_ns / NS_PER_MS };
}

static struct result play_afresh(const struct show *show, const char *text, int oscillator_percent)
{
	struct machine *machine = start(show, text, oscillator_percent);
	struct result result = play(machine, show);

	assert_null(strstr(machine->log.text, "sync:"));
	machine_finish(machine);
	return result;
}

static void expect_no_tearing(const struct show *show, double least_plain_torn_percent)
{
	static const int oscillators[] = { 100, 85, 118 };

	for (size_t i = 0; i < ARRAY_LENGTH(oscillators); i++) {
		struct result plain = play_afresh(show, unpaced, oscillators[i]);

		require(plain.torn_percent >= least_plain_torn_percent, "%.0f %% torn unpaced",
			plain.torn_percent);
		for (size_t sensor = 0; sensor < ARRAY_LENGTH(sensors); sensor++) {
			struct result paced = play_afresh(show, sensors[sensor], oscillators[i]);

			print_message("%s, %d %%, %s: torn %.0f -> %.0f %%, %.1f -> %.1f fps, lag "
				      "%.1f -> %.1f ms\n",
				      show->name, oscillators[i], sensor ? "te" : "scanline",
				      plain.torn_percent, paced.torn_percent, plain.fps, paced.fps,
				      plain.lag_ms, paced.lag_ms);
			assert_true(paced.torn_percent <= 5);
			assert_true(paced.fps >= (show == &game ? 28 : plain.fps - 0.5));
			assert_true(paced.lag_ms <= plain.lag_ms + 20);
		}
	}
}

TEST(typing_does_not_tear)
{
	expect_no_tearing(&typing, 0);
}

TEST(a_log_scrolls_both_ways_without_tearing)
{
	expect_no_tearing(&scrolling, 10);
	expect_no_tearing(&upside_down, 10);
}

TEST(a_chart_does_not_tear)
{
	expect_no_tearing(&chart, 20);
}

TEST(a_game_does_not_tear_on_a_fast_wire)
{
	expect_no_tearing(&game, 20);
}

TEST(frames_that_cannot_fit_go_out_at_once)
{
	struct result plain = play_afresh(&too_much, USUAL_PINS, 100);

	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++) {
		struct machine *machine = start(&too_much, sensors[i], 100);
		struct result paced = play(machine, &too_much);

		assert_true(paced.fps >= plain.fps - 0.5);
		assert_true(engine_status(machine->engine).updates > 60);
		assert_int_equal(engine_status(machine->engine).fitted_updates, 0);
		machine_finish(machine);
	}
}

TEST(the_rate_is_measured_and_follows_a_drift)
{
	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++) {
		struct machine *machine = configure(&chart, sensors[i]);

		machine->setup.oscillator_percent = 90;
		machine->setup.drift_ppm_per_s = 4000;
		machine_start(machine);

		double first_hz = engine_status(machine->engine).refresh_hz;

		/* 615 kHz over 27 clocks a line and 324 lines is 70.3 Hz. */
		assert_in_range(10 * first_hz, 627, 640);
		for (int round = 0; round < 4; round++)
			assert_true(play(machine, &chart).torn_percent <= 5);

		struct engine_status status = engine_status(machine->engine);

		assert_in_range(1000 * status.refresh_hz / first_hz, 1040, 1070);
		assert_true(status.fitted_updates >= status.updates * 95 / 100);
		machine_finish(machine);
	}
}

static void expect_plain_updates_until_fixed(const char *sensor, enum sim_scanline_fault fault,
					     bool is_from_start, struct result plain)
{
	char text[256];

	snprintf(text, sizeof(text), "%s power = { refresh_s = 2; };", sensor);

	struct machine *machine = configure(&chart, text);

	machine_build(machine);
	if (is_from_start)
		sim_set_scanline_fault(machine->sim, fault);
	machine_start(machine);
	sim_set_scanline_fault(machine->sim, fault);
	for (int round = 0; round < 2; round++) {
		struct result faulty = play(machine, &chart);

		require(faulty.fps >= plain.fps - 1 && faulty.lag_ms <= plain.lag_ms + 3,
			"fault %d: %.1f fps and %.1f ms", fault, faulty.fps, faulty.lag_ms);
	}
	require(count_occurrences(machine->log.text, "updates go out unpaced") == 1, "fault %d: %s",
		fault, machine->log.text);
	assert_true(engine_status(machine->engine).refresh_hz == 0);
	sim_set_scanline_fault(machine->sim, SIM_SCANLINE_SOUND);
	play(machine, &chart);
	assert_true(play(machine, &chart).torn_percent <= 5);
	assert_int_equal(count_occurrences(machine->log.text, "scan again"), 1);
	machine_finish(machine);
}

TEST(a_dead_or_wild_signal_gives_one_message_and_plain_updates)
{
	static const enum sim_scanline_fault faults[] = { SIM_SCANLINE_MISO_LOW,
							  SIM_SCANLINE_MISO_HIGH,
							  SIM_SCANLINE_STUCK, SIM_SCANLINE_WILD };
	struct result plain = play_afresh(&chart, USUAL_PINS "power = { refresh_s = 2; };", 100);

	for (int is_from_start = 0; is_from_start < 2; is_from_start++) {
		for (size_t i = 0; i < ARRAY_LENGTH(faults); i++)
			expect_plain_updates_until_fixed(BY_LINE, faults[i], is_from_start, plain);
		expect_plain_updates_until_fixed(BY_TE, SIM_SCANLINE_NO_EDGES, is_from_start,
						 plain);
	}
}

TEST(a_false_first_read_and_lost_edges_are_seen_through)
{
	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++) {
		struct machine *machine = start(&chart, sensors[i], 100);

		sim_set_scanline_fault(machine->sim,
				       i ? SIM_SCANLINE_LOSES_EDGES : SIM_SCANLINE_FALSE_ZERO);
		assert_true(play(machine, &chart).torn_percent <= 5);
		machine_finish(machine);
	}
}

TEST(sync_comes_back_after_sleep_and_a_brown_out)
{
	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++) {
		struct machine *machine = start(&chart, sensors[i], 100);

		engine_set_asleep(machine->engine, true);
		machine->next_ns = 0;
		machine_run_ms(machine, 5000);
		assert_true(engine_status(machine->engine).refresh_hz == 0);
		sim_set_oscillator_percent(machine->sim, 112);
		engine_set_asleep(machine->engine, false);
		machine->next_ns = 0;
		machine_run_ms(machine, 1000);
		assert_true(play(machine, &chart).torn_percent <= 5);
		sim_brownout(machine->sim);
		machine_run_ms(machine, 65000);
		assert_true(play(machine, &chart).torn_percent <= 5);
		machine_finish(machine);
	}
}

TEST(the_first_change_after_a_stillness_is_timed_too)
{
	for (int way = 0; way < 3; way++) {
		struct machine *machine = configure(&game, sensors[way > 0]);

		machine->setup.drops_oldest_edge = way == 2;
		machine->setup.drift_ppm_per_s = 200;
		machine_start(machine);
		machine_show(machine);

		struct sim_judge *judge = tearing_start(machine);

		for (int frame = 1; frame <= 10; frame++) {
			machine_run_ms(machine, 4000 + (uint64_t)frame);
			flicker(&machine->screen.canvas, frame);
			tearing_show(judge, machine);
		}

		struct sim_verdict verdict = tearing_finish(judge, machine);

		assert_int_equal(verdict.changing, 10);
		assert_int_equal(verdict.torn, 0);
		machine_finish(machine);
	}
}

/* The turns of the loop and the calls to the board. */
static uint64_t cost_of_stillness(const char *text)
{
	struct machine *machine = start(&chart, text, 100);

	play(machine, &chart);
	machine_run_ms(machine, 5000);

	uint64_t steps = machine->steps, calls = sim_call_count(machine->sim);

	machine_run_ms(machine, 5600);
	assert_int_equal(sim_call_count(machine->sim), calls);
	steps = machine->steps - steps;
	machine_finish(machine);
	return steps;
}

TEST(a_still_picture_costs_nothing)
{
	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++)
		assert_true(cost_of_stillness(sensors[i]) <= cost_of_stillness(USUAL_PINS) + 2);
}

TEST(touch_keeps_its_pace_and_a_wait_is_a_sleep)
{
	for (int way = 0; way < 4; way++) {
		char text[256];

		snprintf(text, sizeof(text), "%s" USUAL_TOUCH, sensors[way % 2]);

		struct machine *machine = configure(&game, text);

		machine->setup.has_worker = way >= 2;
		machine_start(machine);
		machine_run_ms(machine, 500);
		finger_press_pixel(machine, 100, 100, 12);

		uint64_t start_ns = machine_now_ns(machine), steps = machine->steps;

		for (int frame = 0; machine_now_ns(machine) < start_ns + NS_PER_S; frame++) {
			flicker(&machine->screen.canvas, frame / 4);
			screen_flush(&machine->screen);
			finger_press_pixel(machine, 20 + frame, 100, 12);
			machine_run_ms(machine, 4);
		}

		const struct touches *drag = finger_touches(machine);

		assert_true(drag->count >= 100 && drag->presses == 1 && drag->releases == 0);
		assert_true(drag->events[0].at_ns - start_ns <= 30 * NS_PER_MS);
		assert_true(engine_status(machine->engine).fitted_updates >= 28);
		assert_true(machine->steps - steps < 2500);
		machine_finish(machine);
	}
}

/* Only frames that are known to the judge count as whole, so the bar is drawn twice. */
TEST(the_bar_to_judge_by_tears_only_without_sync)
{
	for (int way = 0; way < 4; way++) {
		const struct show *show = way < 2 ? &scrolling : &chart;
		struct machine *machine = start(show, way % 2 ? BY_LINE : USUAL_PINS, 100);
		struct sim_judge *judge = NULL;
		struct error error;

		for (int step = 0; step < 50; step++) {
			assert_true(engine_show_bar(machine->engine, step, &error));
			draw_moving_bar(&machine->screen.canvas, show->rotation == 0, step);
			if (judge)
				tearing_show(judge, machine);
			machine->next_ns = 0;
			machine_run_ms(machine, judge ? 40 : 200);
			judge = judge ? judge : tearing_start(machine);
		}
		machine_run_ms(machine, 100);
		sim_set_judge(machine->sim, NULL);

		struct sim_verdict verdict;

		assert_true(sim_judge_verdict(judge, &verdict));
		assert_in_range(verdict.torn, way % 2 ? 0 : 10, way % 2 ? 0 : 100);
		sim_judge_destroy(judge);
		machine_finish(machine);
	}
}

TEST(a_slower_refresh_lets_whole_frames_fit)
{
	for (size_t i = 0; i < ARRAY_LENGTH(sensors); i++) {
		char text[256];

		snprintf(text, sizeof(text), "%s panel = { refresh_hz = 40; };", sensors[i]);

		struct result result = play_afresh(&too_much, text, 100);

		assert_true(result.torn_percent <= 5 && result.fps >= 19);
	}
}

TEST(other_controllers_and_buses_keep_step_too)
{
	static const char *const wirings[] = {
		ILI9488 FAST_BUS BY_LINE,
		ILI9488 FAST_BUS BY_TE,
		"module = \"generic-st7789\";" FAST_BUS BY_TE,
		"module = \"generic-st7789\"; interfaces = { spi4 = { read_hz = 6600000; }; "
		"};" FAST_BUS BY_LINE,
		GENERIC "bus = { type = \"spi3\"; speed_hz = 32000000; };" BY_TE,
	};

	for (size_t i = 0; i < ARRAY_LENGTH(wirings); i++) {
		struct machine *machine = machine_configure("%s", wirings[i]);

		machine_start(machine);

		double torn_percent = play(machine, &slow_bar).torn_percent;

		require(torn_percent <= 5, "%.0f %% torn with %s", torn_percent, wirings[i]);
		machine_finish(machine);
	}
}

TEST(a_te_line_with_no_interrupt_costs_only_sync)
{
	struct machine *machine = configure(&chart, BY_TE);

	machine->setup.lacks_interrupts = true;
	machine_start(machine);
	assert_true(play(machine, &chart).fps >= 28.5);
	assert_int_equal(count_occurrences(machine->log.text, "has no interrupt"), 1);
	machine_finish(machine);
}

TEST(a_board_that_is_busy_at_the_start_still_learns_the_scan)
{
	for (uint64_t every_ms = 20; every_ms < 40; every_ms += 3) {
		struct machine *machine = configure(&chart, BY_LINE);
		struct error error;

		machine_build(machine);
		assert_true(engine_open(machine->engine, &error));

		uint64_t start_ns = machine_now_ns(machine);

		while (machine_now_ns(machine) < start_ns + 2 * NS_PER_S) {
			machine_run_ms(machine, every_ms - 8);
			machine->os->ops->sleep_until_ns(machine->os,
							 machine_now_ns(machine) + 8 * NS_PER_MS);
		}
		assert_in_range(10 * engine_status(machine->engine).refresh_hz, 698, 708);
		assert_null(strstr(machine->log.text, "sync:"));
		machine_finish(machine);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(typing_does_not_tear),
		cmocka_unit_test(a_log_scrolls_both_ways_without_tearing),
		cmocka_unit_test(a_chart_does_not_tear),
		cmocka_unit_test(a_game_does_not_tear_on_a_fast_wire),
		cmocka_unit_test(frames_that_cannot_fit_go_out_at_once),
		cmocka_unit_test(the_rate_is_measured_and_follows_a_drift),
		cmocka_unit_test(a_dead_or_wild_signal_gives_one_message_and_plain_updates),
		cmocka_unit_test(a_false_first_read_and_lost_edges_are_seen_through),
		cmocka_unit_test(sync_comes_back_after_sleep_and_a_brown_out),
		cmocka_unit_test(the_first_change_after_a_stillness_is_timed_too),
		cmocka_unit_test(a_still_picture_costs_nothing),
		cmocka_unit_test(touch_keeps_its_pace_and_a_wait_is_a_sleep),
		cmocka_unit_test(the_bar_to_judge_by_tears_only_without_sync),
		cmocka_unit_test(a_slower_refresh_lets_whole_frames_fit),
		cmocka_unit_test(other_controllers_and_buses_keep_step_too),
		cmocka_unit_test(a_te_line_with_no_interrupt_costs_only_sync),
		cmocka_unit_test(a_board_that_is_busy_at_the_start_still_learns_the_scan),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
