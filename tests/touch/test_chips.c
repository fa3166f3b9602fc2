/* Every kind of touch through the whole engine, and what is each kind's own. */
#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "base/text.h"
#include "engine/session.h"
#include "sim/board/board.h"
#include "tests/support/finger.h"
#include "touch/recording.h"

#define STMPE "touch = { type = \"stmpe610\"; irq = 17; speed_hz = 500000; };"
#define TSC "touch = { type = \"tsc2007\"; irq = 17; };"
#define EVDEV                                                                                      \
	"touch = { type = \"evdev\"; device = \"Goodix\"; x_range = [ 200, 3900 ]; y_range = [ "   \
	"200, 3900 ]; };"
#define PITFT                                                                                      \
	"module = \"pitft-2.8-resistive\"; rotation = 0; touch = { x_range = [ 200, 3900 ]; "      \
	"y_range = [ 200, 3900 ]; };"

/* The first three need no polling. */
static const char *const kinds[] = { STMPE, TSC, (EVDEV), "touch = { type = \"stmpe610\"; };",
				     "touch = { type = \"tsc2007\"; };" };

static struct machine *start(const char *kind, const char *more)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS "%s %s", kind, more);

	machine_start(machine);
	machine_run_ms(machine, 20);
	return machine;
}

static void tap(struct machine *machine, int x, int y)
{
	finger_press_pixel(machine, x, y, 0);
	finger_lift_after_ms(machine, 70);
	machine_run_ms(machine, 20);
}

static void expect_good_tap(struct machine *machine)
{
	tap(machine, 30, 40);
	finger_expect_tap(machine, 30, 40, 0);
}

TEST(every_kind_gives_the_right_pixel_in_four_rotations_under_motion)
{
	static const char *const rotations[] = { "", "rotation = 90;", "rotation = 180;",
						 "rotation = 270;" };
	static const int places[][2] = { { 0, 0 }, { 239, 0 }, { 7, 239 }, { 120, 77 } };

	for (size_t i = 0; i < 4 * ARRAY_LENGTH(kinds); i++) {
		struct machine *machine = start(kinds[i / 4], rotations[i % 4]);

		for (size_t k = 0; k < ARRAY_LENGTH(places); k++) {
			if (k % 2)
				machine_draw_anew(machine);
			machine_run_ms(machine, k * 3);
			tap(machine, places[k][0], places[k][1]);
			finger_expect_tap(machine, places[k][0], places[k][1], 0);
		}
		machine_show(machine);
		machine_finish(machine);
	}
}

TEST(the_contact_that_wakes_goes_nowhere_and_nor_does_one_on_the_pattern)
{
	struct error error;

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		struct machine *machine = start(kinds[i], "max_fps = 10;");

		engine_set_asleep(machine->engine, true);
		machine_run_ms(machine, 500);
		finger_press_pixel(machine, 30, 40, 0);
		machine_run_ms(machine, 1000);
		assert_true(machine_report(machine).backlight_on);
		finger_press_pixel(machine, 31, 41, 0);
		finger_lift_after_ms(machine, 50);
		assert_true(engine_show_pattern(machine->engine, true, &error));
		tap(machine, 30, 40);
		assert_true(engine_show_pattern(machine->engine, false, &error));
		tap(machine, 30, 40);
		assert_int_equal(finger_touches(machine)->count, 0);
		machine_run_ms(machine, 500);
		expect_good_tap(machine);
		machine_finish(machine);
	}
}

TEST(every_kind_follows_a_calibration)
{
	const struct calibration turned = { { 0, 1 / 4000.0, 0 }, { -1 / 4000.0, 0, 1 } };
	struct error error;

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		struct machine *machine = start(kinds[i], "");

		require(engine_set_calibration(machine->engine, &turned, &error), "%s", error.text);
		assert_int_equal(unlink(machine->config.calibration_file), 0);
		finger_press(machine, 1006, 2008, 0);
		finger_lift_after_ms(machine, 70);
		finger_expect_tap(machine, 120, 239, 0);
		machine_finish(machine);
	}
}

TEST(an_untouched_screen_costs_nothing_with_a_line_and_little_without)
{
	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		struct machine *machine = start(kinds[i], "max_fps = 1;");

		expect_good_tap(machine);

		uint64_t calls = sim_call_count(machine->sim);

		machine_run_ms(machine, 4000);
		assert_in_range(sim_call_count(machine->sim) - calls, i < 3 ? 0 : 200,
				i < 3	 ? 0
				: i == 3 ? 1500
					 : 251);
		machine_finish(machine);
	}
}

TEST(a_chip_makes_no_press_of_a_blip_and_keeps_a_noisy_hold_still)
{
	for (size_t i = 0; i < 2; i++) {
		struct machine *machine = start(kinds[i], "");

		for (uint64_t held_ms = 1; held_ms < 15; held_ms++) {
			finger_press(machine, 2000, 2000, 0);
			finger_lift_after_ms(machine, held_ms);
		}
		assert_int_equal(finger_touches(machine)->count, 0);
		finger_press_pixel(machine, 100, 200, 12);
		finger_lift_after_ms(machine, 3000);
		finger_expect_tap(machine, 100, 200, 1);
		machine_finish(machine);
	}
}

TEST(a_dead_chip_is_named_makes_no_press_costs_no_picture_and_comes_back)
{
	for (int i = 0; i < 4; i++) {
		struct machine *machine = machine_configure("%s max_fps = 10;",
							    i / 2 ? ILI9341 USUAL_PINS TSC : PITFT);

		machine_build(machine);
		sim_set_adc_state(machine->sim, i % 2 ? SIM_ADC_MISO_HIGH : SIM_ADC_MISO_LOW);
		machine_draw_anew(machine);
		machine_start(machine);
		tap(machine, 30, 40);
		machine_run_ms(machine, 2000);
		assert_int_equal(finger_touches(machine)->count, 0);
		assert_int_equal(machine_wrong_pixels(machine), 0);
		assert_true(machine_report(machine).backlight_on);
		assert_int_equal(
			count_occurrences(machine->log.text, i / 2 ? "does not answer at 0x48"
								   : "no STMPE610 answers"),
			1);
		assert_contains(engine_status(machine->engine).problem, "does not answer");
		sim_set_adc_state(machine->sim, SIM_ADC_WORKING);
		machine_run_ms(machine, 1000);
		expect_good_tap(machine);
		assert_string_equal(engine_status(machine->engine).problem, "");
		machine_finish(machine);
	}
}

TEST(an_stmpe610_is_found_in_either_mode_and_switches_the_light)
{
	for (int i = 0; i < 3; i++) {
		struct machine *machine = machine_configure(
			"%s", i < 2 ? PITFT : "module = \"pitft-2.8-resistive\"; touch = false;");
		struct error error;

		machine->setup.stmpe_mode = i % 2;
		machine_start(machine);
		assert_true(machine_report(machine).backlight_on);
		assert_false(engine_set_brightness(machine->engine, 50, &error));
		engine_set_asleep(machine->engine, true);
		machine_run_ms(machine, 500);
		assert_false(machine_report(machine).backlight_on || machine_report(machine).awake);
		engine_set_asleep(machine->engine, false);
		machine->next_ns = 0;
		machine_run_ms(machine, 1000);
		assert_true(machine_report(machine).backlight_on);
		if (i < 2)
			expect_good_tap(machine);
		machine_finish(machine);
	}
}

TEST(with_its_light_out_of_reach_the_panel_goes_black_and_not_white)
{
	struct machine *machine = machine_configure(PITFT);

	machine_build(machine);
	assert_true(sim_bind_rival(machine->sim, "/dev/spidev0.1", "stmpe-spi"));
	machine_draw_anew(machine);
	machine_start(machine);
	machine_show(machine);
	assert_contains(engine_status(machine->engine).problem, "the kernel driver stmpe-spi");
	engine_set_asleep(machine->engine, true);
	machine_run_ms(machine, 500);
	assert_true(machine_panel_is_black(machine));
	machine_finish(machine);
}

TEST(an_stmpe610_whose_flag_sticks_releases_and_one_that_lost_power_is_set_up_again)
{
	struct machine *machine = start(STMPE, "power = { refresh_s = 2; }; max_fps = 10;");

	machine->sim->stmpe.flag_is_stuck = true;
	for (int i = 0; i < 2; i++) {
		tap(machine, 30, 40);
		machine_run_ms(machine, 30);
		finger_expect_tap(machine, 30, 40, 0);
	}
	sim_stmpe_reset(&machine->sim->stmpe);
	machine_run_ms(machine, 2500);
	expect_good_tap(machine);
	machine_finish(machine);
}

TEST(an_i2c_address_that_a_driver_has_points_to_evdev)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS TSC);

	machine_build(machine);
	machine->sim->rivals[SIM_NODE_ADC][0] = 't';
	machine_start(machine);
	machine_run_ms(machine, 20);
	assert_contains(engine_status(machine->engine).problem, "touch.type = \"evdev\"");
	machine_finish(machine);
}

static struct finger finger_at(const struct machine *machine, int id, int x, int y)
{
	struct point place = finger_place_of(&machine->config, x, y);

	return (struct finger){ id, (uint16_t)lround(200 + 3700 * place.x),
				(uint16_t)lround(200 + 3700 * place.y), 100 };
}

/* Returns what programs have after this report. */
static struct sim_touch_event report(struct machine *machine, const struct fingers *fingers)
{
	static struct sim_touch_event last;

	sim_set_fingers(machine->sim, fingers);
	machine_run_ms(machine, 1);

	const struct touches *touches = finger_touches(machine);

	if (touches->count)
		last = touches->events[touches->count - 1];
	return last;
}

TEST(ten_fingers_keep_their_slots_and_the_pointer_stays_with_the_first)
{
	struct machine *machine = start(EVDEV, "rotation = 90;");
	struct fingers fingers = { 0 };
	struct sim_touch_event seen = { 0 };

	for (int slot = FINGERS_MAX - 1; slot >= 0; slot--) {
		fingers.slots[slot] = finger_at(machine, slot, 30 * slot, 200 - slot);
		seen = report(machine, &fingers);
		assert_int_equal(seen.x, 270);
	}
	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		assert_int_equal(sim_touch_slots(machine->sim)[slot].x, 30 * slot);
		assert_int_equal(sim_touch_slots(machine->sim)[slot].y, 200 - slot);
		assert_int_equal(sim_touch_slots(machine->sim)[slot].tracking_id,
				 FINGERS_MAX - slot);
	}
	fingers.slots[9].pressure = 0;
	fingers.slots[4] = finger_at(machine, 77, 5, 6);
	seen = report(machine, &fingers);
	assert_true(seen.down && seen.x == 0 && sim_touch_slots(machine->sim)[9].tracking_id < 0);
	assert_true(sim_touch_slots(machine->sim)[4].tracking_id == FINGERS_MAX + 1 &&
		    sim_touch_slots(machine->sim)[4].x == 5);
	assert_false(report(machine, &(struct fingers){ 0 }).down);
	machine_finish(machine);
}

TEST(a_finger_that_was_held_back_stays_so_and_none_lands_in_a_bar)
{
	struct machine *machine = start(EVDEV, "source = { margins = { top = 50; }; };");
	struct fingers fingers = { { finger_at(machine, 1, 100, 100) } };

	engine_set_asleep(machine->engine, true);
	machine_run_ms(machine, 500);
	sim_set_fingers(machine->sim, &fingers);
	machine_run_ms(machine, 1000);
	fingers.slots[0].x++;
	sim_set_fingers(machine->sim, &fingers);
	sim_release(machine->sim);
	machine_run_ms(machine, 10);
	assert_int_equal(finger_touches(machine)->count, 0);

	fingers.slots[1] = finger_at(machine, 3, 120, 10);
	assert_true(report(machine, &fingers).down);
	fingers.slots[1] = finger_at(machine, 3, 120, 120);
	report(machine, &fingers);
	assert_true(sim_touch_slots(machine->sim)[1].tracking_id < 0);
	fingers.slots[1].id++;
	report(machine, &fingers);
	assert_true(sim_touch_slots(machine->sim)[1].tracking_id >= 0);
	engine_set_asleep(machine->engine, true);
	assert_false(report(machine, &fingers).down);
	machine_finish(machine);
}

TEST(a_kernels_touchscreen_is_taken_before_the_picture_and_no_tap_is_too_short)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS EVDEV);
	struct error error;

	machine_build(machine);
	require(engine_open(machine->engine, &error), "%s", error.text);
	machine_run_ms(machine, 1);
	tap(machine, 30, 40);
	assert_false(machine_report(machine).backlight_on);
	assert_int_equal(machine_report(machine).ungrabbed_reports + finger_touches(machine)->count,
			 0);
	machine_run_ms(machine, 1000);
	for (int i = 0; i < 3; i++) {
		finger_press_pixel(machine, 30, 40, 0);
		sim_release(machine->sim);
	}
	machine_run_ms(machine, 1);
	assert_int_equal(finger_touches(machine)->presses, 3);
	machine_finish(machine);
}

TEST(a_kernels_touchscreen_that_goes_lifts_its_fingers_and_is_taken_again)
{
	struct machine *machine = start(EVDEV, "");
	const struct touchscreen_description *ours = sim_touchscreen(machine->sim);

	finger_press_pixel(machine, 30, 40, 0);
	machine_run_ms(machine, 10);
	sim_evdev_unplug(machine->sim);
	machine_run_ms(machine, 1);
	finger_expect_tap(machine, 30, 40, 0);
	assert_contains(engine_status(machine->engine).problem, "\"Goodix\" has gone");
	machine_run_ms(machine, 600);
	tap(machine, 31, 41); /* the finger that never left */
	assert_int_equal(finger_touches(machine)->count, 0);
	expect_good_tap(machine);
	assert_ptr_equal(sim_touchscreen(machine->sim), ours);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_finish(machine);
}

TEST(a_recording_of_a_kernels_touchscreen_replays_unfiltered)
{
	char text[] = "paneld-touch 1 min_pressure 16\n5 evdev 10 20 3 0 0\n6 evdev 4000 21 3 0 "
		      "0\n7 evdev 0 0 0 0 0\n";
	char replayed[1024] = "";
	FILE *in = fmemopen(text, strlen(text), "r"),
	     *out = fmemopen(replayed, sizeof(replayed), "w");
	struct error error;

	require(in && out && recording_replay(in, "text", out, &error), "cannot replay");
	fclose(in);
	fclose(out);
	assert_contains(replayed, "down   10   20\n");
	assert_contains(replayed, "move 4000   21\n");
	assert_contains(replayed, "up\n");
}

static bool wants_calibration(struct listener *listener, enum topic topic)
{
	(void)listener;
	return topic == TOPIC_CALIBRATION;
}

static char heard[512];

static void hear(struct listener *listener, enum topic topic, const char *line, bool is_last)
{
	(void)listener, (void)topic, (void)is_last;
	text_copy(heard, sizeof(heard), line);
}

TEST(every_kind_is_calibrated_by_a_still_finger_and_not_by_a_blip)
{
	static const int targets[][2] = {
		{ 30, 40 }, { 210, 40 }, { 210, 280 }, { 30, 280 }, { 120, 160 }
	};
	struct listener listener = { .wants = wants_calibration, .hear = hear };
	struct error error;

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		struct machine *machine = start(kinds[i], "");

		engine_set_listener(machine->engine, &listener);
		assert_true(engine_calibrate(machine->engine, 5, 2, &error));
		for (size_t k = 0; k < ARRAY_LENGTH(targets); k++) {
			finger_press_pixel(machine, 5, 5, 0);
			finger_lift_after_ms(machine, 25);
			finger_press_pixel(machine, targets[k][0], targets[k][1], 0);
			finger_lift_after_ms(machine, 120);
		}
		assert_contains(heard, "Calibrated, with an error of 0.");
		assert_int_equal(unlink(machine->config.calibration_file), 0);
		machine_finish(machine);
	}
}

static int hang(struct os *os, int handle, uint8_t command)
{
	(void)handle, (void)command;
	os->ops->sleep_until_ns(os, os_now_ns(os) + NS_PER_S);
	return -ETIMEDOUT;
}

TEST(an_i2c_bus_that_hangs_releases_the_touch_and_leaves_the_picture_its_time)
{
	struct machine *machine = start(TSC, "max_fps = 10;");
	const struct os_ops *sound = machine->os->ops;
	struct os_ops stuck = *sound;

	stuck.i2c_ask = hang;
	finger_press_pixel(machine, 30, 40, 0);
	machine_run_ms(machine, 100);
	machine->os->ops = &stuck;
	machine_run_ms(machine, 1050);
	finger_expect_tap(machine, 30, 40, 0);
	for (int i = 0; i < 20; i++) {
		machine_draw_anew(machine);
		machine_run_ms(machine, 1000);
		assert_int_equal(machine_wrong_pixels(machine), 0);
	}
	assert_int_equal(engine_status(machine->engine).touch_errors, 1);
	machine->os->ops = sound;
	sim_release(machine->sim);
	machine_run_ms(machine, 11000);
	expect_good_tap(machine);
	machine_finish(machine);
}

TEST(a_reload_presses_nothing_twice_and_leaves_no_light_off_that_it_no_longer_switches)
{
	for (int i = 0; i < 3; i++) {
		struct machine *machine = machine_configure(PITFT);
		struct error error;

		machine_build(machine);

		struct engine *unused = machine->engine;
		struct session *session = session_open(&machine->config, machine->os,
						       &machine->log.log, false, &error);

		require(session, "%s", error.text);
		machine->engine = session->engine;
		machine_run_ms(machine, 1000);
		finger_press_pixel(machine, 30, 40, 0);
		machine_run_ms(machine, 100);
		machine->config.backlight.touch_gpio = i ? 0 : 2;
		machine->config.touch.enabled = i < 2;
		assert_true(session_replace(&session, &machine->config, machine->os, &error));
		machine->engine = session->engine;
		machine->next_ns = 0;
		finger_lift_after_ms(machine, 1500);
		finger_expect_tap(machine, 30, 40, 0);
		assert_true(machine_report(machine).backlight_on);
		session_close(session);
		machine->engine = unused;
		machine_finish(machine);
	}
}

TEST(a_pin_that_an_earlier_run_left_low_is_let_go_and_a_silent_switch_is_reported)
{
	struct machine *machine = machine_configure(PITFT);

	machine->config.backlight.touch_gpio = 0;
	machine_build(machine);
	machine->sim->stmpe.registers[0x13] = machine->sim->stmpe.registers[0x17] = 1 << 2;
	assert_false(machine_report(machine).backlight_on);
	machine_start(machine);
	machine_run_ms(machine, 20);
	assert_true(machine_report(machine).backlight_on);
	machine_finish(machine);

	machine = machine_configure("module = \"pitft-2.8-resistive\"; touch = false;");
	machine_build(machine);
	sim_set_adc_state(machine->sim, SIM_ADC_MISO_LOW);
	machine_start(machine);
	machine_run_ms(machine, 2000);
	assert_int_equal(count_occurrences(machine->log.text, "no STMPE610 answers"), 1);
	assert_contains(engine_status(machine->engine).problem, "no STMPE610 answers");
	machine_finish(machine);
}

TEST(a_contact_that_rests_in_a_margin_blocks_no_other_finger)
{
	for (int rests_from_the_start = 0; rests_from_the_start < 2; rests_from_the_start++) {
		struct machine *machine = machine_configure(
			ILI9341 USUAL_PINS EVDEV "source = { margins = { top = 50; }; };");
		struct fingers fingers = { { finger_at(machine, 1, 100, 5) } };

		machine_build(machine);
		if (rests_from_the_start)
			sim_set_fingers(machine->sim, &fingers);
		machine_start(machine);
		sim_set_fingers(machine->sim, &fingers);
		machine_run_ms(machine, 100);
		for (int tap = 0; tap < 40; tap++) {
			fingers.slots[1] = finger_at(machine, 2 + tap, 120, 200);
			fingers.slots[1].pressure = tap % 2 ? 0 : 100;
			sim_set_fingers(machine->sim, &fingers);
			machine_run_ms(machine, 50);
		}

		const struct touches *touches = finger_touches(machine);

		assert_int_equal(touches->presses, 20);
		assert_int_equal(touches->releases, 20);
		machine_finish(machine);
	}
}

TEST(a_contact_that_rests_on_a_resistive_touchscreen_is_named)
{
	struct machine *machine = start(USUAL_TOUCH, "source = { margins = { top = 50; }; };");

	finger_press_pixel(machine, 100, 5, 0);
	machine_run_ms(machine, 5000);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_run_ms(machine, 6000);
	assert_contains(engine_status(machine->engine).problem, "rests on the touchscreen");
	finger_lift_after_ms(machine, 1);
	assert_string_equal(engine_status(machine->engine).problem, "");
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_gives_the_right_pixel_in_four_rotations_under_motion),
		cmocka_unit_test(
			the_contact_that_wakes_goes_nowhere_and_nor_does_one_on_the_pattern),
		cmocka_unit_test(every_kind_follows_a_calibration),
		cmocka_unit_test(an_untouched_screen_costs_nothing_with_a_line_and_little_without),
		cmocka_unit_test(a_chip_makes_no_press_of_a_blip_and_keeps_a_noisy_hold_still),
		cmocka_unit_test(
			a_dead_chip_is_named_makes_no_press_costs_no_picture_and_comes_back),
		cmocka_unit_test(an_stmpe610_is_found_in_either_mode_and_switches_the_light),
		cmocka_unit_test(with_its_light_out_of_reach_the_panel_goes_black_and_not_white),
		cmocka_unit_test(
			an_stmpe610_whose_flag_sticks_releases_and_one_that_lost_power_is_set_up_again),
		cmocka_unit_test(an_i2c_address_that_a_driver_has_points_to_evdev),
		cmocka_unit_test(ten_fingers_keep_their_slots_and_the_pointer_stays_with_the_first),
		cmocka_unit_test(
			a_kernels_touchscreen_is_taken_before_the_picture_and_no_tap_is_too_short),
		cmocka_unit_test(
			a_kernels_touchscreen_that_goes_lifts_its_fingers_and_is_taken_again),
		cmocka_unit_test(a_recording_of_a_kernels_touchscreen_replays_unfiltered),
		cmocka_unit_test(every_kind_is_calibrated_by_a_still_finger_and_not_by_a_blip),
		cmocka_unit_test(
			an_i2c_bus_that_hangs_releases_the_touch_and_leaves_the_picture_its_time),
		cmocka_unit_test(
			a_reload_presses_nothing_twice_and_leaves_no_light_off_that_it_no_longer_switches),
		cmocka_unit_test(
			a_pin_that_an_earlier_run_left_low_is_let_go_and_a_silent_switch_is_reported),
		cmocka_unit_test(a_finger_that_was_held_back_stays_so_and_none_lands_in_a_bar),
		cmocka_unit_test(a_contact_that_rests_in_a_margin_blocks_no_other_finger),
		cmocka_unit_test(a_contact_that_rests_on_a_resistive_touchscreen_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
