/* The settings of the dpi bus. */
#include "config/output_traits.h"
#include "tests/config/loading.h"

#define AFK "module = \"afk640480a3-5.7n6nth\";\n"
#define OVER_SPIDEV "bus = { type = \"dpi\"; setup_device = \"/dev/spidev1.0\"; };\n"
#define DPI "bus = { type = \"dpi\"; };\n"

TEST(the_module_alone_is_a_configuration)
{
	struct config config;

	load_text(&config, AFK);
	assert_int_equal(config.bus.type, BUS_DPI);
	assert_int_equal(output_command_bus(&config), BUS_DPI);
	assert_string_equal(config.bus.device, "");
	assert_int_equal(config.bus.scanout, SCANOUT_AUTO);
	assert_int_equal(config.panel.width, 640);
}

TEST(the_dc_line_chooses_the_set_ups_bus_and_clock)
{
	struct config config;

	load_text(&config, ILI9488 OVER_SPIDEV);
	assert_int_equal(output_command_bus(&config), BUS_SPI3);
	assert_int_equal(config.bus.speed_hz, 15150000);
	load_text(&config, ILI9488 OVER_SPIDEV "gpio = { dc = 25; };");
	assert_int_equal(output_command_bus(&config), BUS_SPI4);
	assert_int_equal(config.bus.speed_hz, 20000000);
}

TEST(what_is_printed_loads_to_the_same)
{
	static const char *const texts[] = {
		AFK, AFK "bus = { device = \"/dev/dri/card1\"; scanout = \"system\"; };",
		ILI9488 DPI "gpio = { sclk = 22; mosi = 23; cs = 24; };"
	};

	for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
		struct config config, again;
		char *printed = NULL;
		size_t size;
		FILE *out = open_memstream(&printed, &size);

		load_text(&config, texts[i]);
		config_print(&config, out);
		fclose(out);
		load_text(&again, printed);
		free(printed);
		assert_same_config(&again, &config);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_module_alone_is_a_configuration),
		cmocka_unit_test(the_dc_line_chooses_the_set_ups_bus_and_clock),
		cmocka_unit_test(what_is_printed_loads_to_the_same),
		REFUSAL("too wide for a frame memory", WIRED "panel = { width = 640; };",
			"u.conf:2: panel.width: 640 is too large for the spi4 bus; use 1 to 512, "
			"or leave only dpi in interfaces"),
		REFUSAL("overclocked", AFK "interfaces = { dpi = { clock_hz = 30e6; }; };",
			"u.conf:2: interfaces.dpi.clock_hz: a pixel clock of 30000000 is above the "
			"rated 25175000; lower clock_hz"),
		REFUSAL("spidev as the card", AFK "bus = { device = \"/dev/spidev0.0\"; };",
			"u.conf:2: bus.device: on the dpi bus this is the DRM card; leave it out, "
			"and give /dev/spidev0.0 as bus.setup_device"),
		REFUSAL("a set-up for nothing", AFK OVER_SPIDEV,
			"u.conf:2: bus.setup_device: module afk640480a3-5.7n6nth takes no "
			"commands; leave it out"),
		REFUSAL("a mirror with no pin", AFK "panel = { mirror_x = true; };",
			"u.conf:2: panel.mirror_x: module afk640480a3-5.7n6nth takes no commands; "
			"wire its L/R pin, and set gpio.left_right"),
		REFUSAL("no route", ILI9488 DPI,
			"u.conf:2: bus.setup_device: not set; module pv035hv-cira5007-r needs its "
			"RGB set-up over SPI: give a spidev node, or gpio.sclk, gpio.mosi and "
			"gpio.cs"),
		REFUSAL("two routes", ILI9488 OVER_SPIDEV "gpio = { sclk = 22; };",
			"u.conf:3: gpio.sclk: the set-up has two routes; keep either "
			"bus.setup_device or gpio.sclk"),
		REFUSAL("no chip select", ILI9488 DPI "gpio = { sclk = 22; mosi = 23; };",
			"u.conf:3: gpio.cs: not set; a bit-banged set-up needs gpio.sclk, "
			"gpio.mosi and gpio.cs"),
		REFUSAL("no 3-wire", ILI9341 OVER_SPIDEV,
			"u.conf:2: gpio.dc: module pv02419y0140u has no spi3 for its RGB set-up; "
			"wire D/C and set gpio.dc, for spi4"),
		REFUSAL("touch on the set-up's node",
			ILI9488 OVER_SPIDEV "touch = { device = \"/dev/spidev1.0\"; };",
			"u.conf:3: touch.device: panel and touch are both on /dev/spidev1.0; each "
			"needs its own chip select"),
		REFUSAL("permanent memory",
			ILI9488 "interfaces = { dpi = { setup = ( [ 0xD0, 1 ] ); }; };",
			"u.conf:2: interfaces.dpi.setup: command 0xD0 programs the ili9488's "
			"permanent memory; leave it out"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
