/* What is sent for a picture, from the first frame to the last. */
#include <unistd.h>

#include "tests/support/machine.h"

#define FILE_SOURCE "source = { type = \"file\"; device = \"x\"; "

static struct machine *start(const char *text)
{
	struct machine *machine = machine_configure("%s", text);

	machine_start(machine);
	return machine;
}

TEST(the_light_comes_on_only_over_the_first_frame)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS);
	uint64_t seed = 1;

	draw_noise(&machine->screen.canvas, (struct rect){ 0, 0, 320, 480 }, &seed);
	screen_flush(&machine->screen);
	machine_build(machine);
	while (!machine_report(machine).backlight_on) {
		assert_true(machine_now_ns(machine) < 10 * NS_PER_S);
		machine_step(machine, NEVER_NS);
	}
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_int_equal(machine_report(machine).pixels, 320 * 480);
	machine_finish(machine);
}

TEST(stopping_at_any_moment_leaves_it_dark_and_asleep_within_a_second)
{
	for (uint64_t after_ms = 1; after_ms < 900; after_ms += 37) {
		struct machine *machine =
			machine_configure(ILI9488 "gpio = { dc = 25; %s };",
					  after_ms % 2 ? "reset = 24; backlight = 18;" : "");

		canvas_clear(&machine->screen.canvas, 0xffffff);
		screen_flush(&machine->screen);
		machine_build(machine);
		machine_run_ms(machine, after_ms);

		uint64_t start_ns = machine_now_ns(machine);

		engine_stop(machine->engine);
		assert_true(machine_now_ns(machine) - start_ns < NS_PER_S);
		assert_false(machine_report(machine).awake);
		assert_int_equal(machine_report(machine).backlight_on, after_ms % 2 == 0);
		assert_true(machine_panel_is_black(machine));
		machine_finish(machine);
	}
}

TEST(clear_panel_with_no_light_switch_is_left_showing_black)
{
	for (uint64_t after_ms = 1; after_ms < 900; after_ms += 97) {
		struct machine *machine = machine_configure(
			ILI9341 "gpio = { dc = 25; }; panel = { normally_black = false; };");

		canvas_clear(&machine->screen.canvas, 0xffffff);
		screen_flush(&machine->screen);
		machine_build(machine);
		machine_run_ms(machine, after_ms);
		engine_stop(machine->engine);
		assert_true(machine_panel_is_black(machine));
		machine_finish(machine);
	}
}

TEST(a_still_picture_and_invisible_changes_send_nothing)
{
	struct machine *machine = start(ILI9341 USUAL_PINS "power = { refresh_s = 0; };");
	uint64_t messages = machine_report(machine).messages;

	canvas_clear(&machine->screen.canvas, 0xff070307); /* only bits that RGB565 drops */
	machine_show(machine);
	machine_run_ms(machine, 10000);
	assert_int_equal(machine_report(machine).messages, messages);
	machine_finish(machine);
}

TEST(a_blinking_cursor_sends_only_itself)
{
	struct machine *machine = start(ILI9341 USUAL_PINS FAST_BUS);

	for (uint32_t blink = 1; blink <= 3; blink++) {
		struct sim_report before = machine_report(machine);

		canvas_fill(&machine->screen.canvas, (struct rect){ 37, 101, 8, 16 },
			    blink % 2 * 0xffffff);
		machine_show(machine);
		/* After the first blink the address stands, and the write alone is left. */
		assert_int_equal(machine_report(machine).bytes - before.bytes,
				 8 * 16 * 2 + (blink == 1 ? 11 : 1));
	}
	machine_finish(machine);
}

TEST(the_ili9488_gets_full_primaries_from_rgb565)
{
	static const uint32_t colours[] = { 0xff0000, 0x00ff00, 0x0000ff, 0xffffff };
	struct machine *machine = start(ILI9488 USUAL_PINS FILE_SOURCE
					"width = 320; height = 480; format = \"rgb565\"; };");

	memcpy(machine->screen.canvas.pixels, colours, sizeof(colours));
	machine_show(machine);
	for (int i = 0; i < 4; i++)
		assert_int_equal(machine_panel_pixels(machine)[i], colours[i] & 0xfcfcfc);
	machine_finish(machine);
}

TEST(thin_lines_survive_scaling)
{
	struct machine *machine =
		start(ILI9488 USUAL_PINS "rotation = 90;" FILE_SOURCE
					 "width = 800; height = 533; format = \"xrgb8888\"; };");

	for (int column = 400; column < 405; column++) {
		uint32_t light = 0;

		canvas_clear(&machine->screen.canvas, 0);
		canvas_fill(&machine->screen.canvas, (struct rect){ column, 0, 1, 533 }, 0xffffff);
		machine_show(machine);

		const uint32_t *shown = machine_panel_pixels(machine);

		for (int y = 0; y < 480; y++)
			light += shown[y * 320 + 160] & 0xff;
		assert_in_range(light, 255 * 480 / 800 - 8, 255 * 480 / 800);
	}
	machine_finish(machine);
}

TEST(a_controller_that_refuses_long_transfers_is_given_short_ones)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS);
	uint64_t seed = 2;

	machine->setup.bufsiz = 65536;
	machine->setup.controller_limit_bytes = 64;
	machine_start(machine);
	draw_noise(&machine->screen.canvas, (struct rect){ 0, 0, 320, 480 }, &seed);
	machine_show(machine);
	assert_int_equal(engine_status(machine->engine).panel_errors, 0);
	machine_finish(machine);
}

TEST(a_missing_source_is_named_once_and_awaited)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	screen_close(&machine->screen);
	unlink(machine->config.source.device);
	machine->config.source.waiting_screen = false;
	machine_start(machine);

	uint64_t steps = machine->steps;

	machine_run_ms(machine, 10000);
	assert_in_range(machine->steps - steps, 10, 50);
	assert_int_equal(count_occurrences(machine->log.text, "start the program that draws it"),
			 1);
	assert_true(machine_panel_is_black(machine));
	screen_open(&machine->screen, &machine->config.source);
	canvas_clear(&machine->screen.canvas, 0x336699);
	machine_show(machine);
	assert_contains(machine->log.text, "240x320 xrgb8888, shown as 240x320");
	machine_finish(machine);
}

TEST(a_replaced_file_is_followed)
{
	struct machine *machine = start(ILI9341 USUAL_PINS);

	unlink(machine->config.source.device);
	screen_close(&machine->screen);
	screen_open(&machine->screen, &machine->config.source);
	canvas_clear(&machine->screen.canvas, 0x996633);
	machine_run_ms(machine, 500);
	machine_show(machine);
	/* A program that replaces it for every frame is followed with no such delay. */
	unlink(machine->config.source.device);
	screen_close(&machine->screen);
	screen_open(&machine->screen, &machine->config.source);
	machine_show(machine);
	machine_finish(machine);
}

TEST(the_costs_of_the_board_are_measured)
{
	/* Two dots on a row: where calls are dear, one window that paints the gap is cheaper. */
	for (uint64_t cost_us = 1; cost_us <= 100; cost_us *= 100) {
		struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

		machine->setup.message_cost_ns = cost_us * NS_PER_US;
		machine_start(machine);

		uint64_t before = machine_report(machine).pixels;

		machine->screen.canvas.pixels[2400] = machine->screen.canvas.pixels[2400 + 99] =
			0xff;
		machine_show(machine);
		assert_int_equal(machine_report(machine).pixels - before, cost_us == 1 ? 2 : 100);
		machine_finish(machine);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_light_comes_on_only_over_the_first_frame),
		cmocka_unit_test(stopping_at_any_moment_leaves_it_dark_and_asleep_within_a_second),
		cmocka_unit_test(clear_panel_with_no_light_switch_is_left_showing_black),
		cmocka_unit_test(a_still_picture_and_invisible_changes_send_nothing),
		cmocka_unit_test(a_blinking_cursor_sends_only_itself),
		cmocka_unit_test(the_ili9488_gets_full_primaries_from_rgb565),
		cmocka_unit_test(thin_lines_survive_scaling),
		cmocka_unit_test(a_controller_that_refuses_long_transfers_is_given_short_ones),
		cmocka_unit_test(a_missing_source_is_named_once_and_awaited),
		cmocka_unit_test(a_replaced_file_is_followed),
		cmocka_unit_test(the_costs_of_the_board_are_measured),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
