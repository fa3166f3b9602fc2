/* The framing of 3-wire SPI, the shift-register bridge and the 8080 bus, and replay. */
#include <errno.h>

#include "sim/replay.h"
#include "tests/sim/bench.h"

static void send_raw(struct bench *bench, const char *hex)
{
	uint8_t bytes[BYTES_MAX];
	struct spi_ioc_transfer transfer =
		transfer_of(bytes, parse_hex(hex, bytes), bench->speed_hz);

	assert_int_equal(message(bench, &transfer, 1), transfer.len);
}

/* Opcodes have NOPs before them, and data has them after. */
static void send_spi3(struct bench *bench, bool is_data, const uint8_t *bytes, size_t length)
{
	uint8_t packed[BYTES_MAX / 8 * 9] = { 0 };
	size_t at = is_data ? 0 : 7 * 9;
	struct spi_ioc_transfer transfer =
		transfer_of(packed, (length + 7) / 8 * 9, bench->speed_hz);

	for (size_t i = 0; i < length; i++)
		for (int bit = 8; bit >= 0; bit--, at++)
			if ((is_data << 8 | bytes[i]) >> bit & 1)
				packed[at / 8] |= (uint8_t)(0x80 >> at % 8);
	assert_int_equal(message(bench, &transfer, 1), transfer.len);
}

static void start_spi3(struct bench *bench)
{
	bench_init(bench, "ili9488");
	bench->setup.wiring.bus.type = BUS_SPI3;
	bench->setup.wiring.gpio.dc.wired = false;
	bench->setup.wiring.panel.memory_width = 240;
	bench->send = send_spi3;
	bench_start(bench);
	run(bench, SHOW);
}

TEST(spi3_takes_the_packing_that_linux_uses)
{
	struct bench bench;

	start_spi3(&bench);
	run(&bench, "2A 00 02 00 02");
	send_raw(&bench, "00 00 00 00 00 00 00 00 2A");
	send_raw(&bench, "80 40 20 1E F0 00 00 00 00"); /* 00 00 00 EF */
	run(&bench, "2C FC 00 00 00 FC 00");
	assert_int_equal(panel_at(&bench, 0, 0), RED);
	assert_int_equal(panel_at(&bench, 1, 0), GREEN);
	run(&bench, "+ 00");
	bench_finish(&bench, "command 00 takes 0 parameters");
}

TEST(spi3_words_run_across_transfers)
{
	/* 2C, FC 00 00 and four NOPs: the pixel's words lie in bytes 1 to 4. */
	static const uint8_t bytes[] = { 0x16, 0x7f, 0x20, 0x10, 0x00, 0x00, 0x00, 0x00, 0x00 };
	static const struct {
		size_t fast_from, fast_to;
		const char *fault;
	} cases[] = {
		{ 2, 4, NULL },
		{ 1, 4, "command 2C was clocked at 40000000 Hz" },
		{ 2, 5, "command 00 was clocked at 40000000 Hz" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		size_t from = cases[i].fast_from;
		size_t to = cases[i].fast_to;
		struct spi_ioc_transfer transfers[] = {
			transfer_of(bytes, from, RATED_HZ),
			transfer_of(bytes + from, to - from, 4 * RATED_HZ),
			transfer_of(bytes + to, sizeof(bytes) - to, RATED_HZ),
		};
		struct bench bench;

		start_spi3(&bench);
		assert_int_equal(message(&bench, transfers, 3), sizeof(bytes));
		assert_int_equal(panel_at(&bench, 0, 0), RED);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(spi3_takes_a_long_run_of_pixels)
{
	uint8_t ones[9 * 3 * 91]; /* 728 pixels: three rows and eight more */
	struct spi_ioc_transfer transfer = transfer_of(ones, sizeof(ones), RATED_HZ);
	struct bench bench;

	memset(ones, 0xff, sizeof(ones));
	start_spi3(&bench);
	run(&bench, "2C");
	assert_int_equal(message(&bench, &transfer, 1), sizeof(ones));
	assert_int_equal(report_of(&bench).pixels, 728);
	assert_int_equal(panel_at(&bench, 3, 3), WHITE);
	bench_finish(&bench, NULL);
}

TEST(spi3_loses_a_part_of_a_word)
{
	struct bench bench;

	start_spi3(&bench);
	send_raw(&bench, "00 7F");
	run(&bench, "28");
	assert_false(report_of(&bench).display_on);
	bench_finish(&bench, "CS rose after 7 bits of a 9-bit word");
}

static void send_with_dc(struct bench *bench, bool is_data, const char *hex)
{
	set_lines(bench, bench->dc, is_data);
	send_raw(bench, hex);
}

TEST(the_bridge_takes_padded_commands_and_plain_rgb565)
{
	static const struct {
		const char *command, *data, *fault;
	} endings[] = {
		{ "00 3C", "00 1F", NULL },
		{ "00 3C", "00 1F 00", "a transfer of 3 bytes to the 16-bit bridge" },
		{ "36 00", "", "the command word 36 00 does not start with 00" },
		{ "00 36", "48 00", "the parameter word 48 00 does not start with 00" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(endings); i++) {
		struct bench bench;

		bench_init(&bench, "ili9486");
		bench.setup.wiring.bus.type = BUS_SPI_SHIFT16;
		bench_start(&bench);
		send_with_dc(&bench, false, "00 11");
		run(&bench, "wait 5");
		send_with_dc(&bench, false, "00 29 00 36");
		send_with_dc(&bench, true, "00 48");
		send_with_dc(&bench, false, "00 3A");
		send_with_dc(&bench, true, "00 55");
		send_with_dc(&bench, false, "00 2A");
		send_with_dc(&bench, true, "00 00 00 01 00 00 00 03");
		send_with_dc(&bench, false, "00 2C");
		send_with_dc(&bench, true, "F8 00 07 E0");
		assert_int_equal(panel_at(&bench, 1, 0), RED);
		assert_int_equal(panel_at(&bench, 2, 0), GREEN);
		send_with_dc(&bench, false, endings[i].command);
		send_with_dc(&bench, true, endings[i].data);
		bench_finish(&bench, endings[i].fault);
	}
}

/* One request holds the whole 8080 bus, in this order; bench.dc is its handle. */
enum { BIT_DC = 1, BIT_WR = 2, BIT_CS = 4, BIT_RD = 8, DATA_SHIFT = 4, FIRST_LINE = 28 };

static void strobe(struct bench *bench, bool is_data, uint32_t word)
{
	uint32_t levels = word << DATA_SHIFT | BIT_RD | is_data;

	set_lines(bench, bench->dc, levels);
	set_lines(bench, bench->dc, levels | BIT_WR);
}

static void send_i8080(struct bench *bench, bool is_data, const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		strobe(bench, is_data, bytes[i]);
}

static void init_i8080(struct bench *bench, int width)
{
	struct gpio_config *gpio = &bench->setup.wiring.gpio;

	bench_init(bench, "ili9488");
	bench->setup.wiring.bus.type = BUS_I8080;
	bench->send = send_i8080;
	gpio->dc = line_at(FIRST_LINE);
	gpio->wr = line_at(FIRST_LINE + 1);
	gpio->cs = line_at(FIRST_LINE + 2);
	gpio->rd = line_at(FIRST_LINE + 3);
	gpio->data_count = width;
	for (int i = 0; i < width; i++)
		gpio->data[i] = line_at(FIRST_LINE + DATA_SHIFT + i);
}

static void start_i8080(struct bench *bench)
{
	struct gpio_request request = {
		.chip_path = CHIP_0,
		.count = DATA_SHIFT + bench->setup.wiring.gpio.data_count,
		.levels = BIT_WR | BIT_CS | BIT_RD,
	};

	for (int i = 0; i < request.count; i++)
		request.offsets[i] = (unsigned)(FIRST_LINE + i);
	bench_create(bench, NULL);
	assert_int_equal(bench->os->ops->gpio_request(bench->os, &request, &bench->dc), 0);
}

TEST(i8080_packs_pixels_by_width_and_format)
{
	static const struct {
		int width;
		const char *colmod;
		uint32_t words[3]; /* a 0 ends them */
		uint32_t pixel;
	} cases[] = {
		{ 8, "3A 55", { 0xab, 0xcd }, 0xac7868 },
		{ 9, "3A 55", { 0x1ab, 0x1cd }, 0xac7868 },
		{ 16, "3A 55", { 0xabcd }, 0xac7868 },
		{ 18, "3A 55", { 0x3abcd }, 0xac7868 },
		{ 8, "3A 66", { 0xac, 0x78, 0x68 }, 0xac7868 },
		{ 9, "3A 66", { 0x15b, 0x19a }, 0xac7868 },
		{ 16, "3A 66", { 0xac78, 0x6800 }, 0xac7868 },
		{ 18, "3A 66", { 0x2b79a }, 0xac7868 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;

		init_i8080(&bench, cases[i].width);
		start_i8080(&bench);
		run(&bench, SHOW);
		run(&bench, cases[i].colmod);
		run(&bench, "2C");
		for (int n = 0; n < 3 && cases[i].words[n]; n++)
			strobe(&bench, true, cases[i].words[n]);
		run(&bench, "00");
		assert_int_equal(panel_at(&bench, 0, 0), cases[i].pixel);
		assert_int_equal(report_of(&bench).pixels, 1);
		bench_finish(&bench, NULL);
	}
}

TEST(i8080_latches_only_a_clean_strobe)
{
	enum { ON = 0x29 << DATA_SHIFT | BIT_RD };
	static const struct {
		uint32_t first, second;
		bool latched;
		const char *fault;
	} cases[] = {
		{ ON, ON | BIT_WR, true, NULL },
		{ ON | BIT_CS, ON | BIT_CS | BIT_WR, false, NULL },
		{ BIT_RD, ON | BIT_WR, true, "data changed as WR rose" },
		{ ON | BIT_DC, ON | BIT_WR, true, "D/C changed as WR rose" },
		{ ON, ON | BIT_CS | BIT_WR, false, "CS changed as WR rose" },
		{ ON ^ BIT_RD, (ON ^ BIT_RD) | BIT_WR, false, "WR rose while RD is low" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct bench bench;

		init_i8080(&bench, 8);
		start_i8080(&bench);
		set_lines(&bench, bench.dc, cases[i].first);
		set_lines(&bench, bench.dc, cases[i].second);
		assert_int_equal(report_of(&bench).display_on, cases[i].latched);
		assert_int_equal(report_of(&bench).gpio_writes, 2);
		assert_int_equal(report_of(&bench).bus_ns, 4000);
		bench_finish(&bench, cases[i].fault);
	}
}

TEST(i8080_has_a_shortest_write_cycle)
{
	for (uint64_t cost_ns = 32; cost_ns <= 33; cost_ns++) {
		struct bench bench;

		init_i8080(&bench, 8);
		bench.setup.gpio_cost_ns = cost_ns;
		start_i8080(&bench);
		run(&bench, "36 48");
		bench_finish(&bench, cost_ns == 32 ? "a write cycle of 64 ns; it needs 66" : NULL);
	}
}

TEST(i8080_forgets_a_strobe_that_a_failure_cut_in_half)
{
	struct bench bench;

	init_i8080(&bench, 8);
	bench.setup.wiring.gpio.cs.wired = false;
	start_i8080(&bench);
	set_lines(&bench, bench.dc, 0x2a << DATA_SHIFT | BIT_RD);
	sim_fail_calls(bench.sim, 0, 1, EIO);
	assert_int_equal(bench.os->ops->gpio_set(bench.os, bench.dc, 0), -EIO);
	set_lines(&bench, bench.dc, BIT_WR | BIT_RD);
	run(&bench, "29");
	assert_true(report_of(&bench).display_on);
	bench_finish(&bench, NULL);
}

static void replay_bytes(struct sim_replay *replay, uint64_t at_ms, bool is_data, const char *hex)
{
	uint32_t dc = SIM_PIN_BIT(SIM_PIN_DC);
	uint8_t bytes[BYTES_MAX];

	sim_replay_pins(replay, at_ms * NS_PER_MS, dc, is_data ? dc : 0);
	sim_replay_message(replay);
	sim_replay_transfer(replay, at_ms * NS_PER_MS, 0, bytes, parse_hex(hex, bytes), RATED_HZ);
	sim_replay_deselect(replay);
}

TEST(a_replayed_trace_is_drawn_and_judged)
{
	struct bench bench;
	struct error error;
	struct sim_report report;
	uint32_t pixels[WIDTH * HEIGHT];

	bench_init(&bench, "ili9341");

	struct sim_replay *replay = sim_replay_create(&bench.setup.wiring, &error);

	require(replay, "%s", error.text);
	replay_bytes(replay, 0, false, "11");
	replay_bytes(replay, 5, false, "29 2C");
	replay_bytes(replay, 5, true, "FC 00 00 FF");
	sim_replay_interrupt(replay);
	sim_replay_screen(replay, pixels);
	assert_int_equal(pixels[WIDTH - 1], BLUE); /* MADCTL is still 00 */
	replay_bytes(replay, 119, false, "10");
	sim_replay_brownout(replay);
	sim_replay_report(replay, &report);
	assert_false(report.display_on);
	assert_int_equal(report.messages, 4);
	assert_int_equal(report.gpio_writes, 4);
	assert_int_equal(report.bytes, 8);
	assert_string_equal(report.first_fault, "command 10 came 1000 us too soon after sleep out");
	sim_replay_destroy(replay);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(spi3_takes_the_packing_that_linux_uses),
		cmocka_unit_test(spi3_words_run_across_transfers),
		cmocka_unit_test(spi3_takes_a_long_run_of_pixels),
		cmocka_unit_test(spi3_loses_a_part_of_a_word),
		cmocka_unit_test(the_bridge_takes_padded_commands_and_plain_rgb565),
		cmocka_unit_test(i8080_packs_pixels_by_width_and_format),
		cmocka_unit_test(i8080_latches_only_a_clean_strobe),
		cmocka_unit_test(i8080_has_a_shortest_write_cycle),
		cmocka_unit_test(i8080_forgets_a_strobe_that_a_failure_cut_in_half),
		cmocka_unit_test(a_replayed_trace_is_drawn_and_judged),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
