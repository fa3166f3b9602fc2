/* Settings that do nothing in the chosen set-up, and touch settings that clash with the panel. */
#include "tests/config/loading.h"

#define PARALLEL ILI9488 "gpio = { dc = 1; wr = 2; data = [ 10, 11, 12, 13, 14, 15, 16, 17 ]; };"
#define BARE_DPI "module = \"afk640480a3-5.7n6nth\";"

static const char *warnings_of(struct config *config, const char *text)
{
	static struct test_log log;
	struct error error;

	test_log_init(&log);
	require(config_load_memory(config, text, strlen(text), "u.conf", MODULES, &log.log, &error),
		"%s", error.text);
	return log.text;
}

TEST(a_setting_with_no_effect_gets_one_warning)
{
	static const char *const cases[][2] = {
		{ ILI9341 "gpio = { dc = 24; wr = 5; };", "gpio.wr" },
		{ ILI9341 "gpio = { dc = 24; data = [ 5, 6 ]; };", "gpio.data" },
		{ ILI9488 "bus = { type = \"spi3\"; }; gpio = { dc = 24; };", "gpio.dc" },
		{ ILI9341 "gpio = { chip = \"a\"; dc = { chip = \"b\"; line = 1; }; };",
		  "gpio.chip" },
		{ WIRED "bus = { scanout = \"system\"; };", "bus.scanout" },
		{ WIRED "bus = { access = \"registers\"; };", "bus.access" },
		{ WIRED "calibration_file = \"/c\";", "calibration_file" },
		{ WIRED "source = { cursor = false; };", "source.cursor" },
		{ WIRED "source = { type = \"drm\"; card = \"card1\"; };", "source.card" },
		{ WIRED "backlight = { active_low = true; };", "backlight.active_low" },
		{ WIRED "backlight = { pwm = \"p\"; }; power = { dim_percent = 5; };",
		  "power.dim_percent" },
		{ WIRED "power = { picture_is_activity = false; };", "power.picture_is_activity" },
		{ WIRED "interfaces = { i8080 = { write_cycle_ns = 500; }; };",
		  "interfaces.i8080.write_cycle_ns" },
		{ PARALLEL "bus = { type = \"i8080\"; speed_hz = 1e6; };", "bus.speed_hz" },
		{ PARALLEL "bus = { type = \"i8080\"; device = \"/dev/spidev1.0\"; };",
		  "bus.device" },
		{ BARE_DPI "scroll = false;", "scroll" },
		{ BARE_DPI "gpio = { reset = 4; };", "gpio.reset" },
		{ BARE_DPI "panel = { init = ( [ 0xB0 ] ); };", "panel.init" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct config config;
		const char *warnings = warnings_of(&config, cases[i][0]);
		char expected[CONFIG_TEXT_SIZE];

		text_format(expected, sizeof(expected), ": %s: has no effect; ", cases[i][1]);
		assert_contains(warnings, expected);
		assert_int_equal(count_occurrences(warnings, "has no effect"), 1);
	}
}

TEST(what_a_module_sets_or_check_prints_gets_none)
{
	static const char *const setups[] = {
		ILI9341 "gpio = { dc = 24; cs = 22; };",
		PARALLEL "bus = { type = \"i8080\"; };",
		BARE_DPI,
		ILI9488 "bus = { type = \"dpi\"; setup_device = \"/dev/spidev1.0\"; };",
		"module = \"waveshare-3.5a\"; touch = false;",
		"module = \"pitft-2.8\";",
	};
	struct config config;
	char text[1024];

	for (size_t i = 0; i < ARRAY_LENGTH(setups); i++) {
		char *printed;
		size_t size;
		FILE *out = open_memstream(&printed, &size);

		assert_null(strstr(warnings_of(&config, setups[i]), "has no effect"));
		config_print(&config, out);
		fclose(out);
		assert_null(strstr(warnings_of(&config, printed), "has no effect"));
		free(printed);
	}
	text_format(
		text, sizeof(text), "module = \"%s\"; gpio = { wr = 5; rd = false; };",
		scratch_write_text(
			"hat.conf",
			"base = \"pv02419y0140u\"; gpio = { dc = 1; wr = 5; rd = 6; sclk = 7; };"));
	assert_string_equal(warnings_of(&config, text), "");
}

TEST(a_clashing_touch_group_is_refused_but_does_not_stop_a_start)
{
	static const char *const cases[][2] = {
		{ WIRED "touch = { irq = 24; };", "the same line as gpio.dc" },
		{ WIRED "touch = { device = \"/dev/spidev0.0\"; cs = 5; };",
		  "set both gpio.cs and touch.cs" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		const char *path = scratch_write_text("clash.conf", cases[i][0]);
		struct config config;
		struct test_log log;
		struct error error;

		test_log_init(&log);
		assert_false(config_load(&config, path, MODULES, &log.log, &error));
		assert_contains(error.text, cases[i][1]);
		assert_true(config_load_to_start(&config, path, MODULES, &log.log, &error));
		assert_contains(log.text, cases[i][1]);
		assert_false(config.touch.enabled);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_setting_with_no_effect_gets_one_warning),
		cmocka_unit_test(what_a_module_sets_or_check_prints_gets_none),
		cmocka_unit_test(a_clashing_touch_group_is_refused_but_does_not_stop_a_start),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
