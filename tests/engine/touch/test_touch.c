/* From a pen on the touchscreen to the events that a program reads. */
#include <errno.h>

#include "base/text.h"
#include "engine/session.h"
#include "tests/support/finger.h"

TEST(a_reload_keeps_the_device_and_makes_no_second_press_of_a_held_pen)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH);
	struct error error;

	machine_build(machine);

	struct engine *unused = machine->engine;
	struct session *session =
		session_open(&machine->config, machine->os, &machine->log.log, false, &error);

	require(session, "%s", error.text);
	machine->engine = session->engine;
	finger_press_pixel(machine, 5, 6, 0);
	machine_run_ms(machine, 1000);
	assert_true(session_replace(&session, &machine->config, machine->os, &error));
	assert_non_null(sim_touchscreen(machine->sim));
	machine->engine = session->engine;
	machine->next_ns = 0;
	finger_lift_after_ms(machine, 1000);
	finger_expect_tap(machine, 5, 6, 0);
	finger_press_pixel(machine, 50, 60, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 50, 60, 0);
	session_close(session);
	machine->engine = unused;
	machine_finish(machine);
}

TEST(an_untouched_screen_costs_no_transfer)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);
	uint64_t messages = machine_report(machine).adc_messages;

	machine_run_ms(machine, 30000);
	assert_int_equal(machine_report(machine).adc_messages, messages);
	assert_true(machine_report(machine).penirq_enabled);
	machine_finish(machine);
}

TEST(a_contact_of_under_15_ms_gives_nothing)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);

	for (uint64_t held_ms = 1; held_ms < 15; held_ms++) {
		finger_press(machine, 2000, 2000, 0);
		finger_lift_after_ms(machine, held_ms);
	}
	assert_int_equal(finger_touches(machine)->count, 0);
	machine_finish(machine);
}

TEST(a_long_noisy_hold_stays_within_a_pixel_at_a_bounded_rate)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);
	uint64_t steps = machine->steps;

	finger_press_pixel(machine, 100, 200, 12);
	finger_lift_after_ms(machine, 30000);
	finger_expect_tap(machine, 100, 200, 1);
	assert_in_range(machine->steps - steps, 30 * 250, 30 * 400);
	finger_press_pixel(machine, 10, 20, 12);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 10, 20, 1);
	machine_finish(machine);
}

TEST(a_pen_that_was_down_before_the_start_is_seen)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH);

	machine_build(machine);
	finger_press_pixel(machine, 50, 60, 0);
	machine_start(machine);
	finger_lift_after_ms(machine, 200);
	finger_expect_tap(machine, 50, 60, 0);
	machine_finish(machine);
}

TEST(one_setting_turns_picture_and_touch)
{
	static const int corners[][2] = { { 0, 0 }, { 0, 319 }, { 319, 479 }, { 479, 0 } };
	char text[256];

	for (int i = 0; i < 8; i++) {
		bool rewired = i >= 4;

		text_format(text, sizeof(text), "rotation = %d; touch = { %s };", i % 4 * 90,
			    rewired ? "swap_xy = true; x_range = [ 3900, 200 ];" : "");

		struct machine *machine = machine_start_with_touch(text);

		finger_press(machine, 200, rewired ? 3900 : 200, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, corners[i % 4][0], corners[i % 4][1], 0);
		/* Beyond the far corner: clamped. */
		finger_press(machine, 4050, rewired ? 40 : 4050, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, (i % 2 ? 479 : 319) - corners[i % 4][0],
				  (i % 2 ? 319 : 479) - corners[i % 4][1], 0);
		machine_finish(machine);
	}
}

TEST(a_touch_lands_on_the_source_pixel_under_the_pen)
{
	static const char *const fits[] = { "contain", "cover", "stretch", "none" };
	uint64_t seed = 9;
	char text[512];

	for (int i = 0; i < 16; i++) {
		text_format(text, sizeof(text),
			    USUAL_TOUCH
			    "rotation = %d; source = { type = \"file\"; device = \"x\";"
			    "width = 400; height = 300; format = \"xrgb8888\"; fit = \"%s\";"
			    "crop = { x = 30; y = 20; width = 350; height = 200; };"
			    "margins = { left = 5; top = 10; right = 20; bottom = 0; }; };",
			    i % 4 * 90, fits[i / 4]);

		struct machine *machine = machine_start_with_touch(text);
		struct layout layout = expected_layout(&machine->config, 400, 300);

		assert_int_equal(sim_touchscreen(machine->sim)->width, 400);
		for (int tap = 0; tap < 6; tap++) {
			int x = tap < 2 ? tap * (layout.from.width - 1)
					: random_between(&seed, 0, layout.from.width - 1);
			int y = tap < 2 ? tap * (layout.from.height - 1)
					: random_between(&seed, 0, layout.from.height - 1);

			finger_press_pixel(
				machine,
				layout.to.x + (x + 0.5) * layout.to.width / layout.from.width - 0.5,
				layout.to.y + (y + 0.5) * layout.to.height / layout.from.height -
					0.5,
				0);
			finger_lift_after_ms(machine, 60);
			finger_expect_tap(machine, layout.from.x + x, layout.from.y + y, 0);
		}
		machine_finish(machine);
	}
}

#define SQUARE_SOURCE                                                                              \
	"source = { type = \"file\"; device = \"x\"; width = 320; height = 320; format = "         \
	"\"xrgb8888\"; };"

TEST(a_press_in_a_bar_is_ignored_but_a_drag_into_one_is_clamped)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH SQUARE_SOURCE);

	finger_press_pixel(machine, 100, 40, 0);
	machine_run_ms(machine, 60);
	finger_press_pixel(machine, 100, 90, 0);
	finger_lift_after_ms(machine, 60);
	assert_int_equal(finger_touches(machine)->count, 0);
	finger_press_pixel(machine, 100, 80, 0);
	machine_run_ms(machine, 60);
	finger_press_pixel(machine, 100, 40, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 100, 0, 0);
	machine_finish(machine);
}

TEST(the_device_follows_the_sources_mode_and_releases_a_held_touch)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH SQUARE_SOURCE);

	assert_true(text_starts_with(sim_touchscreen(machine->sim)->name, "paneld"));
	assert_int_equal(sim_touchscreen(machine->sim)->x_units_per_mm, 7); /* 320 / 48.96 */
	finger_press_pixel(machine, 160, 240, 0);
	machine_run_ms(machine, 60);
	machine->config.source.width = 160;
	machine->config.source.height = 240;
	machine_run_ms(machine, 200);
	finger_expect_tap(machine, 160, 160, 0);
	finger_lift_after_ms(machine, 1);
	finger_press_pixel(machine, 160, 240, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 80, 120, 0);
	assert_int_equal(sim_touchscreen(machine->sim)->y_units_per_mm, 3);
	machine_finish(machine);
}

TEST(stopping_releases_a_held_touch)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);

	finger_press_pixel(machine, 5, 6, 0);
	machine_run_ms(machine, 60);
	engine_stop(machine->engine);
	finger_expect_tap(machine, 5, 6, 0);
	machine_finish(machine);
}

TEST(a_failed_call_breaks_no_press_and_leaves_penirq_enabled)
{
	for (uint64_t skip = 0; skip < 12; skip++) {
		struct machine *machine = machine_start_with_touch(USUAL_TOUCH);

		finger_press_pixel(machine, 5, 6, 0);
		machine_run_ms(machine, 60);
		sim_fail_calls(machine->sim, skip, 1, EIO);
		finger_lift_after_ms(machine, 60);
		assert_int_equal(engine_status(machine->engine).touch_errors, 1);
		finger_expect_tap(machine, 5, 6, 0);
		assert_true(machine_report(machine).penirq_enabled);
		finger_press_pixel(machine, 50, 60, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, 50, 60, 0);
		machine_finish(machine);
	}
}

TEST(a_jammed_miso_gives_no_event_and_one_hint)
{
	for (int i = 0; i < 4; i++) {
		struct machine *machine =
			machine_start_with_touch(i < 2 ? USUAL_TOUCH : "touch = {};");

		sim_set_adc_state(machine->sim, i % 2 ? SIM_ADC_MISO_HIGH : SIM_ADC_MISO_LOW);
		for (int tap = 0; tap < 5; tap++) {
			finger_press(machine, 2000, 2000, 0);
			finger_lift_after_ms(machine, 900);
		}
		assert_int_equal(finger_touches(machine)->count, 0);
		assert_int_equal(count_occurrences(machine->log.text, "SDO"), 1);
		sim_set_adc_state(machine->sim, SIM_ADC_WORKING);
		machine_run_ms(machine, 600);
		finger_press_pixel(machine, 50, 60, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, 50, 60, 0);
		machine_finish(machine);
	}
}

TEST(a_kernel_touch_driver_is_named_and_the_picture_goes_on)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH);

	machine_build(machine);
	assert_true(sim_bind_rival(machine->sim, "/dev/spidev0.1", "ads7846"));
	machine_start(machine);
	machine_run_ms(machine, 5000);
	canvas_clear(&machine->screen.canvas, 0x123456);
	machine_show(machine);
	assert_int_equal(count_occurrences(machine->log.text, "kernel driver ads7846"), 1);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_reload_keeps_the_device_and_makes_no_second_press_of_a_held_pen),
		cmocka_unit_test(an_untouched_screen_costs_no_transfer),
		cmocka_unit_test(a_contact_of_under_15_ms_gives_nothing),
		cmocka_unit_test(a_long_noisy_hold_stays_within_a_pixel_at_a_bounded_rate),
		cmocka_unit_test(a_pen_that_was_down_before_the_start_is_seen),
		cmocka_unit_test(one_setting_turns_picture_and_touch),
		cmocka_unit_test(a_touch_lands_on_the_source_pixel_under_the_pen),
		cmocka_unit_test(a_press_in_a_bar_is_ignored_but_a_drag_into_one_is_clamped),
		cmocka_unit_test(the_device_follows_the_sources_mode_and_releases_a_held_touch),
		cmocka_unit_test(stopping_releases_a_held_touch),
		cmocka_unit_test(a_failed_call_breaks_no_press_and_leaves_penirq_enabled),
		cmocka_unit_test(a_jammed_miso_gives_no_event_and_one_hint),
		cmocka_unit_test(a_kernel_touch_driver_is_named_and_the_picture_goes_on),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
