/* Dimming, sleeping and waking, and their order. */
#include "tests/support/finger.h"

#define NO_LIGHT_PINS "gpio = { dc = 25; reset = 24; };"

static struct machine *start(const char *text)
{
	struct machine *machine = machine_configure(ILI9341 FAST_BUS USUAL_TOUCH "%s", text);

	machine_start(machine);
	canvas_clear(&machine->screen.canvas, 0x4080c0);
	machine_show(machine);
	return machine;
}

static void change_picture(struct machine *machine)
{
	canvas_clear(&machine->screen.canvas, machine->screen.canvas.pixels[0] + 0x080808);
	screen_flush(&machine->screen);
}

/* At the moment that the light comes on, the picture must be the present one. */
static void await_light(struct machine *machine)
{
	uint64_t end_ns = machine_now_ns(machine) + NS_PER_S;

	while (!machine_report(machine).backlight_on && machine_now_ns(machine) < end_ns)
		machine_step(machine, end_ns);
	assert_true(machine_report(machine).backlight_on);
	assert_int_equal(machine_wrong_pixels(machine), 0);
}

static void expect_asleep(const struct machine *machine, bool asleep)
{
	assert_int_equal(machine_report(machine).awake, !asleep);
	assert_int_equal(machine_report(machine).backlight_on, !asleep);
}

/* The simulator counts a lit backlight over a sleeping panel as a fault, so order is checked too.
 */
TEST(it_sleeps_when_idle_and_the_picture_wakes_it)
{
	struct machine *machine = start(USUAL_PINS "power = { idle_s = 5; };");

	for (int second = 0; second < 8; second += 4) {
		machine_run_ms(machine, 4000);
		expect_asleep(machine, false);
		change_picture(machine);
	}
	machine_run_ms(machine, 5100);
	expect_asleep(machine, true);

	uint64_t messages = machine_report(machine).messages;

	machine_run_ms(machine, 200000);
	assert_int_equal(machine_report(machine).messages, messages);
	change_picture(machine);
	await_light(machine);
	machine_finish(machine);
}

TEST(the_waking_touch_is_swallowed_and_the_next_is_not)
{
	struct machine *machine =
		start(USUAL_PINS "power = { idle_s = 5; picture_is_activity = false; };");

	for (int second = 0; second < 8; second++) {
		change_picture(machine);
		machine_run_ms(machine, 1000);
	}
	expect_asleep(machine, true);

	uint64_t steps = machine->steps;

	machine_run_ms(machine, 30000);
	assert_in_range(machine->steps - steps, 0, 2);
	finger_press_pixel(machine, 50, 60, 0);
	await_light(machine);
	finger_press_pixel(machine, 70, 80, 0);
	finger_lift_after_ms(machine, 6000); /* and a held pen is activity */
	assert_int_equal(finger_touches(machine)->count, 0);
	finger_press_pixel(machine, 10, 20, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 10, 20, 0);
	machine_finish(machine);
}

TEST(with_no_light_switch_it_goes_black_and_never_white)
{
	for (int normally_black = 0; normally_black < 2; normally_black++) {
		struct machine *machine = start(
			normally_black ? NO_LIGHT_PINS "power = { idle_s = 5; };"
				       : NO_LIGHT_PINS
				"power = { idle_s = 5; }; panel = { normally_black = false; };");
		uint64_t pixels = machine_report(machine).pixels;

		machine_run_ms(machine, 70000);
		assert_true(machine_panel_is_black(machine));
		assert_int_equal(machine_report(machine).pixels - pixels,
				 (normally_black ? 1 : 2) * 240 * 320); /* a refresh */
		assert_int_equal(machine_report(machine).awake, !normally_black);
		finger_press_pixel(machine, 50, 60, 0);
		finger_lift_after_ms(machine, 60);
		machine_show(machine);
		assert_int_equal(finger_touches(machine)->count, 0);
		machine_finish(machine);
	}
}

TEST(sleep_that_was_asked_for_releases_the_pen_and_ignores_the_picture)
{
	struct machine *machine = start(USUAL_PINS "power = { idle_s = 100; };");

	finger_press_pixel(machine, 50, 60, 0);
	machine_run_ms(machine, 60);
	engine_set_asleep(machine->engine, true);
	machine_run_ms(machine, 200);
	finger_expect_tap(machine, 50, 60, 0);
	change_picture(machine);
	finger_lift_after_ms(machine, 2000);
	expect_asleep(machine, true);
	engine_set_asleep(machine->engine, false);
	machine->next_ns = 0;
	await_light(machine);
	machine_finish(machine);
}

TEST(sleep_and_wake_in_any_rhythm_keep_the_datasheets_timing)
{
	struct machine *machine = start(USUAL_PINS);
	uint64_t seed = 4;

	for (int turn = 0; turn < 200; turn++) {
		change_picture(machine);
		engine_set_asleep(machine->engine, turn % 2 == 0);
		machine->next_ns = 0;
		machine_run_ms(machine, (uint64_t)random_between(&seed, 1, turn % 3 ? 20 : 300));
	}
	machine_show(machine);
	machine_finish(machine);
}

TEST(it_dims_before_it_sleeps_and_a_touch_on_the_dim_picture_counts)
{
	struct machine *machine =
		start(NO_LIGHT_PINS "simulate = true; power = { dim_s = 2; idle_s = 5; };"
				    "backlight = { pwm = \"any\"; brightness_percent = 80; };");

	machine_run_ms(machine, 1900);
	assert_int_equal(engine_status(machine->engine).backlight_percent, 80);
	machine_run_ms(machine, 200);
	assert_int_equal(engine_status(machine->engine).backlight_percent, 16);
	finger_press_pixel(machine, 10, 20, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 10, 20, 0);
	assert_int_equal(engine_status(machine->engine).backlight_percent, 80);
	machine_run_ms(machine, 5100);
	assert_int_equal(engine_status(machine->engine).backlight_percent, 0);
	machine_finish(machine);
}

TEST(the_pattern_needs_no_source_and_takes_no_touch)
{
	struct machine *machine = start(USUAL_PINS);
	struct error error;

	assert_true(engine_show_pattern(machine->engine, true, &error));
	machine->next_ns = 0;
	finger_press_pixel(machine, 10, 20, 0);
	finger_lift_after_ms(machine, 200);
	assert_int_equal(finger_touches(machine)->count, 0);
	assert_int_equal(machine_panel_pixels(machine)[20 * 240 + 10], 0xfc0000);
	assert_true(engine_show_pattern(machine->engine, false, &error));
	machine->next_ns = 0;
	machine_show(machine);
	machine_finish(machine);
}

TEST(on_a_slow_bus_the_black_frame_gives_way_to_stopping_in_time)
{
	struct machine *machine =
		machine_configure(ILI9341 NO_LIGHT_PINS "bus = { speed_hz = 500000; };");

	machine_start(machine);
	canvas_clear(&machine->screen.canvas, 0xffffff);
	machine_show(machine);

	uint64_t start_ns = machine_now_ns(machine);

	engine_stop(machine->engine);
	assert_true(machine_now_ns(machine) - start_ns < NS_PER_S);
	assert_false(machine_report(machine).awake);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_sleeps_when_idle_and_the_picture_wakes_it),
		cmocka_unit_test(the_waking_touch_is_swallowed_and_the_next_is_not),
		cmocka_unit_test(with_no_light_switch_it_goes_black_and_never_white),
		cmocka_unit_test(sleep_that_was_asked_for_releases_the_pen_and_ignores_the_picture),
		cmocka_unit_test(sleep_and_wake_in_any_rhythm_keep_the_datasheets_timing),
		cmocka_unit_test(it_dims_before_it_sleeps_and_a_touch_on_the_dim_picture_counts),
		cmocka_unit_test(the_pattern_needs_no_source_and_takes_no_touch),
		cmocka_unit_test(on_a_slow_bus_the_black_frame_gives_way_to_stopping_in_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
