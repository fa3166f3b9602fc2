/* Touch keeps its pace under load, on slow boards and through stalls. */
#include "tests/support/finger.h"
#include "tests/support/mirror_spy.h"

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

static void tap_and_drag_under_load(const char *text, int bufsiz, int wire_percent)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS "%s", text);
	uint64_t seed = 7, slowest_ns = 0;

	machine->setup.bufsiz = bufsiz;
	machine->setup.wire_percent = wire_percent;
	machine_start(machine);

	uint64_t start_ns = machine_now_ns(machine), bus_before_ns = machine_report(machine).bus_ns;

	for (int tap = 0; tap < 20; tap++) {
		int x = random_between(&seed, 0, 319), y = random_between(&seed, 0, 479);
		/* The pen lands at this time, and the engine sees it once its step is over. */
		uint64_t gap_ms = (uint64_t)random_between(&seed, 40, 70);
		uint64_t pressed_ns = machine_now_ns(machine) + gap_ms * NS_PER_MS;

		run_flat_out_ms(machine, gap_ms);
		finger_press_pixel(machine, x, y, 12);
		run_flat_out_ms(machine, 59 - (machine_now_ns(machine) - pressed_ns) / NS_PER_MS);
		sim_release(machine->sim);
		run_flat_out_ms(machine, 25);

		const struct touches *touches = finger_touches(machine);

		assert_int_equal(touches->presses, 1);
		assert_int_equal(touches->releases, 1);
		assert_true(abs(touches->events[0].x - x) <= 1 &&
			    abs(touches->events[0].y - y) <= 1);
		slowest_ns = max_u64(slowest_ns, touches->events[0].at_ns - pressed_ns);
	}
	for (uint64_t from_ns = machine_now_ns(machine), at_ns = 0; at_ns < NS_PER_S;
	     at_ns = machine_now_ns(machine) - from_ns) {
		finger_press_pixel(machine, 160, 400.0 * (double)at_ns / NS_PER_S, 12);
		run_flat_out_ms(machine, 1);
	}

	const struct touches *drag = finger_touches(machine);
	uint64_t load_percent = 100 * (machine_report(machine).bus_ns - bus_before_ns) /
				(machine_now_ns(machine) - start_ns);

	print_message("first event within %.1f ms, %d reports a second, pixels %d %% of the time\n",
		      (double)slowest_ns / NS_PER_MS, drag->count, (int)load_percent);
	assert_true(slowest_ns <= 30 * NS_PER_MS);
	assert_true(drag->count >= 100 && drag->releases == 0);
	/* The touch chip's clock slows down too. */
	assert_true(load_percent >= (wire_percent == 100 ? 85 : 80));
	machine_show(machine);
	machine_finish(machine);
}

TEST(touch_keeps_its_pace_while_every_pixel_changes)
{
	tap_and_drag_under_load(USUAL_TOUCH FAST_BUS, 4096, 100);
	tap_and_drag_under_load(USUAL_TOUCH, 65536, 100);
	tap_and_drag_under_load("touch = {};" FAST_BUS, 4096, 100);
	tap_and_drag_under_load("touch = {};", 65536, 100);
}

/* The parts of a machine that the tests below make slower than the simulator is. */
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
		finger_press_pixel(slowed, 160, 240, 0);
	else
		sim_release(slowed->sim);
	return best_kernels()->sync(copy, copy_stride, source, source_stride, bytes, rows, changed);
}

TEST(taps_are_served_while_a_large_slow_source_is_read)
{
	struct kernels slow = *best_kernels();

	slowed = machine_start_with_touch(
		USUAL_TOUCH "source = { type = \"file\"; device = \"x\"; width = 1920; "
			    "height = 1080; format = \"xrgb8888\"; };");
	slow.sync = sync_slowly;
	spied_mirror()->frame.kernels = &slow;
	/* A poll takes 166 ms, and each finds a change, so that they follow with no pause. */
	machine_run_ms(slowed, 400 - machine_now_ns(slowed) / NS_PER_MS % 400 + 100);
	finger_touches(slowed);
	for (uint64_t end_ns = machine_now_ns(slowed) + 4 * NS_PER_S;
	     machine_now_ns(slowed) < end_ns;) {
		slowed->screen.mapped[3]++;
		machine_step(slowed, end_ns);
	}
	assert_int_equal(finger_touches(slowed)->presses, 10);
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

TEST(a_touchscreen_that_holds_penirq_low_after_a_burst_is_not_polled)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);
	struct os_ops ops = *(true_ops = machine->os->ops);

	ops.spi_message = note_conversion;
	ops.gpio_get = recharge_slowly;
	machine->os->ops = &ops;
	for (int tap = 0; tap < 2; tap++) {
		finger_press_pixel(machine, 5, 6, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, 5, 6, 0);

		uint64_t messages = machine_report(machine).adc_messages;

		machine_run_ms(machine, 1000);
		assert_int_equal(machine_report(machine).adc_messages, messages);
	}
	machine_finish(machine);
}

/* The daemon loses the processor for 25 ms in the second burst of a contact. */
static int stall_once(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
		      int count)
{
	static int bursts;
	int result = true_ops->spi_message(os, handle, transfers, count);

	if (transfers[0].len > 40 && transfers[0].rx_buf && ++bursts == 2)
		os->ops->sleep_until_ns(os, os_now_ns(os) + 25 * NS_PER_MS);
	return result;
}

TEST(a_stall_inside_a_burst_loses_no_tap)
{
	struct machine *machine = machine_start_with_touch(USUAL_TOUCH);
	struct os_ops ops = *(true_ops = machine->os->ops);

	ops.spi_message = stall_once;
	machine->os->ops = &ops;
	finger_press_pixel(machine, 5, 6, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 5, 6, 0);
	machine_finish(machine);
}

TEST(a_slow_adc_leaves_half_of_the_bus_to_the_picture)
{
	struct machine *machine =
		machine_start_with_touch("touch = { irq = 17; speed_hz = 50000; };");

	finger_press_pixel(machine, 5, 6, 0);
	run_flat_out_ms(machine, 100);

	uint64_t before_ns = machine_report(machine).bus_ns;

	run_flat_out_ms(machine, 2000);
	assert_in_range(machine_report(machine).bus_ns - before_ns, 950 * NS_PER_MS,
			1200 * NS_PER_MS);
	finger_lift_after_ms(machine, 1);
	machine_run_ms(machine, 30);
	finger_expect_tap(machine, 5, 6, 0);
	machine_finish(machine);
}

TEST(touch_keeps_its_pace_on_a_wire_that_is_slower_than_asked)
{
	tap_and_drag_under_load(USUAL_TOUCH, 65536, 40);
	tap_and_drag_under_load(USUAL_TOUCH FAST_BUS, 4096, 40);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(touch_keeps_its_pace_while_every_pixel_changes),
		cmocka_unit_test(taps_are_served_while_a_large_slow_source_is_read),
		cmocka_unit_test(a_touchscreen_that_holds_penirq_low_after_a_burst_is_not_polled),
		cmocka_unit_test(a_stall_inside_a_burst_loses_no_tap),
		cmocka_unit_test(a_slow_adc_leaves_half_of_the_bus_to_the_picture),
		cmocka_unit_test(touch_keeps_its_pace_on_a_wire_that_is_slower_than_asked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
