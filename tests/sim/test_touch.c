/* The XPT2046, its interrupt line, and input devices. */
#include <errno.h>
#include <linux/input-event-codes.h>
#include <poll.h>

#include "tests/sim/bench.h"

enum { ADC_HZ = 2000000 };

static const struct sim_contact firm_press = { .x = 0x5a5, .y = 3000, .z1 = 600, .z2 = 2500 };

static struct gpio_lines *start(struct bench *bench)
{
	struct gpio_request request = { CHIP_0, GPIO_MODE_INPUT_EDGES, { IRQ }, 1, 0 };
	struct gpio_lines *irq;

	bench_init(bench, "ili9341");
	bench->setup.wiring.touch.enabled = true;
	bench->speed_hz = ADC_HZ;
	bench_create(bench, NULL);
	bench->spi = bench->os->ops->spi_open(bench->os, ADC_NODE);
	assert_int_equal(bench->os->ops->gpio_request(bench->os, &request, &irq), 0);
	return irq;
}

/* Returns the last two bytes of the reply. */
static int exchange(struct bench *bench, const char *hex, uint8_t reply[BYTES_MAX])
{
	size_t length = parse_hex(hex, reply);
	struct spi_ioc_transfer transfer = transfer_of(reply, length, bench->speed_hz);

	require(length >= 2, "too few bytes");
	transfer.rx_buf = transfer.tx_buf;
	assert_int_equal(message(bench, &transfer, 1), length);
	return reply[length - 2] << 8 | reply[length - 1];
}

static int convert(struct bench *bench, const char *hex)
{
	uint8_t reply[BYTES_MAX];

	return exchange(bench, hex, reply) >> 3;
}

static bool is_woken(const struct bench *bench)
{
	struct pollfd wake = { .fd = bench->os->wake_fd, .events = POLLIN };

	assert_int_equal(poll(&wake, 1, 0), sim_edge_pending(bench->sim));
	return sim_edge_pending(bench->sim);
}

TEST(a_conversion_is_a_busy_bit_twelve_bits_and_zeros)
{
	uint8_t reply[BYTES_MAX];
	struct bench bench;

	start(&bench);
	sim_press(bench.sim, &firm_press);
	assert_int_equal(convert(&bench, "D0 00 00"), firm_press.x + 200); /* not settled */
	assert_int_equal(exchange(&bench, "D0 00 00", reply), 0x2d28);
	assert_int_equal(exchange(&bench, "D8 00 00", reply), 0x2d00);
	assert_int_equal(report_of(&bench).adc_messages, 3);
	assert_int_equal(report_of(&bench).messages + report_of(&bench).bus_ns, 0);
	bench_finish(&bench, NULL);
}

TEST(conversions_overlap_at_sixteen_clocks)
{
	static const int expected[] = { 2800, 3000, 800, 600, 2300, 2500 };
	uint8_t reply[BYTES_MAX] = { 0 };
	struct bench bench;

	start(&bench);
	sim_press(bench.sim, &firm_press);
	exchange(&bench, "91 00 91 00 B1 00 B1 00 C1 00 C0 00 00", reply);
	for (size_t i = 0; i < ARRAY_LENGTH(expected); i++)
		assert_int_equal(reply[2 * i + 1] << 8 | reply[2 * i + 2], expected[i] << 3);
	assert_true(report_of(&bench).penirq_enabled);
	bench_finish(&bench, NULL);
}

TEST(noise_fills_its_bounds)
{
	struct sim_contact noisy = { .x = 1000, .noise = 3 };
	struct bench bench;
	int low = 4095;
	int high = 0;

	start(&bench);
	sim_press(bench.sim, &noisy);
	for (int i = 0; i < 200; i++) {
		int x = convert(&bench, "D1 00 D0 00 00");

		low = min_int(low, x);
		high = max_int(high, x);
	}
	assert_int_equal(low, 997);
	assert_int_equal(high, 1003);
	bench_finish(&bench, NULL);
}

TEST(an_untouched_touchscreen_differs_from_a_missing_chip)
{
	uint8_t reply[BYTES_MAX];
	struct bench bench;

	start(&bench);
	assert_in_range(convert(&bench, "B1 00 B0 00 00"), 0, 10);
	assert_in_range(convert(&bench, "C1 00 C0 00 00"), 4085, 4095);
	assert_in_range(convert(&bench, "87 00 87 00 00"), 600, 1100);
	sim_set_adc_state(bench.sim, SIM_ADC_MISO_LOW);
	assert_int_equal(exchange(&bench, "87 00 00", reply), 0x0000);
	sim_set_adc_state(bench.sim, SIM_ADC_MISO_HIGH);
	assert_int_equal(exchange(&bench, "87 00 00", reply), 0xffff);
	bench_finish(&bench, NULL);
}

TEST(the_pen_and_sampling_both_make_edges)
{
	struct bench bench;
	struct gpio_lines *irq = start(&bench);
	const struct os_ops *ops = bench.os->ops;

	assert_false(is_woken(&bench));
	sim_press(bench.sim, &firm_press);
	assert_true(is_woken(&bench));
	assert_int_equal(ops->gpio_get(bench.os, irq), 0);
	sim_press(bench.sim, &firm_press);
	assert_false(is_woken(&bench));
	sim_release(bench.sim);
	assert_true(is_woken(&bench));
	assert_int_equal(ops->gpio_get(bench.os, irq), 1);
	convert(&bench, "90 00 00");
	assert_true(is_woken(&bench));
	ops->gpio_release(bench.os, irq);
	sim_press(bench.sim, &firm_press);
	assert_false(is_woken(&bench));
	bench_finish(&bench, NULL);
}

TEST(only_a_whole_powering_down_conversion_enables_penirq)
{
	static const struct {
		const char *bytes;
		bool enabled;
	} cases[] = { { "90 00 00", true },
		      { "92 00 00", true },
		      { "91 00 00", false },
		      { "93 00 00", false },
		      { "90 00", false } };

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;
		struct gpio_lines *irq = start(&bench);

		convert(&bench, cases[i].bytes);
		assert_int_equal(report_of(&bench).penirq_enabled, cases[i].enabled);
		assert_int_equal(bench.os->ops->gpio_get(bench.os, irq), cases[i].enabled);
		sim_press(bench.sim, &firm_press);
		assert_int_equal(is_woken(&bench), cases[i].enabled);
		bench_finish(&bench, NULL);
	}
}

TEST(a_fast_clock_and_bad_filler_are_faults)
{
	struct bench bench;

	start(&bench);
	bench.speed_hz = 2500001;
	convert(&bench, "90 00 00");
	bench_finish(&bench, "the ADC was clocked at 2500001 Hz");
	start(&bench);
	convert(&bench, "90 FF FF");
	bench_finish(&bench, "a 1 bit went to the ADC early in a conversion");
}

static const struct input_report sync_report = { EV_SYN, SYN_REPORT, 0 };
static const struct input_report press[] = {
	{ EV_ABS, ABS_MT_SLOT, 0 },
	{ EV_ABS, ABS_MT_TRACKING_ID, 1 },
	{ EV_ABS, ABS_MT_POSITION_X, 99 },
	{ EV_ABS, ABS_MT_POSITION_Y, 49 },
	{ EV_ABS, ABS_MT_PRESSURE, 255 },
	{ EV_ABS, ABS_X, 99 },
	{ EV_ABS, ABS_Y, 49 },
	{ EV_ABS, ABS_PRESSURE, 255 },
	{ EV_KEY, BTN_TOUCH, 1 },
};

static void write_frame(struct bench *bench, struct input_device *device,
			const struct input_report *reports, int count)
{
	assert_int_equal(bench->os->ops->input_write(bench->os, device, reports, count), 0);
	assert_int_equal(bench->os->ops->input_write(bench->os, device, &sync_report, 1), 0);
}

static struct input_device *start_pressed(struct bench *bench)
{
	struct touchscreen_description description = {
		"paneld test", 100, 50, 1, 1, 255, 0, false
	};
	struct input_device *device;

	start(bench);
	assert_null(sim_touchscreen(bench->sim));
	assert_int_equal(bench->os->ops->input_create(bench->os, &description, &device), 0);
	write_frame(bench, device, press, ARRAY_LENGTH(press));
	return device;
}

TEST(each_sync_records_the_state)
{
	static const struct input_report lift[] = { { EV_ABS, ABS_MT_TRACKING_ID, -1 },
						    { EV_KEY, BTN_TOUCH, 0 } };
	struct sim_touch_event events[3];
	struct bench bench;
	struct input_device *device = start_pressed(&bench);

	assert_string_equal(sim_touchscreen(bench.sim)->name, "paneld test");
	wait_us(&bench, 7);
	write_frame(&bench, device, lift, 2);
	assert_int_equal(sim_take_touch_events(bench.sim, events, 3), 2);
	assert_true(events[0].down && !events[1].down);
	assert_int_equal(events[0].pressure, 255);
	assert_int_equal(events[1].x, 99);
	assert_int_equal(events[1].y, 49);
	assert_int_equal(events[1].at_ns - events[0].at_ns, 7000);
	bench.os->ops->input_destroy(bench.os, device);
	assert_null(sim_touchscreen(bench.sim));
	bench_finish(&bench, NULL);
}

TEST(the_oldest_events_make_room)
{
	struct sim_touch_event event;
	struct bench bench;
	struct input_device *device = start_pressed(&bench);

	wait_us(&bench, 1);
	for (int i = 0; i < SIM_TOUCH_EVENTS_MAX; i++)
		write_frame(&bench, device, press, 1);
	assert_int_equal(sim_take_touch_events(bench.sim, &event, 1), 1);
	assert_int_equal(event.at_ns, os_now_ns(bench.os));
	bench_finish(&bench, NULL);
}

TEST(inconsistent_events_are_faults)
{
	static const struct {
		struct input_report reports[2];
		const char *fault;
	} cases[] = {
		{ { { EV_ABS, ABS_X, 100 } }, "ABS_X of 100 is outside 0 to 99" },
		{ { { EV_ABS, ABS_MT_SLOT, 1 } }, "ABS_MT_SLOT of 1 is outside 0 to 0" },
		{ { { EV_ABS, ABS_Y, 3 } },
		  "the single-touch axes, at 99,3, have no multi-touch twin" },
		{ { { EV_KEY, BTN_TOUCH, 0 } },
		  "BTN_TOUCH is 0 but 1 slots have an ABS_MT_TRACKING_ID" },
		{ { { EV_KEY, BTN_LEFT, 1 } }, "no event of type 1, code 272" },
		{ { { EV_ABS, ABS_PRESSURE, 0 }, { EV_ABS, ABS_MT_PRESSURE, 0 } }, "no pressure" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;

		write_frame(&bench, start_pressed(&bench), cases[i].reports, 2);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(a_touch_is_lifted_before_its_device_goes_unless_that_failed)
{
	for (uint64_t failures = 0; failures < 2; failures++) {
		struct bench bench;
		struct input_device *device = start_pressed(&bench);

		sim_fail_calls(bench.sim, 0, failures, EIO);
		assert_int_equal(bench.os->ops->input_write(bench.os, device, &sync_report, 1),
				 failures ? -EIO : 0);
		bench.os->ops->input_destroy(bench.os, device);
		bench_finish(&bench, failures ? NULL : "destroyed with a touch held");
	}
}

/* Another simulator stands for the real board. */
TEST(a_real_device_gets_the_touches_only_if_they_are_published)
{
	static const struct touchscreen_description screen = {
		.name = "touchscreen", .width = 9, .height = 9, .pressure_max = 9
	};
	static const struct input_report reports[] = { { EV_ABS, ABS_X, 7 },
						       { EV_ABS, ABS_MT_POSITION_X, 7 },
						       { EV_SYN, SYN_REPORT, 0 } };

	for (int publishes = 0; publishes < 2; publishes++) {
		struct bench real, bench;
		struct input_device *device;
		struct sim_touch_event event = { 0 };

		bench_init(&real, "ili9341");
		bench_create(&real, NULL);
		bench_init(&bench, "ili9341");
		bench.setup.wiring.touch.publish_simulated = publishes;
		bench_create(&bench, real.os);
		if (publishes) {
			sim_fail_calls(real.sim, 0, 1, EACCES);
			assert_int_equal(bench.os->ops->input_create(bench.os, &screen, &device),
					 -EACCES);
		}
		assert_int_equal(bench.os->ops->input_create(bench.os, &screen, &device), 0);
		assert_int_equal(bench.os->ops->input_write(bench.os, device, reports, 3), 0);
		assert_int_equal(sim_take_touch_events(real.sim, &event, 1), publishes);
		assert_int_equal(event.x, publishes ? 7 : 0);
		bench.os->ops->input_destroy(bench.os, device);
		assert_null(sim_touchscreen(real.sim));
		bench_finish(&bench, NULL);
		bench_finish(&real, NULL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_conversion_is_a_busy_bit_twelve_bits_and_zeros),
		cmocka_unit_test(conversions_overlap_at_sixteen_clocks),
		cmocka_unit_test(noise_fills_its_bounds),
		cmocka_unit_test(an_untouched_touchscreen_differs_from_a_missing_chip),
		cmocka_unit_test(the_pen_and_sampling_both_make_edges),
		cmocka_unit_test(only_a_whole_powering_down_conversion_enables_penirq),
		cmocka_unit_test(a_fast_clock_and_bad_filler_are_faults),
		cmocka_unit_test(each_sync_records_the_state),
		cmocka_unit_test(a_real_device_gets_the_touches_only_if_they_are_published),
		cmocka_unit_test(the_oldest_events_make_room),
		cmocka_unit_test(inconsistent_events_are_faults),
		cmocka_unit_test(a_touch_is_lifted_before_its_device_goes_unless_that_failed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
