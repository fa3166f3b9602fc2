/* The settings that differ by controller and by kind of touch. */
#include "base/text.h"
#include "tests/config/loading.h"

#define PINS "gpio = { dc = 25; };\n"
#define OWN(module) "module = \"" module "\"; " PINS

static bool loads(const char *text)
{
	struct log log = { log_nothing };
	struct config config;
	struct error error;

	return config_load_memory(&config, text, strlen(text), "u.conf", MODULES, &log, &error);
}

TEST(d0_and_d1_are_refused_only_where_they_program_memory)
{
	static const struct {
		const char *controller;
		bool is_refused;
	} chips[] = { { "ili9340", true },  { "ILI9341V", true }, { "ili9342", true },
		      { "ili9486", true },  { "ili9488", true },  { "ili9481", false },
		      { "ili9327", false }, { "st7789", false },  { "", false } };
	char text[CONFIG_TEXT_SIZE];

	for (size_t i = 0; i < 2 * ARRAY_LENGTH(chips); i++) {
		text_format(text, sizeof(text),
			    OWN("generic-st7796") "panel = { controller = \"%s\"; init = ( [ %zu, "
						  "7 ] ); };",
			    chips[i / 2].controller, 0xd0 + i % 2);
		require(loads(text) != chips[i / 2].is_refused, "%s", text);
	}
}

TEST(a_table_may_hold_what_is_paneld_s_own_only_on_other_chips)
{
	assert_true(loads(OWN("generic-ssd1351") "panel = { init = ( [ 0x36, 1 ], [ 0x3A ] ); };"));
	assert_false(loads(OWN("generic-ssd1351") "panel = { init = ( [ 0xAF ] ); };"));
	assert_true(loads(OWN("generic-st7796") "panel = { init = ( [ 0xAF ] ); };"));
}

TEST(the_parameters_of_a_table_have_a_limit_together)
{
	char text[8192] = OWN("generic-st7796") "panel = { init = ( [ 0xB0 ]";

	for (int i = 0; i < INIT_BYTES_MAX + 1; i++)
		text_append(text, sizeof(text), "%s,1%s", i % 200 ? "" : ",[0xB1",
			    i % 200 == 199 || i == INIT_BYTES_MAX ? "]" : "");
	text_append(text, sizeof(text), " ); };");
	assert_refused(text, "u.conf:2: panel.init: too many parameters in all; at most 2048");
}

TEST(each_kind_of_touch_has_its_own_defaults)
{
	struct config config;

	load_text(&config, OWN("generic-st7796") "touch = { };");
	assert_int_equal(config.touch.type, TOUCH_XPT2046);
	assert_string_equal(config.touch.device, "/dev/spidev0.1");
	load_text(&config, OWN("generic-st7796") "touch = { type = \"tsc2007\"; };");
	assert_string_equal(config.touch.device, "/dev/i2c-1");
	assert_int_equal(config.touch.address, 0x48);
	assert_int_equal(config.touch.x_range[0], 200);
	load_text(&config, OWN("generic-st7796") "touch = { type = \"evdev\"; device = \"Goodix\"; "
						 "y_range = [ 4095, 0 ]; };");
	assert_memory_equal(config.touch.x_range, ((int[]){ 0, 4095 }),
			    sizeof(config.touch.x_range));
	assert_int_equal(config.touch.y_range[0], 4095);
	assert_true(config_knows_touch_ranges(&config.touch));
	load_text(&config,
		  OWN("generic-st7796") "touch = { type = \"evdev\"; device = \"Goodix\"; };");
	assert_false(config_knows_touch_ranges(&config.touch));
}

TEST(a_hat_keeps_its_touchscreen_under_a_kernel_driver_whose_line_is_no_clash)
{
	struct config config;

	load_text(&config, "module = \"waveshare-3.5a\"; gpio = { backlight = 17; };"
			   "touch = { type = \"evdev\"; device = \"ADS7846 Touchscreen\"; };");
	assert_int_equal(config.touch.x_range[0], 3880);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(d0_and_d1_are_refused_only_where_they_program_memory),
		cmocka_unit_test(a_table_may_hold_what_is_paneld_s_own_only_on_other_chips),
		cmocka_unit_test(the_parameters_of_a_table_have_a_limit_together),
		cmocka_unit_test(each_kind_of_touch_has_its_own_defaults),
		cmocka_unit_test(
			a_hat_keeps_its_touchscreen_under_a_kernel_driver_whose_line_is_no_clash),
		REFUSAL("mode 4", OWN("generic-st7789") "bus = { mode = 4; };",
			"u.conf:2: bus.mode: 4 is not allowed; use a whole number from 0 to 3"),
		REFUSAL("evdev with no device",
			OWN("generic-st7789") "touch = { type = \"evdev\"; };",
			"u.conf:2: touch.device: not set; \"evdev\" needs the touchscreen's name, "
			"as /proc/bus/input/devices has it, or its path"),
		REFUSAL("I2C on spidev",
			OWN("generic-st7789") "touch = { type = \"tsc2007\"; device = "
					      "\"/dev/spidev0.1\"; };",
			"u.conf:2: touch.device: it is another kind's; \"tsc2007\" needs a node "
			"such as /dev/i2c-1"),
		REFUSAL("a fast STMPE610",
			OWN("pitft-2.8-resistive") "touch = { speed_hz = 2e6; };",
			"u.conf:2: touch.speed_hz: 2000000 is too fast for the stmpe610; use "
			"1000000 or less"),
		REFUSAL("two lights",
			OWN("pitft-2.8-resistive") "backlight = { pwm = \"pwmchip0\"; };",
			"u.conf:2: backlight.pwm: the backlight has one control, and the touch "
			"chip's pin is set as that; set backlight.touch_gpio = 0 to use another"),
		REFUSAL("a line in an overlay",
			OWN("btt-tft35-spi") "touch = { overlay = \"a\\nkernel=b\"; };",
			"u.conf:2: touch.overlay: it goes into a boot file, so start with its "
			"name, and keep to letters, digits and - _ , ="),
		REFUSAL("one opcode twice",
			OWN("generic-ssd1351") "panel = { commands = { rows = 0x15; }; };",
			"u.conf:2: panel.commands.rows: 0x15 is panel.commands.columns too; each "
			"needs its own command"),
		REFUSAL("short addresses",
			OWN("generic-st7796") "panel = { commands = { address_bytes = 1; }; };",
			"u.conf:2: panel.commands.address_bytes: one byte cannot address a memory "
			"of 320x480; use 2"),
		REFUSAL("scrolling an SSD1351",
			OWN("generic-ssd1351") "panel = { has_scroll = true; };",
			"u.conf:2: panel.has_scroll: panel.has_scroll needs the standard commands, "
			"which this controller lacks; set it to false"),
		REFUSAL("padding a GC9A01",
			OWN("generic-gc9a01") "interfaces = { spi3 = { rated_hz = 1e6; }; };",
			"u.conf:2: interfaces.spi3: the spi3 bus pads its messages with command "
			"0x00, which is not this controller's nop; set interfaces.spi3 to false"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
