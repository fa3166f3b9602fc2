/* The controller's rules: each is broken once, and most are also just kept. */
#include "tests/sim/bench.h"

#define ONE_PIXEL "2A 00 00 00 00; 2B 00 00 00 00; "

struct rule {
	const char *controller, *script, *fault;
};

static void check_rules(const struct rule *rules, size_t count)
{
	for (const struct rule *rule = rules; rule < rules + count; rule++) {
		struct bench bench;

		bench_init(&bench, rule->controller);
		bench_start(&bench);
		run(&bench, rule->script);

		struct sim_report report = report_of(&bench);

		require(report.faults == (rule->fault != NULL), "\"%s\" gave %d faults: %s",
			rule->script, report.faults, report.first_fault);
		bench_finish(&bench, rule->fault);
	}
}

static void start(struct bench *bench, const char *script)
{
	bench_init(bench, "ili9341");
	bench_start(bench);
	run(bench, script);
}

static void pulse_reset(struct bench *bench, uint64_t us)
{
	set_lines(bench, bench->reset, 0);
	wait_us(bench, us - bench->setup.gpio_cost_ns / NS_PER_US);
	set_lines(bench, bench->reset, 1);
}

TEST(sleep_and_software_reset_need_their_waits)
{
	static const struct rule rules[] = {
		{ "ili9341", "11; wait 5; 36 48; wait 115; 10; wait 5; 00; wait 115; 11", NULL },
		{ "ili9341", "11; wait 4; 36 48",
		  "command 36 came 983 us too soon after sleep out" },
		{ "ili9341", "11; wait 119; 10",
		  "command 10 came 983 us too soon after sleep out" },
		{ "ili9341", "11; wait 119; 01",
		  "command 01 came 983 us too soon after sleep out" },
		{ "ili9341", "11; wait 120; 10; wait 4; 00", "too soon after sleep in" },
		{ "ili9341", "11; wait 120; 10; wait 119; 11",
		  "11 came 983 us too soon after sleep in" },
		{ "ili9341", "01; wait 4; 00", "too soon after a software reset" },
		{ "ili9341", "01; wait 5; 11", NULL },
		{ "ili9341", "11; wait 120; 01; wait 119; 11", "too soon after a software reset" },
		{ "ili9341", "11; wait 120; 11; wait 5; 10", NULL },
		{ "ili9341", "11; wait 120; 11; 00", "too soon after sleep out" },
		{ "ili9341", "10; wait 5; 11", NULL },
		{ "ili9341", "10; 00", "too soon after sleep in" },
	};

	check_rules(rules, ARRAY_LENGTH(rules));
}

TEST(a_hardware_reset_needs_its_pulse_and_waits)
{
	static const struct {
		uint64_t pulse_us, resets;
		const char *script, *fault;
	} cases[] = {
		{ 10, 1, "wait 5; 36 48; wait 115; 11", NULL },
		{ 9, 1, "", "the reset pulse lasted 9000 ns" },
		{ 4, 0, "", "the reset pulse lasted 4000 ns" },
		{ 10, 1, "wait 4; 00", "too soon after a hardware reset" },
		{ 10, 1, "wait 119; 11", "command 11 came 983 us too soon after a hardware reset" },
	};
	struct bench bench;

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		start(&bench, "");
		pulse_reset(&bench, cases[i].pulse_us);
		run(&bench, cases[i].script);
		assert_int_equal(report_of(&bench).resets, cases[i].resets);
		bench_finish(&bench, cases[i].fault);
	}
	start(&bench, "");
	set_lines(&bench, bench.reset, 0);
	run(&bench, "36 48");
	bench_finish(&bench, "command 36 while reset is held low");
}

TEST(windows_and_streams_are_checked)
{
	static const struct rule rules[] = {
		{ "ili9341", "2A 00 02 00 01", "bad window: columns 2 to 1, of 4" },
		{ "ili9341", "2A 00 00 00 04", "bad window: columns 0 to 4, of 4" },
		{ "ili9341", "2B 00 00 01 00", "bad window: pages 0 to 256, of 6" },
		{ "ili9341", "36 20; 2A 00 00 00 05; 2B 00 00 00 03; 2C", NULL },
		{ "ili9341", "36 20; 2C 00 00 00", "bad window: pages 0 to 5, of 4" },
		{ "ili9341", "2A 00 00 00 01; 2A 00 02; 00", "bad window: columns 2 to 1" },
		{ "ili9488", "2A 00 02; 2C", "command 2A takes 4 parameters, not 2" },
		{ "ili9341", "2C 00 00 00; 00", NULL },
		{ "ili9341", ONE_PIXEL "2C 00 00 00 00 00 00", "pixels overran the window of 1x1" },
		{ "ili9341", ONE_PIXEL "2C 00 00 00; 3C 00 00 00", "pixels overran" },
		{ "ili9341", "2C 00 00; 00", "ended in the middle of a pixel" },
		{ "ili9341", "3C", "3C needs a 2C first" },
		{ "ili9341", "2C; 2B 00 00 00 01; 3C", "3C needs a 2C first" },
		{ "ili9341", "2C; 36 00; 3C", "3C needs a 2C first" },
	};

	check_rules(rules, ARRAY_LENGTH(rules));
}

TEST(commands_and_formats_are_checked)
{
	static const struct rule rules[] = {
		{ "ili9341", "36; 00", "command 36 takes 1 parameters, not 0" },
		{ "ili9341", "36 00 00 00", "command 36 takes 1 parameters, not 2" },
		{ "ili9341", "2C 00 00 00; 00; + 00", "command 00 takes 0 parameters, not 1" },
		{ "ili9341", "EF 03 80 02; E0 1 2 3 4 5 6 7 8 9 A B C D E F; CF; 00", NULL },
		{ "ili9341", "D0 00 00", "command D0 programs non-volatile memory" },
		{ "ili9488", "D1 55 AA 66", "command D1 programs non-volatile memory" },
		{ "st7789", "D0 A4 A1", NULL },
		{ "ili9488", "3A 55; 2C 00 00", "cannot take RGB565 over SPI" },
		{ "ili9486", "3A 55; 2C 00 00", "cannot take RGB565 over SPI" },
		{ "st7796", "3A 55; 2C 00 00", NULL },
		{ "ili9341", "3A 61; 2C 00", "no 3-bit format" },
		{ "ili9341", "3A 77; 2C 00", "COLMOD 77: there is no such format" },
	};

	check_rules(rules, ARRAY_LENGTH(rules));
}

TEST(scroll_values_are_checked)
{
	static const struct rule rules[] = {
		{ "ili9341", "33 00 01 00 04 00 00; 37 00 01", "areas 1 + 4 + 0 do not make 6" },
		{ "ili9341", "33 00 01 00 04 00 00; 2C 00 00 00", "areas 1 + 4 + 0 do not make 6" },
		{ "ili9341", "33 00 01 00 04 00 01; 37 00 00",
		  "start 0 is outside the 4 lines from 1" },
		{ "ili9341", "33 00 01 00 04 00 01; 37 00 05", "start 5 is outside" },
		{ "ili9341", "37 00 00; 33 00 01 00 04 00 01; 2C 00 00 00", "start 0 is outside" },
		{ "ili9341", "37 00 00; 33 00 01 00 04 00 01; 37 00 04; 2C 00 00 00", NULL },
		{ "ili9341", "37 00 01; 37 00 02", "two 37 commands" },
		{ "ili9341", "37 00 01; 00; 37 00 02", "two 37 commands" },
		{ "ili9341", "37 00 01; 2C; 37 00 02", NULL },
	};
	struct bench bench;

	check_rules(rules, ARRAY_LENGTH(rules));
	bench_init(&bench, "other");
	bench.setup.wiring.panel.has_scroll = false;
	bench_start(&bench);
	run(&bench, "37 00 00");
	bench_finish(&bench, "command 37 on a panel that cannot scroll");
}

TEST(only_pixels_may_be_overclocked)
{
	static const struct {
		const char *slow, *fast, *fault;
	} cases[] = {
		{ "2C", "+ 00 00 00", NULL },
		{ "", "2C", "command 2C was clocked at 10000001 Hz, above the rated 10000000" },
		{ "36", "+ 48", "a parameter of command 36 was clocked at" },
		{ "", "00", "command 00 was clocked at" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;

		start(&bench, cases[i].slow);
		bench.speed_hz++;
		run(&bench, cases[i].fast);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(the_panel_is_drawn_before_it_is_shown)
{
	for (int written = WIDTH * HEIGHT - 1; written <= WIDTH * HEIGHT; written++) {
		struct bench bench;

		start(&bench, "2B 00 05 00 05; 2C 0 0 0 0 0 0 0 0 0 0 0 0; 01; wait 5; 2C");
		for (int i = 0; i < written; i++)
			run(&bench, "+ 00 00 00");
		run(&bench, "29");
		bench_finish(&bench,
			     written < WIDTH * HEIGHT ? "1 visible pixels not written" : NULL);
	}
}

TEST(the_backlight_is_on_only_behind_a_picture)
{
	static const struct {
		const char *before, *after, *fault;
	} cases[] = {
		{ SHOW, "29", NULL },
		{ "29", "", "the backlight came on while the display is asleep" },
		{ "11", "", "the backlight came on while the display is off" },
		{ SHOW, "28", "display off while the backlight is on" },
		{ SHOW, "10", "sleep in while the backlight is on" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;

		start(&bench, cases[i].before);
		assert_false(report_of(&bench).backlight_on);
		set_lines(&bench, bench.backlight, 1);
		assert_true(report_of(&bench).backlight_on);
		run(&bench, cases[i].after);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(a_brownout_is_forgiven_until_colmod)
{
	for (int again = 0; again < 2; again++) {
		struct bench bench;

		start(&bench, "01; wait 5; 11; wait 5; 36 28; 3A 55; 2B 00 00 00 03; 2C 00");
		sim_brownout(bench.sim);
		assert_false(report_of(&bench).awake);
		set_lines(&bench, bench.backlight, 1);
		bench.speed_hz *= 3;
		run(&bench, "+ 00 00 00");
		bench.speed_hz = RATED_HZ;
		run(&bench,
		    "3C 00 00; 2A 00 00 00 05; 37 00 09; " ONE_PIXEL "2C 0 0 0 0 0 0 0 0; 29");
		run(&bench, again ? "3A 55; 2A 00 00 00 05" : "3A 55");
		bench_finish(&bench, again ? "bad window" : NULL);
	}
}

TEST(what_a_failed_call_cuts_short_is_forgiven_once)
{
	static const char *const starts[] = { "2A 00", "2C 00", "37 00 01", "2A 00 09" };

	for (size_t i = 0; i < 2 * ARRAY_LENGTH(starts); i++) {
		struct bench bench;

		start(&bench, starts[i / 2]);
		sim_fail_calls(bench.sim, 0, 1, 5);
		assert_int_equal(bench.os->ops->gpio_set(bench.os, bench.dc, 0), -5);
		run(&bench, i % 2 ? "37 00 00; 36; 00" : "37 00 00");
		bench_finish(&bench, i % 2 ? "command 36 takes" : NULL);
	}
}

TEST(a_host_that_cannot_reach_the_backlight_may_still_sleep)
{
	struct bench bench;

	start(&bench, SHOW);
	set_lines(&bench, bench.backlight, 1);
	sim_fail_calls(bench.sim, 0, 1, 5);
	assert_int_equal(bench.os->ops->gpio_set(bench.os, bench.backlight, 0), -5);
	run(&bench, "28; 10");
	bench_finish(&bench, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sleep_and_software_reset_need_their_waits),
		cmocka_unit_test(a_hardware_reset_needs_its_pulse_and_waits),
		cmocka_unit_test(windows_and_streams_are_checked),
		cmocka_unit_test(commands_and_formats_are_checked),
		cmocka_unit_test(scroll_values_are_checked),
		cmocka_unit_test(only_pixels_may_be_overclocked),
		cmocka_unit_test(the_panel_is_drawn_before_it_is_shown),
		cmocka_unit_test(the_backlight_is_on_only_behind_a_picture),
		cmocka_unit_test(a_brownout_is_forgiven_until_colmod),
		cmocka_unit_test(what_a_failed_call_cuts_short_is_forgiven_once),
		cmocka_unit_test(a_host_that_cannot_reach_the_backlight_may_still_sleep),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
