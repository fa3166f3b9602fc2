/* backlight.dim_pixels and power.black_s. */
#include "tests/support/finger.h"

#define DIM_PIXELS "backlight = { dim_pixels = true; };"

static int green_at_centre(const struct machine *machine)
{
	return (uint8_t)(machine_panel_pixels(machine)[machine->config.panel.width * 100 + 100] >>
			 8) &
	       0xfc;
}

static void set_brightness(struct machine *machine, int percent)
{
	struct error error;

	require(engine_set_brightness(machine->engine, percent, &error), "%s", error.text);
	machine->next_ns = 0;
	machine_run_ms(machine, 1000);
}

TEST(brightness_darkens_any_source_and_full_brightness_is_exact_again)
{
	static const char *const sources[] = { "width = 240; height = 320; format = \"rgb565\";",
					       "width = 240; height = 320; format = \"xrgb8888\";",
					       "width = 480; height = 640; format = \"rgb565\";" };

	for (size_t i = 0; i < ARRAY_LENGTH(sources); i++) {
		struct machine *machine = machine_configure(
			ILI9341 "gpio = { dc = 25; };" DIM_PIXELS
				"source = { type = \"file\"; device = \"x\"; %s };",
			sources[i]);

		machine_start(machine);
		canvas_clear(&machine->screen.canvas, 0xffffff);
		machine_show(machine);
		set_brightness(machine, 50);
		assert_int_equal(green_at_centre(machine), 184); /* half the light */
		canvas_fill(&machine->screen.canvas, (struct rect){ 90, 90, 200, 200 }, 0x808080);
		screen_flush(&machine->screen);
		machine_settle(machine);
		assert_int_equal(green_at_centre(machine), 92);
		set_brightness(machine, 1);
		assert_false(machine_panel_is_black(machine));
		set_brightness(machine, 100);
		assert_int_equal(machine_wrong_pixels(machine), 0);
		assert_int_equal(picture_is_narrow(engine_picture(machine->engine)), i == 0);
		machine_finish(machine);
	}
}

TEST(dim_s_darkens_the_picture_and_a_tap_both_presses_and_brightens)
{
	struct machine *machine =
		machine_start_with_touch(USUAL_TOUCH DIM_PIXELS "power = { dim_s = 5; };");

	canvas_clear(&machine->screen.canvas, 0xffffff);
	machine_show(machine);
	machine_run_ms(machine, 7000);
	assert_int_equal(engine_status(machine->engine).state, ENGINE_DIMMED);
	assert_int_equal(green_at_centre(machine), 120);
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 1000);
	finger_expect_tap(machine, 30, 40, 1);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	machine_finish(machine);
}

TEST(after_a_brightness_of_zero_no_press_passes_until_the_picture_is_back)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH DIM_PIXELS);
	struct error error;

	machine_draw_anew(machine);
	set_brightness(machine, 0);
	assert_true(machine_panel_is_black(machine));
	assert_true(engine_set_brightness(machine->engine, 100, &error));
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 40);
	assert_int_equal(finger_touches(machine)->count, 0);
	machine_show(machine);
	machine_finish(machine);
}

TEST(a_black_screen_saver_turns_the_light_off_and_one_tap_reaches_it)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH "power = { black_s = 3; };");
	const struct canvas *canvas = &machine->screen.canvas;

	canvas->pixels[canvas->width * canvas->height - 1] = 0x000400;
	machine_show(machine);
	machine_run_ms(machine, 5000);
	assert_true(machine_report(machine).backlight_on);
	canvas_clear(canvas, 0);
	machine_show(machine);
	for (int turn = 0; turn < 2; turn++) {
		machine_run_ms(machine, 2500);
		assert_true(machine_report(machine).backlight_on);
		machine_run_ms(machine, 700);
		assert_false(machine_report(machine).backlight_on);
		if (turn)
			break;
		finger_press_pixel(machine, 30, 40, 0);
		while (!finger_touches(machine)->presses && !machine_report(machine).backlight_on)
			machine_step(machine, NEVER_NS);
		assert_true(machine_report(machine).backlight_on);
		finger_lift_after_ms(machine, 80);
		finger_expect_tap(machine, 30, 40, 1);
	}
	canvas_clear(canvas, 0x204060);
	machine_show(machine);
	machine_run_ms(machine, 20);
	assert_true(machine_report(machine).backlight_on);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(brightness_darkens_any_source_and_full_brightness_is_exact_again),
		cmocka_unit_test(dim_s_darkens_the_picture_and_a_tap_both_presses_and_brightens),
		cmocka_unit_test(
			after_a_brightness_of_zero_no_press_passes_until_the_picture_is_back),
		cmocka_unit_test(a_black_screen_saver_turns_the_light_off_and_one_tap_reaches_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
