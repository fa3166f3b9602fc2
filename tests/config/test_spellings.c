/* However an editor saved it, or a person typed it, the file means the same. */
#include <uchar.h>

#include "tests/config/loading.h"

#define FIRST "module = \"pv02419y0140u\";\n"
#define BUS "bus = { type = \"spi4\"; speed_hz = 32000000; message_cost_us = 15.0; };\n"
#define REST "gpio = { dc = 24; }; simulate = true; touch = { x_range = [ 100, 4000 ]; };\n"
#define CLEAN FIRST BUS REST

static void assert_means_the_same(const char *text)
{
	struct config clean, config;

	load_text(&clean, CLEAN);
	load_text(&config, text);
	assert_same_config(&config, &clean);
}

TEST(byte_order_marks)
{
	assert_means_the_same("\xef\xbb\xbf" CLEAN);
	assert_means_the_same(FIRST "\xef\xbb\xbf" BUS REST);
}

TEST(utf16_in_both_orders_with_and_without_a_mark)
{
	static const char16_t text[] =
		u"\ufeff" CLEAN "control_socket = \"\u00e9\u4e00\U0001f600\";\r\n";
	struct config clean, config;
	uint8_t bytes[sizeof(text)];

	load_text(&clean, CLEAN "control_socket = \"\u00e9\u4e00\U0001f600\";");
	for (size_t high_at = 0; high_at < 2; high_at++) {
		for (size_t i = 0; i < ARRAY_LENGTH(text); i++) {
			bytes[2 * i + high_at] = (uint8_t)(text[i] >> 8);
			bytes[2 * i + 1 - high_at] = (uint8_t)text[i];
		}
		for (size_t skipped = 0; skipped <= 2; skipped += 2) {
			load_bytes(&config, bytes + skipped, sizeof(bytes) - 2 - skipped);
			assert_same_config(&config, &clean);
		}
	}
}

TEST(line_ends)
{
	assert_means_the_same("# Windows\r\n" FIRST "\r\n" BUS "# old Mac\r" REST);
	assert_means_the_same(CLEAN "# no newline");
}

TEST(comments_may_hold_anything)
{
	assert_means_the_same(
		"# caf\xe9 \x93 \" 010\n// /* yes\n/* # \" \n@include \"x\" **/" CLEAN);
}

TEST(no_break_spaces)
{
	assert_means_the_same("\xc2\xa0module\xa0=\xe2\x80\xaf\"pv02419y0140u\";" BUS REST);
}

TEST(module_names)
{
	assert_means_the_same("module = \"PV02419Y0140U\";" BUS REST);
	assert_means_the_same("module = \"pv02419y0140u.conf\";" BUS REST);
	assert_means_the_same("module = \"conf/modules/pv02419y0140u.conf\";" BUS REST);
	assert_means_the_same("module = \"pv02419\"\n\"y0140u\";" BUS REST);
}

TEST(numbers_and_choices)
{
	static const char *const speeds[] = { "32e6",	   "32000000.0", "3.2E+7",
					      ".32e8",	   "32000000.",	 "+32000000",
					      "32000000L", "0x1E84800",	 "0X1e84800LL" };
	char text[512];

	for (size_t i = 0; i < ARRAY_LENGTH(speeds); i++) {
		text_format(text, sizeof(text),
			    FIRST REST
			    "bus = { type = \"SPI4\"; speed_hz = %s; message_cost_us = 15; };",
			    speeds[i]);
		assert_means_the_same(text);
	}
}

TEST(brackets_and_separators)
{
	assert_means_the_same(FIRST BUS "gpio: { dc: 24, }, simulate = TRUE\n"
					"touch = { x_range = ( 100, 4000, ) };;");
	assert_means_the_same(FIRST BUS "gpio={dc={line=24;active_low=false}}simulate=true#\n"
					"touch={x_range=[1e2,4000, /* last */ ]}");
}

/* Under the sanitizers: no crash and no leak, and every error has a place. */
TEST(damaged_text_loads_or_is_refused_with_a_place)
{
	static const char noise[] = "\"\\#/*@=;,{}[]()0.ex-\n\r\xff";
	uint64_t seed = 1;

	for (int i = 0; i < 500; i++) {
		char text[] = CLEAN "panel = { init = ( [ 0xB0, 1 ], { wait_ms = 2; } ); };";
		struct config config;
		struct test_log log;
		struct error error;

		for (int j = random_between(&seed, 1, 3); j > 0; j--)
			text[random_next(&seed) % sizeof(text)] =
				noise[random_next(&seed) % sizeof(noise)];
		test_log_init(&log);
		if (!config_load_memory(&config, text, sizeof(text) - 1, "u.conf", MODULES,
					&log.log, &error))
			require(text_starts_with(error.text, "u.conf:") &&
					!strstr(error.text, "syntax error"),
				"%s", error.text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(byte_order_marks),
		cmocka_unit_test(utf16_in_both_orders_with_and_without_a_mark),
		cmocka_unit_test(line_ends),
		cmocka_unit_test(comments_may_hold_anything),
		cmocka_unit_test(no_break_spaces),
		cmocka_unit_test(module_names),
		cmocka_unit_test(numbers_and_choices),
		cmocka_unit_test(brackets_and_separators),
		cmocka_unit_test(damaged_text_loads_or_is_refused_with_a_place),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
