/* spidev, the GPIO chips, the clock and injected failures. */
#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "tests/sim/bench.h"

static const uint8_t nops[4096];

static void start(struct bench *bench)
{
	bench_init(bench, "ili9341");
	bench_start(bench);
}

TEST(a_node_opens_once)
{
	struct bench bench;
	char driver[32];

	start(&bench);

	const struct os_ops *ops = bench.os->ops;

	assert_int_equal(ops->spi_open(bench.os, PANEL_NODE), -EWOULDBLOCK);
	assert_int_equal(ops->spi_open(bench.os, ADC_NODE), -ENOENT);
	assert_int_equal(report_of(&bench).open_handles, 4);
	ops->spi_close(bench.os, bench.spi);
	assert_int_equal(report_of(&bench).open_handles, 3);
	assert_false(ops->spi_rival(bench.os, PANEL_NODE, driver, sizeof(driver)));
	assert_true(sim_bind_rival(bench.sim, PANEL_NODE, "fb_ili9341"));
	assert_int_equal(ops->spi_open(bench.os, PANEL_NODE), -ENOENT);
	assert_true(ops->spi_rival(bench.os, PANEL_NODE, driver, sizeof(driver)));
	assert_string_equal(driver, "fb_ili9341");
	assert_true(sim_bind_rival(bench.sim, PANEL_NODE, NULL));
	assert_true(ops->spi_open(bench.os, PANEL_NODE) >= 0);
	ops->spi_close(bench.os, 9);
	bench_finish(&bench, "SPI handle 9 is not open");
}

TEST(bufsiz_counts_each_transfer_rounded_up)
{
	struct spi_ioc_transfer transfers[33];
	struct bench bench;

	for (size_t i = 0; i < ARRAY_LENGTH(transfers); i++)
		transfers[i] = transfer_of(nops, 1, RATED_HZ);
	bench_init(&bench, "ili9341");
	bench.setup.controller_limit_bytes = 1000;
	bench_start(&bench);
	assert_int_equal(bench.os->ops->spi_bufsiz(bench.os), 4096);
	assert_int_equal(message(&bench, transfers, 33), -EMSGSIZE);
	assert_int_equal(report_of(&bench).bytes, 0);
	assert_int_equal(message(&bench, transfers, 32), 32);
	transfers[0].len = 1001;
	assert_int_equal(message(&bench, transfers, 1), -EMSGSIZE);
	transfers[0].len = 1000;
	assert_int_equal(message(&bench, transfers, 1), 1000);
	bench_finish(&bench, NULL);
}

TEST(unportable_messages_are_faults)
{
	static const struct {
		struct spi_ioc_transfer transfer;
		int count, result;
		const char *fault;
	} cases[] = {
		{ { .len = 1, .speed_hz = 1000 }, 511, 511, NULL },
		{ { .len = 1, .speed_hz = 1000 }, 512, 0, "a message of 512 transfers" },
		{ { .len = 1 }, 1, 1, "speed_hz 0" },
		{ { .len = 2, .speed_hz = 1000, .bits_per_word = 9 },
		  1,
		  -EINVAL,
		  "words of 9 bits" },
		{ { .len = 1, .speed_hz = 1000, .cs_change = 1 }, 1, 1, "cs_change on the last" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct spi_ioc_transfer transfers[512];
		struct bench bench;

		for (int n = 0; n < cases[i].count; n++)
			transfers[n] = cases[i].transfer;
		start(&bench);
		assert_int_equal(message(&bench, transfers, cases[i].count), cases[i].result);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(time_follows_the_cost_model)
{
	struct bench bench;

	start(&bench);

	uint64_t start_ns = os_now_ns(bench.os);

	run(&bench, "2A 00 00 00 01");

	struct sim_report report = report_of(&bench);

	assert_int_equal(report.bytes, 5);
	assert_int_equal(report.messages, 2);
	assert_int_equal(report.gpio_writes, 2);
	assert_int_equal(report.bus_ns, 2 * 15000 + 2 * 2000 + 5 * 800);
	assert_int_equal(os_now_ns(bench.os) - start_ns, report.bus_ns);
	bench_finish(&bench, NULL);
}

/* Stands for a real back end. Its clock moves only when it sleeps. */
struct slow_clock {
	struct os os;
	uint64_t now_ns;
	int sleeps;
};

static uint64_t clock_now_ns(struct os *os)
{
	return ((struct slow_clock *)os)->now_ns;
}

static void clock_sleep_until_ns(struct os *os, uint64_t deadline_ns)
{
	struct slow_clock *clock = (struct slow_clock *)os;

	clock->now_ns = max_u64(clock->now_ns, deadline_ns);
	clock->sleeps++;
}

TEST(a_real_clock_is_kept_close_with_few_sleeps)
{
	static const struct os_ops ops = { .now_ns = clock_now_ns,
					   .sleep_until_ns = clock_sleep_until_ns };
	struct slow_clock clock = { .os = { .ops = &ops,
					    .wake_fd = epoll_create1(EPOLL_CLOEXEC) } };
	struct bench bench;

	bench_init(&bench, "ili9341");
	bench_create(&bench, &clock.os);
	bench_open(&bench);
	assert_int_equal(bench.os->wake_fd, clock.os.wake_fd);
	for (int i = 0; i < 1000; i++)
		set_lines(&bench, bench.dc, 0);
	assert_int_equal(os_now_ns(bench.os), 2 * NS_PER_MS);
	assert_in_range(clock.now_ns, 1800 * NS_PER_US, 2 * NS_PER_MS);
	assert_in_range(clock.sleeps, 9, 10);

	/* A wait that is timed by the real clock starts a little before the modelled command. */
	run(&bench, "wait 1; 00; 00; 11");
	clock.now_ns += 5 * NS_PER_MS;
	run(&bench, "00");
	bench_finish(&bench, NULL);
	assert_int_equal(close(clock.os.wake_fd), 0);
}

TEST(lines_in_use_are_busy)
{
	struct bench bench;
	struct gpio_line_info info;
	struct gpio_lines *lines;

	start(&bench);

	const struct os_ops *ops = bench.os->ops;

	assert_true(sim_hold_line(bench.sim, 0, 5, "fan"));
	assert_false(sim_hold_line(bench.sim, 0, 54, "fan"));
	assert_int_equal(try_output(&bench, CHIP_0, 5, 0, &lines), -EBUSY);
	assert_int_equal(try_output(&bench, CHIP_0, 7, 0, &lines), -EBUSY);
	assert_int_equal(try_output(&bench, CHIP_0, DC, 0, &lines), -EBUSY);
	assert_int_equal(try_output(&bench, CHIP_0, 54, 0, &lines), -EINVAL);
	assert_int_equal(try_output(&bench, "/dev/gpiochip1", 0, 0, &lines), -ENOENT);
	assert_int_equal(ops->gpio_line_info(bench.os, CHIP_0, 8, &info), 0);
	assert_string_equal(info.consumer, "spi0 CS0");
	assert_int_equal(ops->gpio_line_info(bench.os, CHIP_0, DC, &info), 0);
	assert_string_equal(info.name, "GPIO24");
	assert_string_equal(info.consumer, "paneld");
	ops->gpio_release(bench.os, bench.dc);
	assert_int_equal(ops->gpio_line_info(bench.os, CHIP_0, DC, &info), 0);
	assert_false(info.used);
	bench_finish(&bench, NULL);
}

TEST(the_board_grows_the_chips_and_names_of_the_wiring)
{
	struct gpio_chip_info chips[GPIO_CHIPS_MAX];
	struct bench bench;
	struct gpio_config *gpio = &bench.setup.wiring.gpio;

	bench_init(&bench, "ili9341");
	gpio->dc = (struct line_config){ .wired = true, .name = "LCD_DC" };
	gpio->reset = (struct line_config){ .wired = true, .chip = "gpiochip0", .offset = 300 };
	gpio->backlight = (struct line_config){ .wired = true, .chip = "expander", .name = "LED" };
	gpio->cs = (struct line_config){ .wired = true, .chip = "/dev/gpiochip4", .offset = 1 };
	bench_create(&bench, NULL);

	const struct os_ops *ops = bench.os->ops;

	assert_int_equal(ops->gpio_list_chips(bench.os, chips), 4);
	assert_string_equal(chips[0].path, CHIP_0);
	assert_int_equal(chips[0].line_count, 301);
	assert_string_equal(chips[1].path, "/dev/gpiochip4");
	assert_string_equal(chips[2].label, "expander");
	assert_string_equal(chips[3].label, "pinctrl-bcm2711");
	assert_string_equal(chips[3].path, "/dev/gpiochip2");
	assert_int_equal(ops->gpio_find_line(bench.os, chips[3].path, "GPIO17"), 17);
	assert_int_equal(ops->gpio_find_line(bench.os, chips[3].path, "LED"), -ENOENT);

	int dc = ops->gpio_find_line(bench.os, chips[3].path, "LCD_DC");
	int led = ops->gpio_find_line(bench.os, chips[2].path, "LED");
	struct gpio_lines *cs;

	assert_int_equal(try_output(&bench, chips[1].path, 1, 0, &cs), 0);
	assert_int_equal(try_output(&bench, chips[3].path, dc, 0, &bench.dc), 0);
	bench.spi = ops->spi_open(bench.os, PANEL_NODE);
	run(&bench, SHOW);
	assert_int_equal(try_output(&bench, chips[2].path, led, 1, &bench.backlight), 0);
	assert_true(report_of(&bench).backlight_on);
	assert_int_equal(sim_chip_writes(bench.sim, 3), 6);
	assert_int_equal(sim_chip_writes(bench.sim, 2), 0);
	ops->gpio_release(bench.os, cs);
	bench_finish(&bench, NULL);
}

TEST(given_chips_are_told_apart_by_label)
{
	struct bench bench;

	bench_init(&bench, "ili9341");
	bench.setup.chips[0] = (struct sim_chip){ "gpio-brcmstb", 32, false };
	bench.setup.chips[1] = (struct sim_chip){ "pinctrl-rp1", 54, true };
	bench.setup.chip_count = 2;
	bench_create(&bench, NULL);
	output(&bench, BACKLIGHT, 1);
	assert_false(report_of(&bench).backlight_on);
	assert_int_equal(try_output(&bench, "/dev/gpiochip1", BACKLIGHT, 1, &bench.backlight), 0);
	assert_true(report_of(&bench).backlight_on);
	bench_finish(&bench, "the backlight came on");
}

TEST(inverted_lines_work_and_released_ones_stay)
{
	struct bench bench;

	bench_init(&bench, "ili9341");
	bench.setup.wiring.gpio.backlight.inverted = true;
	bench.setup.wiring.gpio.reset.inverted = true;
	bench_start(&bench);
	run(&bench, SHOW);
	assert_false(report_of(&bench).backlight_on);
	set_lines(&bench, bench.backlight, 0);
	bench.os->ops->gpio_release(bench.os, bench.backlight);
	assert_true(report_of(&bench).backlight_on);
	set_lines(&bench, bench.reset, 1);
	assert_false(report_of(&bench).awake);
	bench_finish(&bench, NULL);
}

TEST(chosen_calls_fail)
{
	static const int results[] = { 1, 1, -ETIMEDOUT, -ETIMEDOUT, -ETIMEDOUT, 1 };
	struct spi_ioc_transfer transfer = transfer_of(nops, 1, RATED_HZ);
	struct bench bench;

	start(&bench);
	sim_fail_calls(bench.sim, 2, 3, ETIMEDOUT);
	for (size_t i = 0; i < ARRAY_LENGTH(results); i++)
		assert_int_equal(message(&bench, &transfer, 1), results[i]);
	assert_int_equal(sim_call_count(bench.sim), 4 + 6);
	assert_int_equal(report_of(&bench).messages, 3);
	bench_finish(&bench, NULL);
}

TEST(unplugging_kills_handles_for_good)
{
	struct spi_ioc_transfer transfer = transfer_of(nops, 1, RATED_HZ);
	struct gpio_chip_info chips[GPIO_CHIPS_MAX];
	struct bench bench;

	start(&bench);
	run(&bench, "2A");
	sim_set_plugged(bench.sim, false);
	assert_int_equal(bench.os->ops->spi_open(bench.os, PANEL_NODE), -ENOENT);
	assert_int_equal(bench.os->ops->gpio_list_chips(bench.os, chips), 0);
	sim_set_plugged(bench.sim, true);
	assert_int_equal(message(&bench, &transfer, 1), -ESHUTDOWN);
	assert_int_equal(bench.os->ops->gpio_set(bench.os, bench.dc, 1), -ENODEV);
	bench_open(&bench);
	run(&bench, SHOW);
	assert_int_equal(report_of(&bench).open_handles, 8);
	bench_finish(&bench, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_node_opens_once),
		cmocka_unit_test(bufsiz_counts_each_transfer_rounded_up),
		cmocka_unit_test(unportable_messages_are_faults),
		cmocka_unit_test(time_follows_the_cost_model),
		cmocka_unit_test(a_real_clock_is_kept_close_with_few_sleeps),
		cmocka_unit_test(lines_in_use_are_busy),
		cmocka_unit_test(the_board_grows_the_chips_and_names_of_the_wiring),
		cmocka_unit_test(given_chips_are_told_apart_by_label),
		cmocka_unit_test(inverted_lines_work_and_released_ones_stay),
		cmocka_unit_test(chosen_calls_fail),
		cmocka_unit_test(unplugging_kills_handles_for_good),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
