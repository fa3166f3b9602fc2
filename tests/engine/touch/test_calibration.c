#include <math.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/finger.h"
#include "tests/support/running.h"
#include "touch/calibration_file.h"
#include "touch/sample.h"

static struct {
	struct listener listener;
	bool following;
	char last_line[2048];
} user;

static bool wants(struct listener *listener, enum topic topic)
{
	(void)listener;
	return topic == TOPIC_CALIBRATION && user.following;
}

static void hear(struct listener *listener, enum topic topic, const char *line, bool last)
{
	(void)listener, (void)topic;
	text_copy(user.last_line, sizeof(user.last_line), line);
	user.following = !last;
}

static struct machine *start(int rotation)
{
	struct machine *machine = machine_configure(
		ILI9488 USUAL_PINS USUAL_TOUCH FAST_BUS "rotation = %d;", rotation);

	machine_start(machine);
	user.listener = (struct listener){ wants, hear };
	engine_set_listener(machine->engine, &user.listener);
	return machine;
}

static void begin(struct machine *machine)
{
	struct error error;

	user.following = true;
	require(engine_calibrate(machine->engine, 30, 5, &error), "%s", error.text);
	machine->next_ns = 0;
	machine_run_ms(machine, 200);
}

/* A touchscreen whose axes are swapped, one of them mirrored, and both skewed. */
static void tap_odd_touchscreen(struct machine *machine, int x, int y)
{
	struct point place = finger_place_of(&machine->config, x, y);

	finger_press(machine, (int)lround(3780 - 3500 * place.y + 110 * place.x),
		     (int)lround(377 + 3459 * place.x - 90 * place.y), 12);
	finger_lift_after_ms(machine, 120);
}

/* Reads the target off the panel, as a user does: the middle of the red ring. */
static struct raw_point find_target(struct machine *machine)
{
	const uint32_t *on_panel = machine_panel_pixels(machine);
	struct placement placement = placement_of(&machine->config);
	struct point sum = { 0, 0 };
	int count = 0;

	for (int y = 0; y < 480; y++) {
		for (int x = 0; x < 320; x++) {
			if (on_panel[y * 320 + x] == 0xfc0000) {
				sum = (struct point){ sum.x + x + 0.5, sum.y + y + 0.5 };
				count++;
			}
		}
	}
	require(count > 0, "no target is on the panel");
	sum = placement_panel_to_view(&placement, (struct point){ sum.x / count, sum.y / count });
	return (struct raw_point){ (int)sum.x, (int)sum.y };
}

static void press_targets(struct machine *machine, int third_off_by)
{
	for (int target = 0; target < 5; target++) {
		struct raw_point at = find_target(machine);

		finger_press(machine, 900, 900, 0); /* a stray contact, which must not count */
		finger_lift_after_ms(machine, 25);
		tap_odd_touchscreen(machine, at.x - (target == 2) * third_off_by, at.y);
		machine_run_ms(machine, 100);
	}
	assert_false(user.following);
	assert_int_equal(finger_touches(machine)->count, 0);
}

static void expect_true_everywhere(struct machine *machine)
{
	const struct canvas *view = &machine->screen.canvas;

	for (int i = 0; i < 7 * 7; i++) {
		int x = (view->width - 1) * (i % 7) / 6, y = (view->height - 1) * (i / 7) / 6;

		tap_odd_touchscreen(machine, x, y);
		finger_expect_tap(machine, x, y, 2);
	}
}

static void expect_configured_ranges(struct machine *machine)
{
	finger_press_pixel(machine, 33, 44, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 33, 44, 0);
}

static int forget_calibration(void **state)
{
	(void)state;
	unlink(scratch_path("calibration"));
	return 0;
}

TEST(an_odd_touchscreen_is_true_at_once_and_after_any_rotation)
{
	struct machine *machine = start(90);

	canvas_clear(&machine->screen.canvas, 0x204060);
	machine_show(machine);
	begin(machine);
	press_targets(machine, 0);
	assert_contains(user.last_line, "Calibrated, with an error of 0.");
	machine_show(machine);
	expect_true_everywhere(machine);
	machine_finish(machine);
	for (int rotation = 0; rotation < 360; rotation += 90) {
		machine = start(rotation);
		expect_true_everywhere(machine);
		machine_finish(machine);
	}
}

static void expect_refusal(struct machine *machine, const char *cause)
{
	assert_true(text_starts_with(user.last_line, "error "));
	assert_contains(user.last_line, cause);
	assert_int_equal(access(machine->config.calibration_file, F_OK), -1);
	machine_show(machine);
	expect_configured_ranges(machine);
}

TEST(a_sloppy_or_degenerate_set_or_a_time_out_changes_nothing)
{
	struct machine *machine = start(0);

	begin(machine);
	press_targets(machine, 25);
	expect_refusal(machine, "the presses disagree");
	begin(machine);
	for (int target = 0; target < 5; target++)
		tap_odd_touchscreen(machine, 100 + 30 * target, 100 + 30 * target);
	expect_refusal(machine, "one spot or one line");
	begin(machine);
	machine_run_ms(machine, 29000);
	assert_true(user.following);
	machine_run_ms(machine, 1000);
	expect_refusal(machine, "in time");
	machine_finish(machine);
}

TEST(leaving_cancels_and_a_held_touch_is_released_first)
{
	struct machine *machine = start(0);

	finger_press_pixel(machine, 7, 8, 0);
	machine_run_ms(machine, 60);
	begin(machine);
	finger_expect_tap(machine, 7, 8, 0);
	finger_lift_after_ms(machine, 200);
	assert_contains(user.last_line, "target 1 of 5");
	user.following = false;
	machine->next_ns = 0;
	machine_show(machine);
	expect_configured_ranges(machine);
	machine_finish(machine);
}

#define FORMAT_1 "paneld-calibration 1\nx 0.00025 0 -0.01\ny 0 -0.00025 1.01\nend\n"

TEST(format_1_opens_and_no_part_of_it_does)
{
	struct calibration calibration;
	struct error error;
	char text[] = FORMAT_1;

	assert_true(calibration_parse(&calibration, text, "f", &error));
	assert_true(calibration.x[0] == 0.00025 && calibration.x[2] == -0.01);
	assert_true(calibration.y[1] == -0.00025 && calibration.y[2] == 1.01);
	for (size_t length = strlen(text) - 1; length--;) {
		text[length] = '\0';
		assert_false(calibration_parse(&calibration, text, "f", &error));
	}
	assert_false(calibration_parse(
		&calibration, "paneld-calibration 1 x nan 0 0 y 0 0.00025 0 end", "f", &error));
	assert_false(calibration_parse(&calibration, "paneld-calibration 2", "f", &error));
	assert_contains(error.text, "needs a newer paneld");
}

TEST(a_damaged_file_gives_a_warning_and_is_never_lost)
{
	scratch_write_text("calibration", "paneld-calibration 1\nx 0.0002");

	struct machine *machine = start(0);

	assert_contains(machine->log.text, "calibration is damaged; using touch.x_range");
	expect_configured_ranges(machine);
	assert_string_equal(read_text_file(scratch_path("calibration")),
			    "paneld-calibration 1\nx 0.0002");
	begin(machine);
	press_targets(machine, 0);
	assert_contains(user.last_line, "Calibrated");
	assert_string_equal(read_text_file(scratch_path("calibration.damaged")),
			    "paneld-calibration 1\nx 0.0002");
	machine_finish(machine);
}

TEST(a_pointercal_gives_the_pixels_that_tslib_would)
{
	struct placement placement = { 320, 480, .rotation = 270 };
	struct calibration calibration;
	struct pointercal file;
	struct error error;

	assert_true(pointercal_parse(&file, "-8417 49 33293492 45 5631 -1385986 65536 480 320 0\n",
				     "f", &error));
	assert_true(calibration_from_pointercal(&calibration, &file, &placement, &error));

	struct point view = placement_panel_to_view(
		&placement,
		calibration_apply(&calibration, &placement, (struct point){ 1000, 3000 }));

	assert_true(fabs(view.x - 0.5 - (-8417000.0 + 147000 + 33293492) / 65536) < 1e-6);
	assert_true(fabs(view.y - 0.5 - (45000.0 + 16893000 - 1385986) / 65536) < 1e-6);
	placement.rotation = 0;
	assert_false(calibration_from_pointercal(&calibration, &file, &placement, &error));
	assert_contains(error.text, "for a 480x320 screen");
	file = (struct pointercal){ 1, 0, 0, 0, 1, 0, 0, 0, 0 };
	assert_false(calibration_from_pointercal(&calibration, &file, &placement, &error));
	assert_false(pointercal_parse(&file, "1 2 3 4 5 6", "f", &error));
	assert_contains(error.text, "7, 9 or 10 whole numbers");
}

#define FRESH_TEST(name) cmocka_unit_test_setup(name, forget_calibration)

/* As with panelctl reload && panelctl calibrate. */
TEST(it_may_begin_while_the_panel_is_starting_but_not_while_that_fails)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH FAST_BUS);
	struct error error;

	machine_build(machine);
	user.listener = (struct listener){ wants, hear };
	engine_set_listener(machine->engine, &user.listener);
	begin(machine);
	machine_run_ms(machine, 1000);
	press_targets(machine, 0);
	assert_true(engine_status(machine->engine).is_calibrated);
	machine_finish(machine);

	machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH);
	machine_build(machine);
	sim_set_plugged(machine->sim, false);
	machine_run_ms(machine, 10);
	assert_false(engine_calibrate(machine->engine, 30, 5, &error));
	assert_contains(error.text, "the panel shows nothing yet");
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FRESH_TEST(an_odd_touchscreen_is_true_at_once_and_after_any_rotation),
		FRESH_TEST(a_sloppy_or_degenerate_set_or_a_time_out_changes_nothing),
		FRESH_TEST(leaving_cancels_and_a_held_touch_is_released_first),
		FRESH_TEST(format_1_opens_and_no_part_of_it_does),
		FRESH_TEST(a_damaged_file_gives_a_warning_and_is_never_lost),
		FRESH_TEST(a_pointercal_gives_the_pixels_that_tslib_would),
		FRESH_TEST(it_may_begin_while_the_panel_is_starting_but_not_while_that_fails),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
