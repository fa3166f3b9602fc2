/* What the panel shows for what was sent, and what the controller reads back. */
#include "tests/sim/bench.h"

static void start(struct bench *bench, const char *controller, const char *script)
{
	bench_init(bench, controller);
	bench_start(bench);
	run(bench, script);
}

TEST(pixel_formats_are_stored_as_six_bits)
{
	struct bench bench;

	start(&bench, "ili9341", SHOW "3A 55; 2C F8 00 07 E0 84; + 10; 3A 66; 3C 13; + 57; + 9B");
	assert_int_equal(panel_at(&bench, 0, 0), RED);
	assert_int_equal(panel_at(&bench, 1, 0), GREEN);
	assert_int_equal(panel_at(&bench, 2, 0), 0x848084);
	assert_int_equal(panel_at(&bench, 3, 0), 0x105498);
	assert_int_equal(report_of(&bench).pixels, 4);
	bench_finish(&bench, NULL);
}

TEST(three_bit_pixels_come_in_pairs)
{
	struct bench bench;

	bench_init(&bench, "ili9488");
	bench.setup.wiring.panel.has_three_bit = true;
	bench_start(&bench);
	run(&bench, SHOW "3A 61; 2A 00 00 00 02; 2C 24 D1");
	assert_int_equal(panel_at(&bench, 0, 0), RED);
	assert_int_equal(panel_at(&bench, 1, 0), RED);
	assert_int_equal(panel_at(&bench, 2, 0), GREEN);
	assert_int_equal(panel_at(&bench, 0, 1), BLUE);
	bench_finish(&bench, NULL);
}

TEST(madctl_turns_the_picture_clockwise)
{
	/* Where the picture's first pixel, the one to its right and the one below it land. */
	static const struct {
		const char *madctl;
		int at[3][2];
	} turns[] = {
		{ "36 48", { { 0, 0 }, { 1, 0 }, { 0, 1 } } },
		{ "36 28", { { 3, 0 }, { 3, 1 }, { 2, 0 } } },
		{ "36 88", { { 3, 5 }, { 2, 5 }, { 3, 4 } } },
		{ "36 E8", { { 0, 5 }, { 0, 4 }, { 1, 5 } } },
		{ "36 08", { { 3, 0 }, { 2, 0 }, { 3, 1 } } },
	};
	static const uint32_t colours[] = { RED, GREEN, BLUE };

	for (size_t i = 0; i < ARRAY_LENGTH(turns); i++) {
		struct bench bench;

		start(&bench, "ili9341", SHOW);
		run(&bench, turns[i].madctl);
		run(&bench, "2A 00 00 00 01; 2B 00 00 00 01; 2C FC 00 00 00 FC 00 00 00 FC");
		for (int n = 0; n < 3; n++)
			assert_int_equal(panel_at(&bench, turns[i].at[n][0], turns[i].at[n][1]),
					 colours[n]);
		bench_finish(&bench, NULL);
	}
}

TEST(a_small_mirrored_panel_starts_at_its_offset)
{
	static const char *const madctls[] = { "36 40", "36 00", "36 D0", "36 90" };

	for (int i = 0; i < 4; i++) {
		struct bench bench;
		struct panel_config *panel = &bench.setup.wiring.panel;

		bench_init(&bench, "st7789");
		panel->memory_width = 9;
		panel->memory_height = 16;
		panel->x_offset = 1;
		panel->y_offset = 2;
		panel->mirror_x = i & 1;
		panel->mirror_y = i & 2;
		panel->bgr = false;
		bench_start(&bench);
		run(&bench, SHOW);
		run(&bench, madctls[i]);
		run(&bench, "2A 00 01 00 02; 2B 00 02 00 03; 2C FC 00 00 00 FC 00 00 00 FC");
		assert_int_equal(panel_at(&bench, 0, 0), RED);
		assert_int_equal(panel_at(&bench, 1, 0), GREEN);
		assert_int_equal(panel_at(&bench, 0, 1), BLUE);
		bench_finish(&bench, NULL);
	}
}

TEST(wrong_registers_show_wrong_colours)
{
	struct bench bench;

	start(&bench, "ili9341", SHOW "2C C0 80 40; 36 40");
	assert_int_equal(panel_at(&bench, 0, 0), 0x4080c0);
	run(&bench, "36 48; 21");
	assert_int_equal(panel_at(&bench, 0, 0), 0x3c7cbc);
	run(&bench, "20; 39");
	assert_int_equal(panel_at(&bench, 0, 0), RED | GREEN);
	run(&bench, "38; 28");
	assert_int_equal(panel_at(&bench, 0, 0), WHITE);
	bench_finish(&bench, NULL);
}

TEST(ips_panel_needs_inversion_and_sleeps_black)
{
	struct bench bench;

	bench_init(&bench, "ili9488");
	bench.setup.wiring.panel.invert = true;
	bench.setup.wiring.panel.normally_black = true;
	bench_start(&bench);
	run(&bench, SHOW "2C FC 00 00");
	assert_int_equal(panel_at(&bench, 0, 0), GREEN | BLUE);
	run(&bench, "21");
	assert_int_equal(panel_at(&bench, 0, 0), RED);
	run(&bench, "10");
	assert_int_equal(panel_at(&bench, 0, 0), BLACK);
	run(&bench, "wait 120; 11");
	assert_int_equal(panel_at(&bench, 0, 0), RED);
	bench_finish(&bench, NULL);
}

TEST(a_short_window_keeps_its_end_on_the_ili9341)
{
	struct bench bench;

	start(&bench, "ili9341", SHOW "2A 00 00 00 02; 2A 00 02; 2B 00 04; 2C FC 00 00 00 FC 00");
	assert_int_equal(panel_at(&bench, 2, 4), RED);
	assert_int_equal(panel_at(&bench, 2, 5), GREEN);
	run(&bench, "+ 00 00 FC");
	assert_int_equal(panel_at(&bench, 2, 4), BLUE);
	bench_finish(&bench, "overran");
}

/* Each row has its number in its red channel. */
static void assert_rows(const struct bench *bench, const char *rows)
{
	for (int y = 0; y < HEIGHT; y++)
		assert_int_equal(panel_at(bench, 0, y) >> 20, rows[y] - '0');
}

TEST(scrolling_moves_only_the_read_out)
{
	struct bench bench;

	start(&bench, "ili9341", SHOW "2A 0 0 0 0; 2C 00 0 0 10 0 0 20 0 0 30 0 0 40 0 0 50 0 0");
	run(&bench, "33 00 01 00 03 00 02; 37 00 02");
	assert_rows(&bench, "023145");
	run(&bench, "36 C8");
	assert_rows(&bench, "023145");
	run(&bench, "36 58");
	assert_rows(&bench, "014235");
	run(&bench, "36 48; 2B 00 01 00 01; 2C 90 00 00");
	assert_rows(&bench, "023945");
	run(&bench, "13");
	assert_rows(&bench, "092345");
	assert_int_equal(report_of(&bench).scrolls, 1);
	bench_finish(&bench, NULL);
}

TEST(a_brownout_loses_the_picture)
{
	struct bench bench;

	start(&bench, "ili9341", SHOW "2C FC 00 00");
	assert_int_not_equal(panel_at(&bench, 1, 1), panel_at(&bench, 2, 2));
	sim_brownout(bench.sim);
	assert_int_equal(panel_at(&bench, 0, 0), WHITE);
	run(&bench, SHOW);
	assert_int_not_equal(panel_at(&bench, 0, 0), RED);
	bench_finish(&bench, NULL);
}

static void assert_read(struct bench *bench, uint8_t opcode, uint32_t hz, const char *reply)
{
	uint8_t expected[BYTES_MAX];
	uint8_t got[BYTES_MAX];
	size_t length = parse_hex(reply, expected);
	struct spi_ioc_transfer transfers[] = { transfer_of(&opcode, 1, hz),
						transfer_of(NULL, length, hz) };

	memset(got, 0xaa, sizeof(got));
	transfers[1].rx_buf = (uintptr_t)got;
	set_lines(bench, bench->dc, 0);
	assert_int_equal(message(bench, transfers, 2), 1 + length);
	assert_memory_equal(got, expected, length);
}

static void start_readable(struct bench *bench, const char *controller)
{
	bench_init(bench, controller);
	bench->setup.sdo_wired = true;
	bench_start(bench);
}

TEST(reads_match_real_register_dumps)
{
	struct bench bench;

	start_readable(&bench, "ili9488");
	assert_read(&bench, 0x04, READ_HZ, "2A 40 33 00");
	assert_read(&bench, 0x09, READ_HZ, "00 30 80 00 00");
	assert_read(&bench, 0x0a, READ_HZ, "08");
	assert_read(&bench, 0x0c, READ_HZ, "66");
	run(&bench, SHOW);
	assert_read(&bench, 0x09, READ_HZ, "52 31 82 00 00"); /* A4 63 04 00, one bit late */
	assert_read(&bench, 0x0a, READ_HZ, "9C");
	assert_read(&bench, 0x0b, READ_HZ, "48");
	run(&bench, "01; wait 5");
	assert_read(&bench, 0x0b, READ_HZ, "00");
	bench_finish(&bench, NULL);
}

TEST(the_ili9341_keeps_its_modes_over_a_software_reset)
{
	struct bench bench;

	start_readable(&bench, "ili9341");
	assert_read(&bench, 0x0c, READ_HZ, "06");
	run(&bench, SHOW "3A 55; 01; wait 5");
	assert_read(&bench, 0x0a, READ_HZ, "08");
	assert_read(&bench, 0x0b, READ_HZ, "48");
	assert_read(&bench, 0x0c, READ_HZ, "05");
	bench_finish(&bench, NULL);
}

TEST(memory_reads_as_a_dummy_byte_and_18_bits_whatever_was_written)
{
	static const uint8_t expected[] = { 0xfc, 0x00, 0x00, 0x08, 0x04, 0x84 };
	uint8_t opcode = 0x2e, got[1 + sizeof(expected)];
	struct spi_ioc_transfer transfers[] = { transfer_of(&opcode, 1, READ_HZ),
						transfer_of(NULL, sizeof(got), READ_HZ) };
	struct bench bench;

	start_readable(&bench, "ili9341");
	run(&bench, "3A 55; 2A 00 01 00 01; 2B 00 01 00 02; 2C F8 00 08 30");
	transfers[1].rx_buf = (uintptr_t)got;
	set_lines(&bench, bench.dc, 0);
	assert_int_equal(message(&bench, transfers, 2), 1 + sizeof(got));
	for (size_t i = 0; i < sizeof(expected); i++)
		assert_int_equal(got[1 + i] & 0xfc, expected[i]);
	bench_finish(&bench, NULL);
}

TEST(reads_need_sdo_and_a_slow_clock)
{
	struct bench bench;

	start(&bench, "ili9341", "");
	assert_read(&bench, 0x0a, READ_HZ + 1, "00");
	bench_finish(&bench, "read 0A was clocked at 6000001 Hz, above the rated 6000000");
}

TEST(a_panel_outside_the_memory_is_refused)
{
	struct bench bench;
	struct error error;

	bench_init(&bench, "st7789");
	bench.setup.wiring.panel.y_offset = 1;
	assert_null(sim_create(&bench.setup, NULL, &error));
	assert_contains(error.text, "a panel of 4x6 at 0,1 in a memory of 4x6");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pixel_formats_are_stored_as_six_bits),
		cmocka_unit_test(three_bit_pixels_come_in_pairs),
		cmocka_unit_test(madctl_turns_the_picture_clockwise),
		cmocka_unit_test(a_small_mirrored_panel_starts_at_its_offset),
		cmocka_unit_test(wrong_registers_show_wrong_colours),
		cmocka_unit_test(ips_panel_needs_inversion_and_sleeps_black),
		cmocka_unit_test(a_short_window_keeps_its_end_on_the_ili9341),
		cmocka_unit_test(scrolling_moves_only_the_read_out),
		cmocka_unit_test(a_brownout_loses_the_picture),
		cmocka_unit_test(reads_match_real_register_dumps),
		cmocka_unit_test(the_ili9341_keeps_its_modes_over_a_software_reset),
		cmocka_unit_test(memory_reads_as_a_dummy_byte_and_18_bits_whatever_was_written),
		cmocka_unit_test(reads_need_sdo_and_a_slow_clock),
		cmocka_unit_test(a_panel_outside_the_memory_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
