#include <wayland-server-protocol.h>

#include "tests/source/wayland/desk.h"
#include "tests/support/finger.h"

TEST(an_output_that_is_switched_off_darkens_the_panel_and_a_tap_switches_it_on)
{
	struct desk desk = desk_start(USUAL_TOUCH);

	desk.compositor->is_off = true;
	desk_run_ms(&desk, 1500);
	assert_false(machine_report(desk.machine).backlight_on);
	assert_string_equal(engine_status(desk.machine->engine).problem, "");
	compositor_change_rows(desk.compositor, 0, DESK_HEIGHT);
	assert_int_equal(desk_tap(&desk), 0);
	assert_false(desk.compositor->is_off);
	assert_int_equal(desk.compositor->power_controls, 0);
	assert_int_equal(machine_report(desk.machine).wake_key_presses, 1);
	desk_expect_mirror(&desk);
	assert_true(machine_report(desk.machine).backlight_on);
	assert_int_equal(desk_tap(&desk), 1);
	desk_finish(&desk);
}

TEST(a_panel_that_is_kept_lit_takes_no_press_for_an_output_that_is_off)
{
	struct desk desk = desk_configure(USUAL_TOUCH);

	desk.machine->config.power.follow_blanking = false;
	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	desk.compositor->is_off = true;
	desk_run_ms(&desk, 1500);
	assert_true(machine_report(desk.machine).backlight_on);
	assert_int_equal(desk_tap(&desk), 0);
	desk_expect_mirror(&desk);
	assert_int_equal(desk_tap(&desk), 1);
	desk_finish(&desk);
}

TEST(a_change_of_mode_is_no_blanking)
{
	struct desk desk = desk_start(USUAL_TOUCH);

	compositor_set_mode(desk.compositor, 64, 32);
	desk_expect_mirror(&desk);
	assert_int_equal(count_occurrences(desk.machine->log.text, "blanked"), 0);
	assert_int_equal(desk_tap(&desk), 1);
	desk_finish(&desk);
}

TEST(the_picture_of_a_compositor_that_has_exited_goes_and_takes_no_press)
{
	struct desk desk = desk_start(USUAL_TOUCH);

	desk_stop_compositor(&desk);
	assert_int_equal(desk_tap(&desk), 0);
	desk_run_ms(&desk, 1000);
	assert_true(machine_panel_is_black(desk.machine));
	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	assert_int_equal(desk_tap(&desk), 1);
	desk_finish(&desk);
}

TEST(touch_on_a_transformed_output_is_refused_with_the_remedy_unless_it_is_trusted)
{
	for (int trusted = 0; trusted < 2; trusted++) {
		struct desk desk = desk_start(
			trusted ? USUAL_TOUCH "source = { trust_touch = true; };" : USUAL_TOUCH);

		for (int transform = WL_OUTPUT_TRANSFORM_FLIPPED_270; transform >= 0; transform--) {
			compositor_transform_output(&desk.compositor->outputs[0], transform);
			desk_expect_mirror(&desk);
			assert_int_equal(desk_tap(&desk),
					 trusted || transform == WL_OUTPUT_TRANSFORM_NORMAL);
		}
		assert_int_equal(
			count_occurrences(desk.machine->log.text, "set that transform to normal"),
			!trusted);
		desk_finish(&desk);
	}
}

TEST(no_press_comes_on_a_frame_that_was_copied_long_before_the_pattern_ended)
{
	struct desk desk = desk_start(USUAL_TOUCH);
	struct error error;

	assert_true(engine_show_pattern(desk.machine->engine, true, &error));
	for (int i = 0; i < 20; i++) {
		compositor_change_rows(desk.compositor, 0, DESK_HEIGHT);
		desk_run_ms(&desk, 100);
	}
	assert_true(engine_show_pattern(desk.machine->engine, false, &error));
	desk.machine->next_ns = 0;
	desk.frozen = true;
	desk_run_ms(&desk, 500);
	assert_int_equal(desk_tap(&desk), 0);
	desk.frozen = false;
	desk_expect_mirror(&desk);
	assert_int_equal(desk_tap(&desk), 1);
	desk_finish(&desk);
}

TEST(a_tap_waits_for_a_slow_compositor_to_say_that_its_output_is_still_on)
{
	struct desk desk = desk_start(USUAL_TOUCH);

	for (int is_off = 0; is_off < 2; is_off++) {
		desk.compositor->is_off = is_off;
		desk.frozen = true;
		assert_int_equal(desk_tap(&desk), 0);
		desk.frozen = false;
		desk_run_ms(&desk, 10);

		const struct touches *touches = finger_touches(desk.machine);

		assert_int_equal(touches->presses, !is_off);
		assert_int_equal(touches->releases, !is_off);
	}
	assert_false(desk.compositor->is_off);
	desk_finish(&desk);
}

TEST(an_output_that_refuses_every_copy_counts_as_off)
{
	struct desk desk = desk_start(USUAL_TOUCH);

	desk.compositor->fails = true;
	desk_run_ms(&desk, 300);
	assert_false(machine_report(desk.machine).backlight_on);
	desk_finish(&desk);
}

TEST(what_a_kernels_touchscreen_reports_meanwhile_is_kept)
{
	struct desk desk = desk_start("touch = { type = \"evdev\"; device = \"Goodix\"; };");

	desk.frozen = true;
	for (int i = 0; i < 2; i++) {
		for (int step = 0; step <= 100; step++) {
			finger_press(desk.machine, 2048 + 2 * step, 2048, 0);
			desk_run_ms(&desk, 1);
		}
		sim_release(desk.machine->sim);
	}
	desk_run_ms(&desk, 1);
	assert_int_equal(finger_touches(desk.machine)->count, 0);
	desk.frozen = false;
	desk_run_ms(&desk, 10);

	const struct touches *touches = finger_touches(desk.machine);
	const struct sim_touch_event *first = touches->events, *last = first + touches->count - 1;

	assert_int_equal(touches->presses, 2);
	assert_int_equal(touches->releases, 2);
	assert_true(abs(last->x - first->x) + abs(last->y - first->y) >= 200 * 240 / 4096);
	desk_finish(&desk);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			an_output_that_is_switched_off_darkens_the_panel_and_a_tap_switches_it_on),
		cmocka_unit_test(a_panel_that_is_kept_lit_takes_no_press_for_an_output_that_is_off),
		cmocka_unit_test(a_change_of_mode_is_no_blanking),
		cmocka_unit_test(
			the_picture_of_a_compositor_that_has_exited_goes_and_takes_no_press),
		cmocka_unit_test(
			touch_on_a_transformed_output_is_refused_with_the_remedy_unless_it_is_trusted),
		cmocka_unit_test(
			no_press_comes_on_a_frame_that_was_copied_long_before_the_pattern_ended),
		cmocka_unit_test(
			a_tap_waits_for_a_slow_compositor_to_say_that_its_output_is_still_on),
		cmocka_unit_test(what_a_kernels_touchscreen_reports_meanwhile_is_kept),
		cmocka_unit_test(an_output_that_refuses_every_copy_counts_as_off),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
