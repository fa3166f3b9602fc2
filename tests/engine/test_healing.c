/* Brown-outs, failed calls and vanished devices. */
#include <errno.h>
#include <unistd.h>

#include "tests/support/finger.h"
#include "tests/support/mirror_spy.h"
#include "tools/dev/common/synthetic_scenes.h"

/* The panel is scrolled, so that there is as much state to lose as there can be. */
static struct machine *start(const char *text, bool sdo_wired)
{
	struct machine *machine =
		machine_configure(ILI9341 USUAL_PINS FAST_BUS USUAL_TOUCH "%s", text);

	machine->setup.sdo_wired = sdo_wired;
	machine_start(machine);
	for (int frame = 0; frame < 3; frame++) {
		synthetic_page(&machine->screen.canvas, frame);
		machine_show(machine);
	}
	assert_true(machine_report(machine).scrolls > 0);
	return machine;
}

TEST(a_write_only_panel_is_back_within_the_refresh_period)
{
	struct machine *machine = start("power = { refresh_s = 3; };", false);

	for (uint64_t phase_ms = 0; phase_ms < 3000; phase_ms += 173) {
		machine_run_ms(machine, phase_ms);
		sim_brownout(machine->sim);
		assert_true(machine_wrong_pixels(machine) > 0);
		machine_run_ms(machine, 3000);
		assert_int_equal(machine_wrong_pixels(machine), 0);
	}
	machine_finish(machine);
}

TEST(a_refresh_cannot_be_seen_or_felt)
{
	struct machine *machine = start("power = { refresh_s = 1; };", false);
	struct sim_report before = machine_report(machine);
	uint64_t start_ns = machine_now_ns(machine);

	for (uint64_t at_ns = 0; at_ns < 1500 * NS_PER_MS;
	     at_ns = machine_now_ns(machine) - start_ns) {
		uint64_t messages = machine_report(machine).messages;

		finger_press_pixel(machine, 100,
				   200.0 * (double)(at_ns % (2 * NS_PER_S)) / NS_PER_S, 0);
		machine_step(machine, machine_now_ns(machine) + NS_PER_MS);
		if (machine_report(machine).messages != messages)
			assert_int_equal(machine_wrong_pixels(machine), 0);
		assert_true(machine_report(machine).backlight_on);
	}
	assert_true(machine_report(machine).pixels - before.pixels >= 240 * 320);
	assert_int_equal(machine_report(machine).resets, before.resets);

	const struct touches *touches = finger_touches(machine);

	assert_true(touches->count > 150);
	for (int i = 10; i < touches->count; i++)
		assert_true(touches->events[i].at_ns - touches->events[i - 1].at_ns <
			    15 * NS_PER_MS);
	machine_finish(machine);
}

TEST(with_read_back_it_is_back_within_two_seconds_even_in_motion)
{
	struct machine *machine = start("power = { refresh_s = 0; read_back = true; };", true);

	machine_run_ms(machine, 5000);
	assert_int_equal(engine_status(machine->engine).recoveries, 0);
	for (int round = 0; round < 4; round++) {
		sim_brownout(machine->sim);
		for (int frame = 0; frame < 18; frame++) {
			if (round % 2) {
				synthetic_game(&machine->screen.canvas, frame);
				screen_flush(&machine->screen);
			}
			machine_run_ms(machine, 100);
		}
		assert_int_equal(machine_wrong_pixels(machine), 0);
	}
	assert_int_equal(engine_status(machine->engine).recoveries, 4);
	assert_int_equal(count_occurrences(machine->log.text, "lost its settings"), 1);
	machine_finish(machine);
}

TEST(read_back_outlasts_a_long_sag_and_holds_touch_back_meanwhile)
{
	struct machine *machine = start("power = { refresh_s = 0; read_back = true; };", true);

	for (int tick = 0; tick < 100; tick++) {
		if (engine_status(machine->engine).is_settled)
			sim_brownout(machine->sim);
		if (tick == 40)
			finger_press_pixel(machine, 10, 20, 0);
		machine_run_ms(machine, 30);
	}
	finger_lift_after_ms(machine, 1);
	assert_true(engine_status(machine->engine).recoveries > 3);
	assert_int_equal(finger_touches(machine)->count, 0);
	machine_run_ms(machine, 1900);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	finger_press_pixel(machine, 10, 20, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 10, 20, 0);
	machine_finish(machine);
}

TEST(a_panel_that_is_kept_black_is_healed_too)
{
	struct machine *machine = machine_configure(
		ILI9341 "gpio = { dc = 25; }; panel = { normally_black = false; };"
			"power = { idle_s = 1; refresh_s = 3; };");

	machine_start(machine);
	canvas_clear(&machine->screen.canvas, 0x808080);
	machine_show(machine);
	machine_run_ms(machine, 10000);
	sim_brownout(machine->sim);
	assert_false(machine_panel_is_black(machine));
	machine_run_ms(machine, 3000);
	assert_true(machine_panel_is_black(machine));
	machine_finish(machine);
}

TEST(a_backlight_that_fails_takes_no_touch_and_is_opened_afresh)
{
	struct machine *machine = machine_configure(
		ILI9341 USUAL_TOUCH "gpio = { dc = 25; }; backlight = { device = \"%s\"; };",
		scratch_path(""));

	scratch_write_text("max_brightness", "9");
	scratch_write_text("brightness", "");
	machine_start(machine);
	unlink(scratch_path("brightness"));
	assert_int_equal(symlink("/dev/full", scratch_path("brightness")), 0);
	assert_true(engine_set_brightness(machine->engine, 50, &(struct error){ 0 }));
	finger_press_pixel(machine, 10, 20, 0);
	finger_lift_after_ms(machine, 20000);
	assert_int_equal(finger_touches(machine)->count, 0);
	assert_int_equal(engine_status(machine->engine).recoveries, 0);
	assert_int_equal(count_occurrences(machine->log.text, "No space left"), 1);
	unlink(scratch_path("brightness"));
	scratch_write_text("brightness", "");
	machine_show(machine);
	assert_int_equal(engine_status(machine->engine).backlight_percent, 50);
	machine_finish(machine);
}

TEST(read_back_with_no_wire_says_so_once_and_repaints_nothing)
{
	struct machine *machine = start("power = { refresh_s = 0; read_back = true; };", false);
	uint64_t pixels = machine_report(machine).pixels;

	machine_run_ms(machine, 10000);
	assert_int_equal(count_occurrences(machine->log.text, "nothing comes back"), 1);
	assert_int_equal(machine_report(machine).pixels, pixels);
	machine_finish(machine);
}

TEST(failing_transfers_are_logged_once_retried_calmly_and_repainted)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	machine_start(machine);
	sim_fail_calls(machine->sim, 3, 20, EIO);
	synthetic_game(&machine->screen.canvas, 0);
	screen_flush(&machine->screen);

	uint64_t steps = machine->steps;

	machine_run_ms(machine, 1000);
	assert_in_range(engine_status(machine->engine).panel_errors, 2, 12);
	assert_in_range(machine->steps - steps, 2, 40);
	machine_show(machine);
	assert_in_range(count_occurrences(machine->log.text, strerror(EIO)), 1, 2); /* SPI, GPIO */
	assert_int_equal(count_occurrences(machine->log.text, "succeed now"), 1);
	assert_int_equal(engine_status(machine->engine).recoveries, 1);
	assert_int_equal(machine_report(machine).resets, 2);
	machine_finish(machine);
}

TEST(devices_that_vanish_are_awaited_and_taken_up_again)
{
	struct machine *machine = start("power = { refresh_s = 5; };", false);

	finger_press_pixel(machine, 10, 20, 0);
	machine_run_ms(machine, 60);
	sim_set_plugged(machine->sim, false);
	synthetic_game(&machine->screen.canvas, 0);
	screen_flush(&machine->screen);
	machine_run_ms(machine, 2000);
	finger_expect_tap(machine, 10, 20, 0);
	sim_release(machine->sim);

	uint64_t steps = machine->steps, errors = engine_status(machine->engine).panel_errors;
	size_t logged = strlen(machine->log.text);

	machine_run_ms(machine, 600000);
	assert_in_range(engine_status(machine->engine).panel_errors - errors, 600, 1300);
	assert_in_range(machine->steps - steps, 600, 3000);
	assert_int_equal(strlen(machine->log.text), logged);
	sim_set_plugged(machine->sim, true);
	machine_run_ms(machine, 1500);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 30, 40, 0);
	machine_finish(machine);
}

static int refuse_input(struct os *os, const struct touchscreen_description *description,
			struct input_device **device)
{
	(void)os, (void)description, (void)device;
	return -ENOENT;
}

TEST(a_missing_uinput_is_tried_again_with_nothing_else_to_wake_for)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS USUAL_TOUCH);

	machine_build(machine);

	const struct os_ops *true_ops = machine->os->ops;
	struct os_ops ops = *true_ops;

	ops.input_create = refuse_input;
	machine->os->ops = &ops;
	machine_start(machine);
	spied_mirror()->next_poll_ns = NEVER_NS; /* as with a still compositor */
	machine_run_ms(machine, 3000);
	assert_int_equal(count_occurrences(machine->log.text, "modprobe uinput"), 1);
	machine->os->ops = true_ops;
	machine_run_ms(machine, 1001);
	assert_non_null(sim_touchscreen(machine->sim));
	machine_finish(machine);
}

TEST(a_second_daemon_on_the_panel_is_refused_and_disturbs_nothing)
{
	for (int i = 0; i < 2; i++) {
		struct machine *machine = start("", false);
		struct config other = machine->config;
		struct error error;

		if (i) { /* with other pins, only the spidev node gives it away */
			other.gpio.dc.offset = 5;
			other.gpio.reset.wired = other.gpio.backlight.wired = other.touch.enabled =
				false;
		}

		struct engine *second =
			engine_create(&other, machine->os, &machine->log.log, &error);

		require(second, "%s", error.text);
		assert_false(engine_open(second, &error));
		assert_contains(error.text, "another paneld");
		engine_destroy(second);
		assert_int_equal(machine_wrong_pixels(machine), 0);
		assert_true(machine_report(machine).backlight_on);
		machine_finish(machine);
	}
}

/* The longest time from a change of one pixel until the panel has it, over two seconds. */
static uint64_t longest_wait_ns(const char *module, int refresh_s)
{
	struct machine *machine =
		machine_configure("%s power = { refresh_s = %d; };", module, refresh_s);
	uint64_t longest_ns = 0;

	machine_start(machine);

	uint64_t pixels = machine_report(machine).pixels,
		 end_ns = machine_now_ns(machine) + 2 * NS_PER_S;

	for (uint32_t colour = 0xfc0000; machine_now_ns(machine) < end_ns; colour ^= 0xfcfcfc) {
		uint64_t start_ns = machine_now_ns(machine),
			 frames = engine_status(machine->engine).frames;

		machine->screen.canvas.pixels[0] = colour;
		memcpy(machine->screen.mapped, &colour, sizeof(colour));
		while (engine_status(machine->engine).frames == frames)
			machine_step(machine, NEVER_NS);
		longest_ns = max_u64(longest_ns, machine_now_ns(machine) - start_ns);
	}
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_int_equal(machine_report(machine).pixels - pixels >= 240 * 320, refresh_s != 0);
	machine_finish(machine);
	return longest_ns;
}

TEST(a_refresh_keeps_no_change_waiting_30_ms_longer)
{
	static const char *const modules[] = {
		"module = \"waveshare-3.5a\";", ILI9488 USUAL_PINS, ILI9341 USUAL_PINS,
		"module = \"generic-ili9341\"; bus = { type = \"spi3\"; };"
	};

	for (size_t i = 0; i < ARRAY_LENGTH(modules); i++)
		assert_in_range(longest_wait_ns(modules[i], 1), 1,
				longest_wait_ns(modules[i], 0) + 30 * NS_PER_MS);
}

TEST(a_refresh_heals_a_panel_whose_bus_is_never_idle)
{
	struct machine *machine = start("power = { refresh_s = 2; };", false);

	sim_brownout(machine->sim);
	for (int frame = 0; frame < 150; frame++) {
		synthetic_game(&machine->screen.canvas, frame);
		screen_flush(&machine->screen);
		machine_run_ms(machine, 20);
	}
	assert_true(machine_report(machine).display_on);
	machine_show(machine);
	machine_finish(machine);
}

TEST(a_failure_on_the_way_to_sleep_is_over_once_the_panel_sleeps)
{
	/* The light, Display Off and Sleep In. */
	for (uint64_t call = 0; call < 3; call++) {
		struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

		machine_start(machine);
		engine_set_asleep(machine->engine, true);
		sim_fail_calls(machine->sim, call, 1, EIO);
		machine->next_ns = 0;
		machine_run_ms(machine, 1000);
		assert_int_equal(engine_status(machine->engine).panel_errors, 1);
		assert_int_equal(engine_status(machine->engine).state, ENGINE_ASLEEP);
		assert_string_equal(engine_status(machine->engine).problem, "");
		assert_false(machine_report(machine).awake);
		machine_finish(machine);
	}
}

TEST(nothing_is_sent_for_120_ms_after_a_real_wake)
{
	static const char *const modules[] = {
		"module = \"generic-st7789\";" USUAL_PINS,
		ILI9341 USUAL_PINS "panel = { init = ( [ 0x11 ], [ 0xC0, 0x23 ] ); };"
	};

	for (size_t i = 0; i < ARRAY_LENGTH(modules); i++) {
		struct machine *machine = machine_configure("%s", modules[i]);

		machine_build(machine);
		for (int wake = 0; wake < 2; wake++) {
			while (!machine_report(machine).awake)
				machine_step(machine, NEVER_NS);

			uint64_t bytes = machine_report(machine).bytes;

			machine_run_ms(machine, 120);
			assert_int_equal(machine_report(machine).bytes, bytes);
			machine_settle(machine);
			engine_set_asleep(machine->engine, true);
			machine_run_ms(machine, 500);
			engine_set_asleep(machine->engine, false);
			machine->next_ns = 0;
		}
		machine_finish(machine);
	}
}

static const struct os_ops *sound_ops;
static struct gpio_lines *light;

static int note_light(struct os *os, const struct gpio_request *request, struct gpio_lines **lines)
{
	int result = sound_ops->gpio_request(os, request, lines);

	if (request->offsets[0] == 18)
		light = *lines;
	return result;
}

static int refuse_light(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	return lines == light ? -EIO : sound_ops->gpio_set(os, lines, levels);
}

TEST(a_backlight_error_in_mid_frame_does_not_make_the_loop_spin)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS FAST_BUS);

	machine_build(machine);

	struct os_ops ops = *(sound_ops = machine->os->ops);

	ops.gpio_request = note_light;
	machine->os->ops = &ops;
	machine_start(machine);
	machine_draw_anew(machine);
	while (engine_status(machine->engine).is_settled)
		machine_step(machine, NEVER_NS);
	machine_run_ms(machine, 25);
	ops.gpio_set = refuse_light;
	engine_set_asleep(machine->engine, true);
	machine->next_ns = 0;

	uint64_t end_ns = machine_now_ns(machine) + 90 * NS_PER_MS, steps = machine->steps;

	while (machine_now_ns(machine) < end_ns) {
		machine_step(machine, end_ns);
		require(machine->steps < steps + 20, "the loop spins");
	}
	assert_int_equal(engine_status(machine->engine).panel_errors, 1);
	ops.gpio_set = sound_ops->gpio_set;
	engine_set_asleep(machine->engine, false);
	machine_run_ms(machine, 1000);
	machine_show(machine);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_write_only_panel_is_back_within_the_refresh_period),
		cmocka_unit_test(a_refresh_cannot_be_seen_or_felt),
		cmocka_unit_test(with_read_back_it_is_back_within_two_seconds_even_in_motion),
		cmocka_unit_test(read_back_outlasts_a_long_sag_and_holds_touch_back_meanwhile),
		cmocka_unit_test(a_panel_that_is_kept_black_is_healed_too),
		cmocka_unit_test(a_backlight_that_fails_takes_no_touch_and_is_opened_afresh),
		cmocka_unit_test(read_back_with_no_wire_says_so_once_and_repaints_nothing),
		cmocka_unit_test(failing_transfers_are_logged_once_retried_calmly_and_repainted),
		cmocka_unit_test(devices_that_vanish_are_awaited_and_taken_up_again),
		cmocka_unit_test(a_missing_uinput_is_tried_again_with_nothing_else_to_wake_for),
		cmocka_unit_test(a_second_daemon_on_the_panel_is_refused_and_disturbs_nothing),
		cmocka_unit_test(a_refresh_keeps_no_change_waiting_30_ms_longer),
		cmocka_unit_test(a_refresh_heals_a_panel_whose_bus_is_never_idle),
		cmocka_unit_test(a_failure_on_the_way_to_sleep_is_over_once_the_panel_sleeps),
		cmocka_unit_test(nothing_is_sent_for_120_ms_after_a_real_wake),
		cmocka_unit_test(a_backlight_error_in_mid_frame_does_not_make_the_loop_spin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
