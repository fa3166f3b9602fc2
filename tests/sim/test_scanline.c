/* The refresh of the panel, its counter and TE pin, and the judge of tearing. */
#include "board/pins.h"
#include "sim/panel/tear_judge.h"
#include "tests/sim/bench.h"

enum { TE = 23, COLUMNS = 240, ROWS = 320, LINES = 324, PIXEL_HZ = 62500000 };
/* An ILI9341's, after a reset. */
enum { LINE_NS = 43902, PERIOD_NS = 14224390 };

struct scanned {
	struct bench bench;
	struct line line;
	struct pins te;
	struct sim_judge *judge;
};

static void prepare(struct scanned *panel, const char *controller)
{
	struct config *wiring = &panel->bench.setup.wiring;

	*panel = (struct scanned){ .line = { .wired = true,
					     .setting = "gpio.te",
					     .chip = { CHIP_0, "pi" },
					     .offset = TE } };
	bench_init(&panel->bench, controller);
	wiring->panel.width = wiring->panel.memory_width = COLUMNS;
	wiring->panel.height = wiring->panel.memory_height =
		strcmp(controller, "ili9488") ? ROWS : 480;
	wiring->gpio.te = line_at(TE);
	panel->bench.setup.sdo_wired = true;
}

static void start(struct scanned *panel, const char *script)
{
	struct error error;

	bench_start(&panel->bench);
	run(&panel->bench, SHOW);
	run(&panel->bench, script);
	require(pins_request_stamps(&panel->te, panel->bench.os, &panel->line, &error), "%s",
		error.text);
}

static int take_edges(struct scanned *panel, uint64_t *times_ns)
{
	struct error error;
	int count;

	require(pins_take_edges(&panel->te, times_ns, GPIO_EDGES_MAX, &count, &error), "%s",
		error.text);
	return count;
}

static int count_edges(struct scanned *panel, uint64_t ms)
{
	uint64_t times_ns[GPIO_EDGES_MAX];

	take_edges(panel, times_ns);
	wait_us(&panel->bench, ms * 1000);
	return take_edges(panel, times_ns);
}

/* In hundredths of a hertz. */
static uint64_t measure_rate(struct scanned *panel)
{
	uint64_t times_ns[GPIO_EDGES_MAX];

	count_edges(panel, 50);
	wait_us(&panel->bench, 100000);
	assert_true(take_edges(panel, times_ns) >= 2);
	return 100 * NS_PER_S / (times_ns[1] - times_ns[0]);
}

static int read_counter(struct scanned *panel)
{
	uint8_t bytes[4] = { 0x45 };
	struct spi_ioc_transfer transfer = transfer_of(bytes, sizeof(bytes), READ_HZ);

	transfer.rx_buf = transfer.tx_buf;
	set_lines(&panel->bench, panel->bench.dc, 0);
	assert_int_equal(message(&panel->bench, &transfer, 1), sizeof(bytes));
	return (bytes[1] << 16 | bytes[2] << 8 | bytes[3]) >> 7;
}

static void await_line(struct scanned *panel, int line)
{
	for (int reads = 0; read_counter(panel) != line; reads++)
		require(reads < 2000, "the counter never came to %d", line);
}

TEST(the_rate_follows_the_registers_and_the_oscillator)
{
	static const struct {
		const char *controller, *script;
		int percent;
		uint64_t centihertz;
	} rates[] = {
		{ "ili9341", "35 00", 100, 7030 },
		{ "ili9341", "35 00", 118, 8295 },
		{ "ili9341", "B1 00 10; 35 00", 100, 11863 },
		{ "ili9341", "B1 01 13; 35 00", 100, 4995 },
		{ "ili9341", "B1 01 1F; 35 00", 80, 2449 },
		{ "ili9341", "B5 40 20 0A 14; 35 00", 100, 5475 },
		{ "ili9488", "B1 A0; 35 00", 100, 6076 * 484 / 504 },
		{ "ili9488", "B1 00; 35 00", 100, 2878 * 484 / 504 },
		{ "st7789", "35 00", 100, 5932 },
		{ "st7789", "C6 1F; 35 00", 100, 3896 },
		{ "hx8357", "B1 01 1F; 35 00", 100, 6000 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(rates); i++) {
		struct scanned panel;

		prepare(&panel, rates[i].controller);
		panel.bench.setup.oscillator_percent = rates[i].percent;
		start(&panel, rates[i].script);
		assert_in_range(measure_rate(&panel), rates[i].centihertz - 2,
				rates[i].centihertz + 2);
		bench_finish(&panel.bench, NULL);
	}
}

TEST(the_oscillator_drifts_to_its_limit)
{
	struct scanned panel;

	prepare(&panel, "ili9341");
	panel.bench.setup.drift_ppm_per_s = -10000;
	start(&panel, "35 00");
	run(&panel.bench, "wait 10000");
	assert_in_range(measure_rate(&panel), 6310, 6330);
	run(&panel.bench, "wait 30000");
	assert_in_range(measure_rate(&panel), 5622, 5626);
	bench_finish(&panel.bench, NULL);
}

TEST(the_counter_wraps_and_te_rises_after_the_last_row)
{
	struct scanned panel;
	uint64_t times_ns[GPIO_EDGES_MAX];

	prepare(&panel, "ili9341");
	start(&panel, "35 00");
	await_line(&panel, ROWS + 1);
	take_edges(&panel, times_ns);
	await_line(&panel, LINES - 1);
	assert_int_equal(take_edges(&panel, times_ns), 1);
	assert_int_equal((os_now_ns(panel.bench.os) - times_ns[0]) / LINE_NS, 1);
	assert_int_equal(panel.bench.os->ops->gpio_get(panel.bench.os, panel.te.handle), 1);
	wait_us(&panel.bench, 101 * LINE_NS / 1000 - 20);
	assert_in_range(read_counter(&panel), 100, 101);
	assert_int_equal(panel.bench.os->ops->gpio_get(panel.bench.os, panel.te.handle), 0);
	bench_finish(&panel.bench, NULL);
}

TEST(te_needs_its_command_and_a_panel_that_is_awake)
{
	struct scanned panel;

	prepare(&panel, "ili9341");
	panel.line.inverted = panel.bench.setup.wiring.gpio.te.inverted = true;
	start(&panel, "");
	assert_int_equal(count_edges(&panel, 100), 0);
	run(&panel.bench, "35 00; 35 01");
	assert_in_range(count_edges(&panel, 100), 7, 8);
	assert_false(sim_is_woken(panel.bench.sim));
	run(&panel.bench, "10; wait 5");

	int line = read_counter(&panel);

	assert_int_equal(count_edges(&panel, 123), 0);
	assert_int_equal(read_counter(&panel), line);
	run(&panel.bench, "11; wait 5; 34");
	assert_int_equal(count_edges(&panel, 100), 0);
	run(&panel.bench, "35 01");
	assert_int_equal(count_edges(&panel, 2), GPIO_EDGES_MAX);
	sim_brownout(panel.bench.sim);
	run(&panel.bench, SHOW);
	assert_int_equal(count_edges(&panel, 100), 0);
	bench_finish(&panel.bench, NULL);
}

TEST(a_full_queue_loses_its_newest_edges_or_its_oldest)
{
	for (int drops_oldest = 0; drops_oldest < 2; drops_oldest++) {
		struct scanned panel;
		uint64_t times_ns[GPIO_EDGES_MAX];

		prepare(&panel, "ili9341");
		panel.bench.setup.drops_oldest_edge = drops_oldest;
		start(&panel, "35 00");
		run(&panel.bench, "wait 1000");
		assert_int_equal(take_edges(&panel, times_ns), GPIO_EDGES_MAX);
		assert_int_equal(os_now_ns(panel.bench.os) - times_ns[GPIO_EDGES_MAX - 1] <
					 PERIOD_NS,
				 drops_oldest);
		assert_int_equal(take_edges(&panel, times_ns), 0);
		bench_finish(&panel.bench, NULL);
	}
}

TEST(a_line_with_no_interrupt_is_refused)
{
	struct scanned panel;
	struct error error;

	prepare(&panel, "ili9341");
	panel.bench.setup.lacks_interrupts = true;
	bench_create(&panel.bench, NULL);
	assert_false(pins_request_stamps(&panel.te, panel.bench.os, &panel.line, &error));
	assert_contains(error.text, "gpio.te: line 23 of pi has no interrupt");
	assert_int_equal(report_of(&panel.bench).open_handles, 0);
	bench_finish(&panel.bench, NULL);
}

TEST(faults_come_on_request)
{
	struct scanned panel;
	int edges = 0, beyond = 0;

	prepare(&panel, "ili9341");
	start(&panel, "35 00");
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_FALSE_ZERO);
	await_line(&panel, 50);
	run(&panel.bench, "2C 00 00 00");
	assert_int_equal(read_counter(&panel), 0);
	assert_in_range(read_counter(&panel), 51, 54);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_MISO_LOW);
	assert_int_equal(read_counter(&panel), 0);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_MISO_HIGH);
	assert_int_equal(read_counter(&panel), 0x1ffff);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_STUCK);

	int line = read_counter(&panel);

	run(&panel.bench, "wait 3");
	assert_int_equal(read_counter(&panel), line);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_WILD);
	for (int i = 0; i < 30; i++)
		beyond += read_counter(&panel) >= LINES;
	assert_in_range(beyond, 10, 29);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_NO_EDGES);
	assert_int_equal(count_edges(&panel, 100), 0);
	sim_set_scanline_fault(panel.bench.sim, SIM_SCANLINE_LOSES_EDGES);
	for (int i = 0; i < 10; i++)
		edges += count_edges(&panel, 100);
	assert_in_range(edges, 35, 58);
	bench_finish(&panel.bench, NULL);
}

/* Whole rows in RGB565, whose bytes are all the same. */
static void write_rows(struct scanned *panel, int first, int count, uint8_t byte)
{
	uint8_t row[2 * COLUMNS];
	char script[64];

	text_format(script, sizeof(script), "2B %02X %02X 01 3F; 2C", first >> 8, first & 0xff);
	run(&panel->bench, script);
	memset(row, byte, sizeof(row));
	panel->bench.speed_hz = PIXEL_HZ;
	for (int i = 0; i < count; i++)
		send_spi4(&panel->bench, true, row, sizeof(row));
	panel->bench.speed_hz = RATED_HZ;
}

static void name_panel(struct scanned *panel, uint64_t drawn_ns)
{
	static uint32_t shown[COLUMNS * ROWS];

	sim_screen(panel->bench.sim, shown);
	sim_judge_name_frame(panel->judge, shown, drawn_ns);
}

static void start_judged(struct scanned *panel, const char *script)
{
	struct error error;

	prepare(panel, "ili9341");
	start(panel, script);
	run(&panel->bench, "3A 55");
	write_rows(panel, 0, ROWS, 0);
	write_rows(panel, 40, 8, 0xff);
	panel->judge = sim_judge_create(COLUMNS, ROWS, &error);
	require(panel->judge, "%s", error.text);
	sim_set_judge(panel->bench.sim, panel->judge);
	name_panel(panel, 0);
}

static struct sim_verdict finish_judged(struct scanned *panel)
{
	struct sim_verdict verdict;

	run(&panel->bench, "wait 50");
	sim_set_judge(panel->bench.sim, NULL);
	assert_true(sim_judge_verdict(panel->judge, &verdict));
	sim_judge_destroy(panel->judge);
	bench_finish(&panel->bench, NULL);
	return verdict;
}

/* A frame takes 25 ms, and the scan 14. */
static struct sim_verdict write_frame_at(const char *script, int line)
{
	struct scanned panel;

	start_judged(&panel, script);
	await_line(&panel, line);

	uint64_t drawn_ns = os_now_ns(panel.bench.os);

	write_rows(&panel, 0, ROWS, 0x55);
	name_panel(&panel, drawn_ns);
	return finish_judged(&panel);
}

TEST(a_frame_tears_unless_it_starts_just_behind_the_scan)
{
	struct sim_verdict behind = write_frame_at("", 3), unpaced = write_frame_at("", 200);

	assert_int_equal(behind.changing, 1);
	assert_int_equal(behind.torn, 0);
	assert_in_range(behind.lag_ns, 2 * PERIOD_NS - 7 * LINE_NS, 2 * PERIOD_NS - 5 * LINE_NS);
	assert_int_equal(unpaced.changing, 2);
	assert_int_equal(unpaced.torn, 1);
}

TEST(ml_turns_the_scan_and_my_the_writing)
{
	assert_true(write_frame_at("36 58", 3).torn > 0);
	assert_true(write_frame_at("36 C8", 3).torn > 0);
	assert_int_equal(write_frame_at("36 D8", 3).torn, 0);
}

TEST(each_row_of_a_transfer_has_its_own_time)
{
	static uint8_t rows[8 * 2 * COLUMNS];

	/* They take 70 lines. Only the later start lets the scan meet them. */
	for (int line = 20; line <= 60; line += 40) {
		struct scanned panel;

		start_judged(&panel, "");
		memset(rows, 0xff, sizeof(rows));
		await_line(&panel, line);
		run(&panel.bench, "2B 00 64 00 6B; 2C");
		send_spi4(&panel.bench, true, rows, sizeof(rows));
		name_panel(&panel, 0);
		assert_int_equal(finish_judged(&panel).torn, line == 60);
	}
}

TEST(a_scroll_waits_for_the_next_refresh)
{
	struct scanned panel;

	start_judged(&panel, "33 00 00 01 40 00 00");
	await_line(&panel, 44);
	run(&panel.bench, "37 00 10");
	name_panel(&panel, 0);

	struct sim_verdict verdict = finish_judged(&panel);

	assert_int_equal(verdict.changing, 1);
	assert_int_equal(verdict.torn, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_rate_follows_the_registers_and_the_oscillator),
		cmocka_unit_test(the_oscillator_drifts_to_its_limit),
		cmocka_unit_test(the_counter_wraps_and_te_rises_after_the_last_row),
		cmocka_unit_test(te_needs_its_command_and_a_panel_that_is_awake),
		cmocka_unit_test(a_full_queue_loses_its_newest_edges_or_its_oldest),
		cmocka_unit_test(a_line_with_no_interrupt_is_refused),
		cmocka_unit_test(faults_come_on_request),
		cmocka_unit_test(a_frame_tears_unless_it_starts_just_behind_the_scan),
		cmocka_unit_test(ml_turns_the_scan_and_my_the_writing),
		cmocka_unit_test(each_row_of_a_transfer_has_its_own_time),
		cmocka_unit_test(a_scroll_waits_for_the_next_refresh),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
