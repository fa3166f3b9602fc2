/* Settings that are each allowed, but not together. */
#include "tests/config/loading.h"

static void assert_warnings(const char *text, const char *warnings)
{
	struct config config;
	struct test_log log;
	struct error error;

	test_log_init(&log);
	require(config_load_memory(&config, text, strlen(text), "u.conf", MODULES, &log.log,
				   &error),
		"%s", error.text);
	assert_string_equal(log.text, warnings);
}

TEST(a_clock_above_the_rating_warns_once)
{
	assert_warnings(WIRED "bus = { speed_hz = 10e6; };", "");
	assert_warnings(WIRED "bus = { speed_hz = 10000001; };",
			"u.conf:2: bus.speed_hz: 10000001 is above the module's rated 10000000; "
			"lower it if the picture is noisy\n");
}

TEST(a_rate_that_the_module_lacks_warns)
{
	assert_warnings(WIRED "panel = { refresh_hz = 48; };", "");
	assert_warnings(
		WIRED "panel = { refresh_hz = 20; };",
		"u.conf:2: panel.refresh_hz: the module has no rate near 20, so 31 is used\n");
}

TEST(a_size_for_a_framebuffer_warns)
{
	assert_warnings(WIRED "source = { width = 100; };",
			"u.conf:2: source.width: has no effect; only a \"file\" source takes a "
			"size and format\n");
}

TEST(near_misses_are_accepted)
{
	assert_warnings(ILI9488 "bus = { type = \"spi3\"; }; three_bit = true;", "");
	assert_warnings(
		ILI9341 "gpio = { dc = 0; reset = { chip = \"b\"; line = 0; }; cs = \"A\"; };", "");
	assert_warnings(WIRED "rotation = 90; source = { margins = { left = 319; top = 239; }; };",
			"");
	assert_warnings(WIRED "panel = { controller = \"st7789\"; init = ( [ 0xD0, 0xA4 ] ); };",
			"");
	assert_warnings(WIRED "panel = { height = 240; y_offset = 80; memory_height = 320; };", "");
	assert_warnings(ILI9341
			"bus = { type = \"i8080\"; }; touch = { device = \"/dev/spidev0.0\"; };"
			"gpio = { dc = 10; wr = 11; data = [ 0, 1, 2, 3, 4, 5, 6, 7, 8 ]; };",
			"");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_rate_that_the_module_lacks_warns),
		REFUSAL("a rate with no table",
			"module = \"waveshare-3.5a\";\npanel = { refresh_hz = 50; };",
			"u.conf:2: panel.refresh_hz: module waveshare-3.5a does not say how to set "
			"the rate; leave it out, or give panel.refresh_rates from the datasheet"),
		REFUSAL("a rate with no command", WIRED "panel = { refresh_rates = ( 50 ); };",
			"u.conf:2: panel.refresh_rates: write each rate like { hz = 50; command = "
			"[ 0xB1, 0x01, 0x13 ]; }"),
		REFUSAL("a rate of 0",
			WIRED "panel = { refresh_rates = ( { hz = 0; command = [ 0xB1 ]; } ); };",
			"u.conf:2: panel.refresh_rates: 0 is not allowed; use a whole number from "
			"20 to 240"),
		REFUSAL("a rate that burns memory",
			WIRED "panel = { refresh_rates = ( { hz = 50; command = [ 0xD0 ]; } ); };",
			"u.conf:2: panel.refresh_rates: command 0xD0 programs the ili9341's "
			"permanent memory; leave it out"),
		cmocka_unit_test(a_clock_above_the_rating_warns_once),
		cmocka_unit_test(a_size_for_a_framebuffer_warns),
		cmocka_unit_test(near_misses_are_accepted),
		REFUSAL("bus that the module lacks", WIRED "bus = { type = \"spi3\"; };",
			"u.conf:2: bus.type: module pv02419y0140u has no spi3; it has spi4, i8080, "
			"dpi"),
		REFUSAL("dpi", ILI9488 "bus = { type = \"dpi\"; }; interfaces = { dpi = false; };",
			"u.conf:2: bus.type: module pv035hv-cira5007-r has no dpi; it has spi4, "
			"spi3, spi-shift16, i8080"),
		REFUSAL("no gpio group", "\nmodule = \"pv02419y0140u\";",
			"u.conf:2: gpio.dc: not set; the spi4 bus needs the GPIO wired to D/C"),
		REFUSAL("no dc for the bridge", ILI9488 "bus = { type = \"spi-shift16\"; };",
			"u.conf:2: gpio.dc: not set; the spi-shift16 bus needs the GPIO wired to "
			"D/C"),
		REFUSAL("no wr", ILI9341 "bus = { type = \"i8080\"; };\ngpio = { dc = 1; };",
			"u.conf:3: gpio.wr: not set; the i8080 bus needs the GPIO wired to WR"),
		REFUSAL("no data",
			ILI9341 "bus = { type = \"i8080\"; };\ngpio = { dc = 1; wr = 2; };",
			"u.conf:3: gpio.data: not set; the i8080 bus needs the GPIO wired to each "
			"data pin"),
		REFUSAL("width that the module lacks",
			ILI9341 "bus = { type = \"i8080\"; };\ngpio = { dc = 10; wr = 11;\ndata = "
				"[ 0, 1, 2, 3, 4, 5, 6, 7 ]; };",
			"u.conf:4: gpio.data: module pv02419y0140u has no 8-bit bus; list 9 or 18 "
			"lines"),
		REFUSAL("offset twice", ILI9341 "gpio = { reset = 24;\ndc = 24; };",
			"u.conf:3: gpio.dc: the same line as gpio.reset (u.conf:2); each needs its "
			"own"),
		REFUSAL("name twice",
			ILI9341 "gpio = { dc = \"PA1\"; };\ntouch = { irq = \"PA1\"; };",
			"u.conf:3: touch.irq: the same line as gpio.dc (u.conf:2); each needs its "
			"own"),
		REFUSAL("one chip spelled two ways",
			ILI9341 "gpio = { chip = \"gpiochip1\"; dc = 3;\ncs = { chip = "
				"\"/dev/gpiochip1\"; line = 3; }; };",
			"u.conf:3: gpio.cs: the same line as gpio.dc (u.conf:2); each needs its "
			"own"),
		REFUSAL("data line twice",
			ILI9341 "bus = { type = \"i8080\"; };\ngpio = { dc = 10; wr = 11; data = [ "
				"0, 1, 2, 3,\n4, 5, 2, 7, 8 ]; };",
			"u.conf:4: gpio.data[6]: the same line as gpio.data[2] (u.conf:3); each "
			"needs its own"),
		REFUSAL("touch on the panel's device",
			WIRED "touch = { device = \"/dev/spidev0.0\"; };",
			"u.conf:2: touch.device: panel and touch are both on /dev/spidev0.0; each "
			"needs its own chip select"),
		REFUSAL("panel on touch's default device",
			WIRED "touch = {};\nbus = { device = \"/dev/spidev0.1\"; };",
			"u.conf:3: bus.device: panel and touch are both on /dev/spidev0.1; each "
			"needs its own chip select"),
		REFUSAL("three bits on the wrong chip", WIRED "three_bit = true;",
			"u.conf:2: three_bit: module pv02419y0140u has no 3-bit format; use false"),
		REFUSAL("three bits on the wrong bus",
			ILI9488 "bus = { type = \"i8080\"; };\nthree_bit = true;",
			"u.conf:3: three_bit: the i8080 bus has no 3-bit format; use false, or "
			"spi4 or spi3"),
		REFUSAL("file with no device", WIRED "source = { type = \"file\"; };",
			"u.conf:2: source.device: not set; a file source needs device, width, "
			"height and format"),
		REFUSAL("file with no format",
			WIRED
			"source = { type = \"file\"; device = \"f\"; width = 1; height = 1; };",
			"u.conf:2: source.format: not set; a file source needs device, width, "
			"height and format"),
		REFUSAL("short stride",
			WIRED "source = { type = \"file\"; device = \"f\"; width = 100; height = "
			      "50; format = \"rgb565\";\nstride_bytes = 199; };",
			"u.conf:3: source.stride_bytes: 199 is less than a row; use 200 or more"),
		REFUSAL("crop with no size", WIRED "source = { crop = { x = 1; }; };",
			"u.conf:2: source.crop.width: not set; a crop needs its size"),
		REFUSAL("crop outside the file",
			WIRED
			"source = { type = \"file\"; device = \"f\"; width = 100; height = 50; "
			"format = \"rgb565\";\ncrop = { y = 1; width = 9; height = 50; }; };",
			"u.conf:3: source.crop: 9x50 at 0,1 leaves the source; keep it within "
			"100x50"),
		REFUSAL("wide margins",
			WIRED "source = { margins = { left = 120;\nright = 120; }; };",
			"u.conf:3: source.margins.right: left and right leave no picture; together "
			"they must be under 240"),
		REFUSAL("tall margins when turned",
			WIRED "rotation = 90; source = { margins = { top = 240; }; };",
			"u.conf:2: source.margins.top: top and bottom leave no picture; together "
			"they must be under 240"),
		REFUSAL("offset beyond the memory", WIRED "panel = { x_offset = 1; };",
			"u.conf:2: panel.x_offset: 240 columns at offset 1 do not fit a memory of "
			"240; lower panel.x_offset or raise panel.memory_width"),
		REFUSAL("memory smaller than the panel", WIRED "panel = { memory_height = 300; };",
			"u.conf:2: panel.memory_height: 320 rows at offset 0 do not fit a memory "
			"of 300; lower panel.y_offset or raise panel.memory_height"),
		REFUSAL("permanent memory",
			WIRED "panel = { init = ( [ 0xB0 ],\n[ 0xD1, 1 ] );\ncontroller = "
			      "\"ILI9341\"; };",
			"u.conf:3: panel.init: command 0xD1 programs the ili9341's permanent "
			"memory; leave it out"),
		REFUSAL("interface with no rating", WIRED "interfaces = { spi3 = {}; };",
			"u.conf:2: interfaces.spi3.rated_hz: not set; take it from the datasheet"),
		REFUSAL("no interface",
			WIRED "interfaces = { spi4 = false; i8080 = false; dpi = false; };",
			"u.conf:2: interfaces: the module has none; add one, like spi4 = { "
			"rated_hz = 10e6; };"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
