/* No press on what cannot be seen. */
#include <errno.h>
#include <unistd.h>

#include "tests/support/finger.h"
#include "tests/support/mirror_spy.h"
#include "tests/support/staged_source.h"

static struct machine *start(const char *text)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_TOUCH "%s", text);

	staged_source = (struct staged_source){ .state = SOURCE_SHOWN };
	machine_draw_anew(machine);
	machine_start(machine);
	machine_run_ms(machine, 100);
	return machine;
}

/* Returns how many presses a program has got of it. */
static int tap(struct machine *machine)
{
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 60);
	return finger_touches(machine)->presses;
}

static void expect_good_tap(struct machine *machine)
{
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 30, 40, 0);
}

/* Taps without a pause until one gets through, at which the whole panel must be right and lit. */
static void tap_until_one_counts(struct machine *machine)
{
	uint64_t start_ns = machine_now_ns(machine);

	machine->next_ns = 0;
	while (!finger_touches(machine)->presses) {
		uint64_t at_ms = (machine_now_ns(machine) - start_ns) / NS_PER_MS;

		require(at_ms < 3000, "no tap counts:\n%s", machine->log.text);
		if (at_ms % 60 < 40)
			finger_press_pixel(machine, 30, 40, 0);
		else
			sim_release(machine->sim);
		machine_step(machine, machine_now_ns(machine) + NS_PER_MS);
	}
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_true(machine_report(machine).backlight_on);
	finger_lift_after_ms(machine, 20);
	finger_touches(machine);
}

TEST(the_panel_follows_blanking_and_the_first_contact_only_wakes)
{
	struct machine *machine = start(USUAL_PINS);

	staged_source.state = SOURCE_BLANKED;
	machine_run_ms(machine, 500);
	assert_false(machine_report(machine).backlight_on);
	assert_false(machine_report(machine).awake);
	assert_true(engine_status(machine->engine).source_is_blanked);
	assert_string_equal(engine_status(machine->engine).problem, "");

	/* The finger stays down while the source and the panel come back. */
	finger_press_pixel(machine, 30, 40, 0);
	machine_run_ms(machine, 60);
	assert_int_equal(machine_report(machine).wake_key_presses, 1);
	assert_int_equal(staged_source.unblankings, 1);
	assert_false(machine_report(machine).backlight_on);
	staged_source.state = SOURCE_SHOWN;
	machine_draw_anew(machine);
	finger_lift_after_ms(machine, 700);
	assert_int_equal(finger_touches(machine)->count, 0);
	assert_true(machine_report(machine).backlight_on);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	expect_good_tap(machine);
	assert_int_equal(machine_report(machine).wake_key_presses, 1);
	machine_finish(machine);
}

TEST(a_tap_in_the_instant_after_the_blanking_presses_nothing)
{
	struct machine *machine = start(USUAL_PINS);

	for (int i = 0; i < 8; i++) {
		machine_run_ms(machine, 1000 + 29 * (uint64_t)i);
		staged_source.state = SOURCE_BLANKED;
		assert_int_equal(tap(machine), 0);
		staged_source.state = SOURCE_SHOWN;
	}
	assert_int_equal(machine_report(machine).wake_key_presses, 8);
	machine_finish(machine);
}

TEST(a_source_that_is_blanked_at_the_start_is_never_lit_and_can_be_woken)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_TOUCH USUAL_PINS);

	staged_source.state = SOURCE_BLANKED;
	machine_build(machine);
	while (machine_now_ns(machine) < 3 * NS_PER_S) {
		machine_step(machine, 3 * NS_PER_S);
		assert_false(machine_report(machine).backlight_on);
	}
	assert_true(engine_status(machine->engine).has_started);
	assert_non_null(sim_touchscreen(machine->sim));
	assert_int_equal(tap(machine), 0);
	assert_int_equal(machine_report(machine).wake_key_presses, 1);
	staged_source.state = SOURCE_SHOWN;
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(a_panel_that_is_kept_lit_takes_no_press_until_it_has_the_woken_picture)
{
	struct machine *machine = start(USUAL_PINS "power = { follow_blanking = false; };");

	staged_source.state = SOURCE_BLANKED;
	machine_run_ms(machine, 1000);
	assert_true(machine_report(machine).backlight_on);
	assert_int_equal(tap(machine), 0);
	assert_int_equal(machine_report(machine).wake_key_presses, 1);
	staged_source.state = SOURCE_SHOWN;
	machine_draw_anew(machine);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(the_end_of_a_blanking_wakes_an_idle_panel_but_not_one_that_was_put_to_sleep)
{
	struct machine *machine =
		start(USUAL_PINS "power = { idle_s = 2; picture_is_activity = false; };");

	for (int put_to_sleep = 0; put_to_sleep < 2; put_to_sleep++) {
		staged_source.state = SOURCE_BLANKED;
		machine_run_ms(machine, 5000);
		if (put_to_sleep)
			engine_set_asleep(machine->engine, true);
		staged_source.state = SOURCE_SHOWN;
		machine_run_ms(machine, 1000);
		assert_int_equal(machine_report(machine).backlight_on, !put_to_sleep);
	}
	machine_finish(machine);
}

TEST(a_source_that_blanks_behind_a_sleeping_panel_is_woken_by_one_tap_or_request)
{
	struct machine *machine = start(USUAL_PINS);

	for (int by_request = 0; by_request < 2; by_request++) {
		engine_set_asleep(machine->engine, true);
		machine->next_ns = 0;
		machine_run_ms(machine, 1000);
		staged_source.state = SOURCE_BLANKED;
		if (by_request)
			assert_true(engine_wake(machine->engine, &(struct error){ 0 }));
		else
			assert_int_equal(tap(machine), 0);
		assert_int_equal(staged_source.unblankings, 1 + by_request);
		staged_source.state = SOURCE_SHOWN;
		tap_until_one_counts(machine);
	}
	machine_finish(machine);
}

TEST(the_pattern_is_lit_over_a_blanked_source)
{
	struct machine *machine = start(USUAL_PINS);
	struct error error;

	staged_source.state = SOURCE_BLANKED;
	machine_run_ms(machine, 500);
	for (int shown = 1; shown >= 0; shown--) {
		assert_true(engine_show_pattern(machine->engine, shown, &error));
		machine->next_ns = 0;
		machine_run_ms(machine, 1000);
		assert_int_equal(machine_report(machine).backlight_on, shown);
	}
	machine_finish(machine);
}

TEST(no_press_comes_while_part_of_the_pattern_is_left)
{
	struct machine *machine = start(USUAL_PINS);
	struct error error;

	assert_true(engine_show_pattern(machine->engine, true, &error));
	machine->next_ns = 0;
	machine_run_ms(machine, 1000);
	assert_true(engine_show_pattern(machine->engine, false, &error));
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(no_press_comes_on_the_black_that_stands_in_for_a_light)
{
	struct machine *machine = start("gpio = { dc = 25; };");

	engine_set_asleep(machine->engine, true);
	machine->next_ns = 0;
	machine_run_ms(machine, 30);
	engine_set_asleep(machine->engine, false);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(no_press_comes_on_a_picture_that_failed_transfers_have_frozen)
{
	struct machine *machine = start(USUAL_PINS);

	machine_draw_anew(machine);
	while (engine_status(machine->engine).is_settled)
		machine_step(machine, NEVER_NS);
	sim_fail_calls(machine->sim, 0, 1, EIO);
	machine_run_ms(machine, 5);
	assert_int_equal(engine_status(machine->engine).panel_errors, 1);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(a_lost_source_leaves_black_and_no_press_comes_until_it_is_whole_again)
{
	struct machine *machine = start(USUAL_PINS);

	assert_int_equal(rename(scratch_path("screen"), scratch_path("away")), 0);
	while (engine_status(machine->engine).source_width)
		machine_step(machine, NEVER_NS);
	assert_int_equal(tap(machine), 0);
	machine_run_ms(machine, 2000);
	assert_true(machine_panel_is_black(machine));
	assert_int_equal(tap(machine), 0);
	assert_int_equal(rename(scratch_path("away"), scratch_path("screen")), 0);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

TEST(a_misleading_source_is_shown_but_takes_no_press_and_says_why_once)
{
	struct machine *machine = start(USUAL_PINS);

	staged_source.state = SOURCE_MISLEADING;
	machine_draw_anew(machine);
	machine_show(machine);
	for (int i = 0; i < 3; i++)
		assert_int_equal(tap(machine), 0);
	assert_int_equal(count_occurrences(machine->log.text, "the source's own words"), 1);
	assert_string_equal(engine_status(machine->engine).problem, "the source's own words");
	staged_source.state = SOURCE_SHOWN;
	machine_run_ms(machine, 200);
	expect_good_tap(machine);
	machine_finish(machine);
}

TEST(with_no_way_to_wake_the_source_the_request_fails)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS);
	struct error error;

	staged_source.state = SOURCE_SHOWN;
	machine_start(machine);
	staged_source.state = SOURCE_BLANKED;
	staged_source.can_unblank = true;
	assert_true(engine_wake(machine->engine, &error));
	staged_source.can_unblank = false;
	assert_false(engine_wake(machine->engine, &error));
	assert_contains(error.text, "power.follow_blanking = false");
	machine_finish(machine);
}

TEST(what_the_kernel_scans_out_takes_touch_whoever_draws_it_until_it_is_blanked)
{
	struct machine *machine =
		machine_configure("module = \"afk640480a3-5.7n6nth\"; bus = { scanout = "
				  "\"system\"; }; gpio = { backlight = 18; };" USUAL_TOUCH);

	staged_source.state = SOURCE_MISLEADING;
	machine_start(machine);
	machine_run_ms(machine, 600);
	expect_good_tap(machine);
	assert_string_equal(engine_status(machine->engine).problem, "");
	staged_source.state = SOURCE_BLANKED;
	machine_run_ms(machine, 600);
	assert_false(machine_report(machine).backlight_on);
	assert_int_equal(tap(machine), 0);
	machine_finish(machine);
}

TEST(a_source_that_a_press_does_not_wake_is_named)
{
	struct machine *machine = start(USUAL_PINS);

	staged_source.state = SOURCE_BLANKED;
	assert_int_equal(tap(machine), 0);
	machine_run_ms(machine, 2500);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_run_ms(machine, 1000);
	assert_contains(engine_status(machine->engine).problem, "a press has not woken it");
	staged_source.state = SOURCE_SHOWN;
	tap_until_one_counts(machine);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_finish(machine);
}

TEST(no_press_comes_with_the_backlight_at_zero_and_the_problem_says_so)
{
	struct machine *machine = start(USUAL_PINS);
	struct error error;

	assert_true(engine_set_brightness(machine->engine, 0, &error));
	machine->next_ns = 0;
	machine_run_ms(machine, 100);
	assert_string_equal(engine_status(machine->engine).problem, "");
	assert_int_equal(tap(machine), 0);
	assert_contains(engine_status(machine->engine).problem, "panelctl brightness 100");
	assert_int_equal(count_occurrences(machine->log.text, "panelctl brightness 100"), 1);
	assert_true(engine_set_brightness(machine->engine, 100, &error));
	tap_until_one_counts(machine);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_finish(machine);
}

TEST(no_press_comes_on_a_panel_that_reads_back_as_lost)
{
	struct machine *machine =
		machine_configure(ILI9488 USUAL_TOUCH USUAL_PINS "power = { read_back = true; };");

	staged_source = (struct staged_source){ .state = SOURCE_SHOWN };
	machine->setup.sdo_wired = true;
	machine_draw_anew(machine);
	machine_start(machine);
	machine_run_ms(machine, 1000);
	sim_brownout(machine->sim);
	while (engine_status(machine->engine).health != HEALTH_LOST)
		machine_step(machine, NEVER_NS);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

static struct machine *slowed;

/* A slow capture of the new mode, with a whole tap inside it. */
static bool sync_under_a_tap(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,
			     ptrdiff_t source_stride, int bytes, int rows, struct span *changed)
{
	static int batches;

	if (staged_source.polled_height == staged_source.height && ++batches <= 9) {
		if (batches < 8)
			finger_press_pixel(slowed, 160, 240, 0);
		else
			sim_release(slowed->sim);
		slowed->os->ops->sleep_until_ns(slowed->os, machine_now_ns(slowed) + 8 * NS_PER_MS);
	}
	return best_kernels()->sync(copy, copy_stride, source, source_stride, bytes, rows, changed);
}

TEST(no_press_comes_while_a_new_mode_is_being_captured)
{
	struct kernels slow = *best_kernels();

	slowed = start(USUAL_PINS);
	slow.sync = sync_under_a_tap;
	spied_mirror()->frame.kernels = &slow;
	staged_source.height = 470;

	uint64_t conversions = machine_report(slowed).adc_messages;

	while (staged_source.polled_height != 470)
		machine_step(slowed, NEVER_NS);
	assert_true(machine_report(slowed).adc_messages >= conversions + 6);
	machine_run_ms(slowed, 1000);
	assert_int_equal(finger_touches(slowed)->count, 0);
	assert_int_equal(tap(slowed), 1);
	machine_finish(slowed);
}

TEST(no_press_comes_until_a_new_mode_is_all_on_the_panel)
{
	struct machine *machine = start(USUAL_PINS);

	staged_source.height = machine->screen.canvas.height = 440;
	while (staged_source.polled_height != 440)
		machine_step(machine, NEVER_NS);
	tap_until_one_counts(machine);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_panel_follows_blanking_and_the_first_contact_only_wakes),
		cmocka_unit_test(a_tap_in_the_instant_after_the_blanking_presses_nothing),
		cmocka_unit_test(
			a_source_that_is_blanked_at_the_start_is_never_lit_and_can_be_woken),
		cmocka_unit_test(
			a_panel_that_is_kept_lit_takes_no_press_until_it_has_the_woken_picture),
		cmocka_unit_test(
			the_end_of_a_blanking_wakes_an_idle_panel_but_not_one_that_was_put_to_sleep),
		cmocka_unit_test(
			a_source_that_blanks_behind_a_sleeping_panel_is_woken_by_one_tap_or_request),
		cmocka_unit_test(the_pattern_is_lit_over_a_blanked_source),
		cmocka_unit_test(no_press_comes_while_part_of_the_pattern_is_left),
		cmocka_unit_test(no_press_comes_on_the_black_that_stands_in_for_a_light),
		cmocka_unit_test(no_press_comes_on_a_picture_that_failed_transfers_have_frozen),
		cmocka_unit_test(
			a_lost_source_leaves_black_and_no_press_comes_until_it_is_whole_again),
		cmocka_unit_test(a_misleading_source_is_shown_but_takes_no_press_and_says_why_once),
		cmocka_unit_test(with_no_way_to_wake_the_source_the_request_fails),
		cmocka_unit_test(
			what_the_kernel_scans_out_takes_touch_whoever_draws_it_until_it_is_blanked),
		cmocka_unit_test(a_source_that_a_press_does_not_wake_is_named),
		cmocka_unit_test(no_press_comes_with_the_backlight_at_zero_and_the_problem_says_so),
		cmocka_unit_test(no_press_comes_on_a_panel_that_reads_back_as_lost),
		cmocka_unit_test(no_press_comes_while_a_new_mode_is_being_captured),
		cmocka_unit_test(no_press_comes_until_a_new_mode_is_all_on_the_panel),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
