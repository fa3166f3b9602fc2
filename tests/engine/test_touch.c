/* From a pen on the film to the events that a program reads. */
#include <errno.h>

#include "base/text.h"
#include "session/session.h"
#include "tests/support/film.h"

static struct machine *start(const char *text)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS "%s", text);

	machine_start(machine);
	machine_run_ms(machine, 10);
	return machine;
}

/* Every pixel changes 60 times a second. */
static void run_flat_out_ms(struct machine *machine, uint64_t duration_ms)
{
	uint64_t end_ns = machine_now_ns(machine) + duration_ms * NS_PER_MS;

	while (machine_now_ns(machine) < end_ns) {
		uint32_t grey = (uint32_t)(machine_now_ns(machine) * 60 / NS_PER_S % 64) * 0x040404;

		if (machine->screen.canvas.pixels[0] != grey) {
			canvas_clear(&machine->screen.canvas, grey);
			screen_flush(&machine->screen);
		}
		machine_step(machine, end_ns);
	}
}

static void tap_and_drag_under_load(const char *text, int bufsiz)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS "%s", text);
	uint64_t seed = 7, slowest_ns = 0;

	machine->setup.bufsiz = bufsiz;
	machine_start(machine);

	uint64_t start_ns = machine_now_ns(machine), bus_before_ns = machine_report(machine).bus_ns;

	for (int tap = 0; tap < 20; tap++) {
		int x = random_between(&seed, 0, 319), y = random_between(&seed, 0, 479);
		/* The pen lands at this time, and the engine sees it once its step is over. */
		uint64_t gap_ms = (uint64_t)random_between(&seed, 40, 70);
		uint64_t pressed_ns = machine_now_ns(machine) + gap_ms * NS_PER_MS;

		run_flat_out_ms(machine, gap_ms);
		film_press_pixel(machine, x, y, 12);
		run_flat_out_ms(machine, 59 - (machine_now_ns(machine) - pressed_ns) / NS_PER_MS);
		sim_release(machine->sim);
		run_flat_out_ms(machine, 25);

		const struct touches *touches = film_touches(machine);

		assert_int_equal(touches->presses, 1);
		assert_int_equal(touches->releases, 1);
		assert_true(abs(touches->events[0].x - x) <= 1 &&
			    abs(touches->events[0].y - y) <= 1);
		slowest_ns = max_u64(slowest_ns, touches->events[0].at_ns - pressed_ns);
	}
	for (uint64_t from_ns = machine_now_ns(machine), at_ns = 0; at_ns < NS_PER_S;
	     at_ns = machine_now_ns(machine) - from_ns) {
		film_press_pixel(machine, 160, 400.0 * (double)at_ns / NS_PER_S, 12);
		run_flat_out_ms(machine, 1);
	}

	const struct touches *drag = film_touches(machine);
	uint64_t load_percent = 100 * (machine_report(machine).bus_ns - bus_before_ns) /
				(machine_now_ns(machine) - start_ns);

	print_message("first event within %.1f ms, %d reports a second, pixels %d %% of the time\n",
		      (double)slowest_ns / NS_PER_MS, drag->count, (int)load_percent);
	assert_true(slowest_ns <= 30 * NS_PER_MS);
	assert_true(drag->count >= 100 && drag->releases == 0);
	assert_true(load_percent >= 85);
	machine_show(machine);
	machine_finish(machine);
}

TEST(touch_keeps_its_pace_while_every_pixel_changes)
{
	tap_and_drag_under_load(USUAL_TOUCH FAST_BUS, 4096);
	tap_and_drag_under_load(USUAL_TOUCH, 65536);
	tap_and_drag_under_load("touch = {};" FAST_BUS, 4096);
	tap_and_drag_under_load("touch = {};", 65536);
}

/* The parts of a machine that the two tests below make slower than the simulator is. */
static struct machine *slowed;
static const struct os_ops *true_ops;
static uint64_t converted_ns;

/* Uncached memory at 50 MB/s. */
static bool sync_slowly(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,
			ptrdiff_t source_stride, int bytes, int rows, struct span *changed)
{
	slowed->os->ops->sleep_until_ns(slowed->os,
					machine_now_ns(slowed) + (uint64_t)(20 * bytes * rows));
	if (machine_now_ns(slowed) % (400 * NS_PER_MS) < 60 * NS_PER_MS)
		film_press_pixel(slowed, 160, 240, 0);
	else
		sim_release(slowed->sim);
	return best_kernels()->sync(copy, copy_stride, source, source_stride, bytes, rows, changed);
}

TEST(taps_are_served_while_a_large_slow_source_is_read)
{
	struct kernels slow = *best_kernels();

	slowed = start(USUAL_TOUCH "source = { type = \"file\"; device = \"x\"; width = 1920; "
				   "height = 1080; format = \"xrgb8888\"; };");
	slow.sync = sync_slowly;
	slowed->engine->mirror.frame.kernels = &slow;
	/* A look takes 166 ms, and each finds a change, so that they follow with no pause. */
	machine_run_ms(slowed, 400 - machine_now_ns(slowed) / NS_PER_MS % 400 + 100);
	film_touches(slowed);
	for (uint64_t end_ns = machine_now_ns(slowed) + 4 * NS_PER_S;
	     machine_now_ns(slowed) < end_ns;) {
		slowed->screen.mapped[3]++;
		machine_step(slowed, end_ns);
	}
	assert_int_equal(film_touches(slowed)->presses, 10);
	machine_finish(slowed);
}

static int note_conversion(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
			   int count)
{
	int result = true_ops->spi_message(os, handle, transfers, count);

	if (transfers[0].rx_buf)
		converted_ns = os_now_ns(os);
	return result;
}

static int recharge_slowly(struct os *os, struct gpio_lines *lines)
{
	return true_ops->gpio_get(os, lines) && os_now_ns(os) > converted_ns + 500 * NS_PER_US;
}

TEST(a_film_that_holds_penirq_low_after_a_burst_is_not_polled)
{
	struct machine *machine = start(USUAL_TOUCH);
	struct os_ops ops = *(true_ops = machine->os->ops);

	ops.spi_message = note_conversion;
	ops.gpio_get = recharge_slowly;
	machine->os->ops = &ops;
	for (int tap = 0; tap < 2; tap++) {
		film_press_pixel(machine, 5, 6, 0);
		film_lift_after_ms(machine, 60);
		film_expect_tap(machine, 5, 6, 0);

		uint64_t messages = machine_report(machine).adc_messages;

		machine_run_ms(machine, 1000);
		assert_int_equal(machine_report(machine).adc_messages, messages);
	}
	machine_finish(machine);
}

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
	film_press_pixel(machine, 5, 6, 0);
	machine_run_ms(machine, 1000);
	assert_true(session_replace(&session, &machine->config, machine->os, &error));
	assert_non_null(sim_touchscreen(machine->sim));
	machine->engine = session->engine;
	machine->next_ns = 0;
	film_lift_after_ms(machine, 1000);
	film_expect_tap(machine, 5, 6, 0);
	film_press_pixel(machine, 50, 60, 0);
	film_lift_after_ms(machine, 60);
	film_expect_tap(machine, 50, 60, 0);
	session_close(session);
	machine->engine = unused;
	machine_finish(machine);
}

TEST(an_untouched_screen_costs_no_transfer)
{
	struct machine *machine = start(USUAL_TOUCH);
	uint64_t messages = machine_report(machine).adc_messages;

	machine_run_ms(machine, 30000);
	assert_int_equal(machine_report(machine).adc_messages, messages);
	assert_true(machine_report(machine).penirq_enabled);
	machine_finish(machine);
}

TEST(a_contact_of_under_15_ms_gives_nothing)
{
	struct machine *machine = start(USUAL_TOUCH);

	for (uint64_t held_ms = 1; held_ms < 15; held_ms++) {
		film_press(machine, 2000, 2000, 0);
		film_lift_after_ms(machine, held_ms);
	}
	assert_int_equal(film_touches(machine)->count, 0);
	machine_finish(machine);
}

TEST(a_long_noisy_hold_stays_within_a_pixel_at_a_bounded_rate)
{
	struct machine *machine = start(USUAL_TOUCH);
	uint64_t steps = machine->steps;

	film_press_pixel(machine, 100, 200, 12);
	film_lift_after_ms(machine, 30000);
	film_expect_tap(machine, 100, 200, 1);
	assert_in_range(machine->steps - steps, 30 * 250, 30 * 400);
	film_press_pixel(machine, 10, 20, 12);
	film_lift_after_ms(machine, 60);
	film_expect_tap(machine, 10, 20, 1);
	machine_finish(machine);
}

TEST(a_pen_that_was_down_before_the_start_is_seen)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH);

	machine_build(machine);
	film_press_pixel(machine, 50, 60, 0);
	machine_start(machine);
	film_lift_after_ms(machine, 200);
	film_expect_tap(machine, 50, 60, 0);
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

		struct machine *machine = start(text);

		film_press(machine, 200, rewired ? 3900 : 200, 0);
		film_lift_after_ms(machine, 60);
		film_expect_tap(machine, corners[i % 4][0], corners[i % 4][1], 0);
		/* Beyond the far corner: clamped. */
		film_press(machine, 4050, rewired ? 40 : 4050, 0);
		film_lift_after_ms(machine, 60);
		film_expect_tap(machine, (i % 2 ? 479 : 319) - corners[i % 4][0],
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

		struct machine *machine = start(text);
		struct layout layout = expected_layout(&machine->config, 400, 300);

		assert_int_equal(sim_touchscreen(machine->sim)->width, 400);
		for (int tap = 0; tap < 6; tap++) {
			int x = tap < 2 ? tap * (layout.from.width - 1)
					: random_between(&seed, 0, layout.from.width - 1);
			int y = tap < 2 ? tap * (layout.from.height - 1)
					: random_between(&seed, 0, layout.from.height - 1);

			film_press_pixel(
				machine,
				layout.to.x + (x + 0.5) * layout.to.width / layout.from.width - 0.5,
				layout.to.y + (y + 0.5) * layout.to.height / layout.from.height -
					0.5,
				0);
			film_lift_after_ms(machine, 60);
			film_expect_tap(machine, layout.from.x + x, layout.from.y + y, 0);
		}
		machine_finish(machine);
	}
}

#define SQUARE_SOURCE                                                                              \
	"source = { type = \"file\"; device = \"x\"; width = 320; height = 320; format = "         \
	"\"xrgb8888\"; };"

TEST(a_press_in_a_bar_is_ignored_but_a_drag_into_one_is_clamped)
{
	struct machine *machine = start(USUAL_TOUCH SQUARE_SOURCE);

	film_press_pixel(machine, 100, 40, 0);
	machine_run_ms(machine, 60);
	film_press_pixel(machine, 100, 90, 0);
	film_lift_after_ms(machine, 60);
	assert_int_equal(film_touches(machine)->count, 0);
	film_press_pixel(machine, 100, 80, 0);
	machine_run_ms(machine, 60);
	film_press_pixel(machine, 100, 40, 0);
	film_lift_after_ms(machine, 60);
	film_expect_tap(machine, 100, 0, 0);
	machine_finish(machine);
}

TEST(the_device_follows_the_sources_mode_and_releases_a_held_touch)
{
	struct machine *machine = start(USUAL_TOUCH SQUARE_SOURCE);

	assert_true(text_starts_with(sim_touchscreen(machine->sim)->name, "paneld"));
	assert_int_equal(sim_touchscreen(machine->sim)->x_units_per_mm, 7); /* 320 / 48.96 */
	film_press_pixel(machine, 160, 240, 0);
	machine_run_ms(machine, 60);
	machine->config.source.width = 160;
	machine->config.source.height = 240;
	machine_run_ms(machine, 200);
	film_expect_tap(machine, 160, 160, 0);
	film_lift_after_ms(machine, 1);
	film_press_pixel(machine, 160, 240, 0);
	film_lift_after_ms(machine, 60);
	film_expect_tap(machine, 80, 120, 0);
	assert_int_equal(sim_touchscreen(machine->sim)->y_units_per_mm, 3);
	machine_finish(machine);
}

TEST(stopping_releases_a_held_touch)
{
	struct machine *machine = start(USUAL_TOUCH);

	film_press_pixel(machine, 5, 6, 0);
	machine_run_ms(machine, 60);
	engine_stop(machine->engine);
	film_expect_tap(machine, 5, 6, 0);
	machine_finish(machine);
}

TEST(a_failed_call_breaks_no_press_and_leaves_penirq_enabled)
{
	for (uint64_t skip = 0; skip < 12; skip++) {
		struct machine *machine = start(USUAL_TOUCH);

		film_press_pixel(machine, 5, 6, 0);
		machine_run_ms(machine, 60);
		sim_fail_calls(machine->sim, skip, 1, EIO);
		film_lift_after_ms(machine, 60);
		assert_int_equal(machine->engine->pen.sampler.errors, 1);
		film_expect_tap(machine, 5, 6, 0);
		assert_true(machine_report(machine).penirq_enabled);
		film_press_pixel(machine, 50, 60, 0);
		film_lift_after_ms(machine, 60);
		film_expect_tap(machine, 50, 60, 0);
		machine_finish(machine);
	}
}

TEST(a_jammed_miso_gives_no_event_and_one_hint)
{
	for (int i = 0; i < 4; i++) {
		struct machine *machine = start(i < 2 ? USUAL_TOUCH : "touch = {};");

		sim_set_adc_state(machine->sim, i % 2 ? SIM_ADC_MISO_HIGH : SIM_ADC_MISO_LOW);
		for (int tap = 0; tap < 5; tap++) {
			film_press(machine, 2000, 2000, 0);
			film_lift_after_ms(machine, 900);
		}
		assert_int_equal(film_touches(machine)->count, 0);
		assert_int_equal(count_occurrences(machine->log.text, "SDO"), 1);
		sim_set_adc_state(machine->sim, SIM_ADC_WORKING);
		machine_run_ms(machine, 600);
		film_press_pixel(machine, 50, 60, 0);
		film_lift_after_ms(machine, 60);
		film_expect_tap(machine, 50, 60, 0);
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
		cmocka_unit_test(touch_keeps_its_pace_while_every_pixel_changes),
		cmocka_unit_test(taps_are_served_while_a_large_slow_source_is_read),
		cmocka_unit_test(a_film_that_holds_penirq_low_after_a_burst_is_not_polled),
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
