/* touch.mode = "pointer", from a noisy finger on the simulated touchscreen to buttons. */
#include "base/text.h"
#include "tests/support/finger.h"

enum { NOISE = 25 };

static struct machine *machine;
static struct sim_touch_event presses[8];
static int last_x;

static void start(void)
{
	machine = machine_start_with_touch("touch = { irq = 17; mode = \"pointer\"; };");
	assert_true(sim_touchscreen(machine->sim)->is_pointer);
	assert_contains(sim_touchscreen(machine->sim)->name, "paneld touchscreen");
}

/* What the buttons did since the last call: L or R for a press, and - for a release. */
static const char *buttons(void)
{
	static char text[64];
	static bool was_down;
	const struct touches *touches = finger_touches(machine);
	int count = 0;

	text[0] = '\0';
	for (const struct sim_touch_event *one = touches->events;
	     one < touches->events + touches->count; one++) {
		if (one->down && !was_down && count < (int)ARRAY_LENGTH(presses))
			presses[count++] = *one;
		if (one->down != was_down)
			text_append(text, sizeof(text), "%c", "-LR"[one->down + one->is_right]);
		was_down = one->down;
		last_x = one->x;
	}
	return text;
}

static void touch_ms(int x, int y, uint64_t held_ms)
{
	finger_press_pixel(machine, x, y, NOISE);
	finger_lift_after_ms(machine, held_ms);
}

static void slide(int from_x, int to_x, int y)
{
	for (int x = from_x; x <= to_x; x += 4) {
		finger_press_pixel(machine, x, y, NOISE);
		machine_run_ms(machine, x == from_x || x == to_x ? 80 : 15);
	}
}

TEST(a_tap_is_a_left_click_and_a_hold_only_a_right_one)
{
	start();
	touch_ms(100, 200, 450);
	assert_string_equal(buttons(), "L-");
	assert_true(abs(presses[0].x - 100) <= 3 && abs(presses[0].y - 200) <= 3);

	finger_press_pixel(machine, 200, 100, NOISE);
	machine_run_ms(machine, 550);
	assert_string_equal(buttons(), "");
	machine_run_ms(machine, 150);
	assert_string_equal(buttons(), "R-");
	slide(200, 260, 100);
	finger_lift_after_ms(machine, 1000);
	assert_string_equal(buttons(), "");
	machine_finish(machine);
}

TEST(a_move_drags_from_where_the_finger_landed_however_long_it_rests_after)
{
	start();
	slide(100, 200, 50);
	machine_run_ms(machine, 1000);
	assert_string_equal(buttons(), "L");
	assert_in_range(presses[0].x, 97, 103);
	assert_in_range(last_x, 197, 203);
	finger_lift_after_ms(machine, 0);
	assert_string_equal(buttons(), "-");
	machine_finish(machine);
}

TEST(only_a_quick_and_near_second_tap_lands_on_the_first)
{
	static const struct {
		int pixels_off, pause_ms;
		bool lands_on_it;
	} cases[] = { { 8, 50, true }, { 20, 50, false }, { 8, 600, false } };

	start();
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		touch_ms(100, 200, 80);
		machine_run_ms(machine, (uint64_t)cases[i].pause_ms);
		touch_ms(100 + cases[i].pixels_off, 200, 80);
		assert_string_equal(buttons(), "L-L-");
		assert_int_equal(presses[0].x == presses[1].x && presses[0].y == presses[1].y,
				 cases[i].lands_on_it);
		machine_run_ms(machine, 1000);
	}
	machine_finish(machine);
}

TEST(when_touch_is_withheld_a_drag_ends_and_nothing_undecided_clicks)
{
	struct error error;

	start();
	for (int drags = 0; drags < 2; drags++) {
		slide(100, drags ? 160 : 100, 50);
		assert_true(engine_show_pattern(machine->engine, true, &error));
		machine->next_ns = 0;
		machine_run_ms(machine, 50);
		assert_string_equal(buttons(), drags ? "L-" : "");
		assert_true(engine_show_pattern(machine->engine, false, &error));
		finger_lift_after_ms(machine, 1500);
		assert_string_equal(buttons(), "");
	}
	slide(100, 160, 50);
	machine_finish(machine); /* it is a fault to leave the button held */
}

TEST(a_kernels_touchscreen_that_reports_nothing_more_still_gives_a_right_click)
{
	struct fingers fingers = { { { 1, 2000, 2000, 100 } } };

	machine = machine_start_with_touch(
		"touch = { type = \"evdev\"; device = \"x\"; mode = \"pointer\"; };");
	sim_set_fingers(machine->sim, &fingers);
	machine_run_ms(machine, 100);
	fingers.slots[1] = (struct finger){ 2, 500, 500, 100 };
	sim_set_fingers(machine->sim, &fingers);
	machine_run_ms(machine, 510);
	assert_string_equal(buttons(), "R-");
	fingers.slots[0].pressure = 0;
	sim_set_fingers(machine->sim, &fingers);
	machine_run_ms(machine, 100);
	fingers.slots[1].x = 900;
	sim_set_fingers(machine->sim, &fingers);
	machine_run_ms(machine, 1000);
	assert_string_equal(buttons(), "");
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_tap_is_a_left_click_and_a_hold_only_a_right_one),
		cmocka_unit_test(
			a_move_drags_from_where_the_finger_landed_however_long_it_rests_after),
		cmocka_unit_test(only_a_quick_and_near_second_tap_lands_on_the_first),
		cmocka_unit_test(when_touch_is_withheld_a_drag_ends_and_nothing_undecided_clicks),
		cmocka_unit_test(
			a_kernels_touchscreen_that_reports_nothing_more_still_gives_a_right_click),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
