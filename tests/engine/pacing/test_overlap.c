/* A slow processor and a slow wire, on the simulator's clock. */
#include <errno.h>

#include "tests/support/finger.h"
#include "tests/support/mirror_spy.h"

enum { READ_MS = 8, FRAME_MS = 39 };

static struct machine *machine;
static uint64_t read_until_ns;

/* Reading the whole source takes READ_MS. */
static bool sync_slowly(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,
			ptrdiff_t source_stride, int bytes, int rows, struct span *changed)
{
	bool differed = best_kernels()->sync(copy, copy_stride, source, source_stride, bytes, rows,
					     changed);

	read_until_ns = machine_now_ns(machine) + READ_MS * NS_PER_MS * (uint64_t)rows / 320;
	machine->os->ops->sleep_until_ns(machine->os, read_until_ns);
	return differed;
}

static void start(const char *text, bool has_worker, int wire_percent)
{
	static struct kernels slow;

	machine = machine_configure(ILI9341 USUAL_PINS "%s", text);
	machine->setup.has_worker = has_worker;
	machine->setup.wire_percent = wire_percent;
	machine_start(machine);
	slow = *best_kernels();
	slow.sync = sync_slowly;
	spied_mirror()->frame.kernels = &slow;
}

/* Every pixel changes before every step. Returns the wire's busy share, in percent. */
static uint64_t run_flat_out_ms(uint64_t duration_ms)
{
	uint64_t start_ns = machine_now_ns(machine), bus_ns = machine_report(machine).bus_ns;
	uint64_t polled_ns = 0;

	while (machine_now_ns(machine) < start_ns + duration_ms * NS_PER_MS) {
		if (polled_ns != engine_status(machine->engine).polled_ns) {
			polled_ns = engine_status(machine->engine).polled_ns;
			canvas_clear(&machine->screen.canvas,
				     (machine->screen.canvas.pixels[0] + 0x080808) & 0x787878);
			screen_flush(&machine->screen);
		}
		machine_step(machine, start_ns + duration_ms * NS_PER_MS);
	}
	return 100 * (machine_report(machine).bus_ns - bus_ns) /
	       (machine_now_ns(machine) - start_ns);
}

TEST(the_wire_does_not_wait_for_a_slow_processor)
{
	for (int has_worker = 0; has_worker < 2; has_worker++) {
		start(FAST_BUS, has_worker, 100);
		run_flat_out_ms(1000);

		uint64_t busy_percent = run_flat_out_ms(2000);

		assert_in_range(busy_percent, has_worker ? 93 : 70, has_worker ? 100 : 83);
		machine_show(machine);
		machine_finish(machine);
	}
}

TEST(a_frame_is_prepared_no_earlier_than_it_must_be)
{
	/* With a fixed price the frames take longer than was planned, which has to be learnt. */
	for (int wire_percent = 100; wire_percent >= 40; wire_percent -= 60) {
		start(FAST_BUS, true, wire_percent);
		run_flat_out_ms(5000);

		double least_ms = FRAME_MS * 100.0 / wire_percent + READ_MS - 1;
		double latency_ms = engine_rates(machine->engine).latency_ms;

		require(latency_ms > least_ms && latency_ms < least_ms + 6,
			"%.1f ms from the poll to the last byte, at %d %%", latency_ms,
			wire_percent);
		machine_finish(machine);
	}
}

TEST(a_failure_of_the_worker_drops_the_plan_that_was_made_ahead)
{
	start(FAST_BUS, true, 100);
	for (uint64_t skip = 0; skip < 90; skip += 7) {
		uint64_t errors = engine_status(machine->engine).panel_errors;

		run_flat_out_ms(200);
		sim_fail_calls(machine->sim, skip, 1, EIO);
		run_flat_out_ms(150);
		machine_show(machine);
		assert_int_equal(engine_status(machine->engine).panel_errors, errors + 1);
	}
	machine_finish(machine);
}

TEST(the_wire_s_real_clock_is_learnt_and_kept_current)
{
	static const char *const buses[] = {
		"bus = { speed_hz = 32000000; };", FAST_BUS,
		"bus = { speed_hz = 32000000; max_message_bytes = 512; };",
		"bus = { type = \"spi3\"; speed_hz = 32000000; };",
		"bus = { type = \"spi-shift16\"; speed_hz = 32000000; };"
	};
	static const int percents[] = { 40, 100, 78 };

	for (size_t bus = 0; bus < ARRAY_LENGTH(buses); bus++) {
		machine = machine_configure("module = \"generic-ili9341\";" USUAL_PINS "%s",
					    buses[bus]);
		machine->setup.message_cost_ns = 50 * NS_PER_US;
		machine_start(machine);
		for (size_t i = 0; i < ARRAY_LENGTH(percents); i++) {
			sim_set_wire_percent(machine->sim, percents[i]);
			run_flat_out_ms(500);
			assert_in_range(engine_status(machine->engine).wire_hz,
					320000 * percents[i] * 95 / 100,
					320000 * percents[i] * 105 / 100);
		}
		machine_finish(machine);
	}
}

/* Two dots in a row: one window where the gap is cheap to paint, and else two. */
static uint64_t pixels_for_two_dots(const char *bus, int wire_percent, int second_x)
{
	machine = machine_configure(ILI9341 USUAL_PINS "%s", bus);
	machine->setup.wire_percent = wire_percent;
	machine_start(machine);

	uint64_t pixels = machine_report(machine).pixels;

	machine->screen.canvas.pixels[0] = machine->screen.canvas.pixels[second_x] = 0xffffff;
	machine_show(machine);
	pixels = machine_report(machine).pixels - pixels;
	machine_finish(machine);
	return pixels;
}

TEST(plans_are_priced_at_the_real_clock_unless_the_message_cost_is_set)
{
	assert_int_equal(pixels_for_two_dots("bus = { speed_hz = 32000000; };", 100, 230), 231);
	assert_int_equal(pixels_for_two_dots("bus = { speed_hz = 32000000; };", 20, 230), 2);
	assert_int_equal(pixels_for_two_dots(FAST_BUS, 20, 90), 91);
	assert_int_equal(pixels_for_two_dots(FAST_BUS, 100, 230), 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_wire_does_not_wait_for_a_slow_processor),
		cmocka_unit_test(a_frame_is_prepared_no_earlier_than_it_must_be),
		cmocka_unit_test(a_failure_of_the_worker_drops_the_plan_that_was_made_ahead),
		cmocka_unit_test(the_wire_s_real_clock_is_learnt_and_kept_current),
		cmocka_unit_test(plans_are_priced_at_the_real_clock_unless_the_message_cost_is_set),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
