/* Boards as sellers' installers leave them. The overlays are written here, from their facts. */
#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"
#include "tools/panelctl/setup/survey/boot.h"

#define FRAGMENT(number, target, body)                                                             \
	"fragment@" #number " { target = <&" target ">; __overlay__ { " body " }; };"
#define NO_SPIDEV(number) FRAGMENT(9##number, "spidev" #number, "status = \"disabled\";")
#define DISPLAY(driver, more) "lcd: lcd@0 { compatible = \"" driver "\"; reg = <0>; " more " };"
#define BRIDGED(hz)                                                                                \
	DISPLAY("ilitek,ili9486",                                                                  \
		"spi-max-frequency = <" hz                                                         \
		">; rotate = <90>; bgr; buswidth = <8>; regwidth = <16>;"                          \
		"dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 1>; init = <0x1000011>;")
#define PITFT                                                                                      \
	DISPLAY("ilitek,ili9340", "spi-max-frequency = <32000000>; rotate = <90>; bgr; buswidth "  \
				  "= <8>; dc-gpios = <&gpio 25 0>;")
#define ADS7846(more)                                                                              \
	"ts: ts@1 { compatible = \"ti,ads7846\"; reg = <1>; pendown-gpio = <&gpio 17 1>; " more    \
	" };"
#define PARAMETERS(more)                                                                           \
	"__overrides__ { speed = <&lcd>, \"spi-max-frequency:0\"; fps = <&lcd>, \"fps:0\";"        \
	"rotate = <&lcd>, \"rotate:0\", <&lcd>, \"rotation:0\"; " more " };"
#define TOUCH_OVERLAY                                                                              \
	FRAGMENT(0, "spi0", ADS7846(""))                                                           \
	NO_SPIDEV(0)                                                                               \
	NO_SPIDEV(1)                                                                               \
	"__overrides__ { penirq = <&ts>, \"pendown-gpio:4\"; xmin = "                              \
	"<&ts>, \"ti,x-min;0\"; };"

static void install(const char *name, const char *overlay, const char *lines)
{
	char text[1024];

	put_overlay(name, overlay);
	text_format(text, sizeof(text), "dtparam=spi=on\ndtoverlay=vc4-kms-v3d\n%s\n", lines);
	put(CONFIG_TXT, text);
	take_away("/sys/bus");
	put_driver("spi0.0", "fb_ili9486");
}

/* It also requires that another run changes nothing, and that undo restores all. */
static struct config take_over(const char *flags, const char *part)
{
	static char config_txt[4096], output[sizeof(box.output)];
	char *before = snapshot();

	setup(flags, "", 0, part);
	assert_contains(box.output, "Next: sudo reboot");
	text_copy(config_txt, sizeof(config_txt), text_of(CONFIG_TXT));
	text_copy(output, sizeof(output), box.output);

	struct config config = written_config();
	char *done = snapshot();

	setup("--yes", "", 0, "Next: sudo reboot");
	expect_unchanged(done);
	setup("--undo", "", 0, "");
	expect_unchanged(before);
	text_format(box.output, sizeof(box.output), "%.20000s%s", output, config_txt);
	return config;
}

TEST(a_known_module_keeps_the_overlays_rotation_and_clock)
{
	for (int rotate = 0; rotate < 360; rotate += 90) {
		char line[128];

		text_format(line, sizeof(line),
			    "dtoverlay=mhs35:rotate=%d,fps=9\ndtparam=speed=20000000", rotate);
		install("mhs35",
			FRAGMENT(0, "spi0", BRIDGED("115000000") ADS7846("")) PARAMETERS(""), line);

		struct config config = take_over("--yes", "Not carried over from mhs35: fps=9.");

		assert_string_equal(config.module, "waveshare-3.5c");
		/* fb_ili9486 counts the other way round, and is upright at 180. */
		assert_int_equal(config.rotation, (540 - rotate) % 360);
		assert_int_equal(config.bus.speed_hz, 20000000);
		assert_true(config.touch.enabled && config.touch.irq.offset == 17);
	}
	assert_int_equal(take_over("--yes --module goodtft-mhs35", "").rotation, 270);
	assert_int_equal(take_over("--yes --rotation 90", "").rotation, 90);
}

TEST(a_drm_drivers_rotation_is_its_own)
{
	static const char overlay[] = FRAGMENT(0, "spi0", BRIDGED("24000000") ADS7846(""))
		PARAMETERS("drm = <&lcd>, \"compatible=waveshare,rpi-lcd-35\";");

	install("piscreen", overlay, "dtoverlay=piscreen,speed=18000000,drm");

	struct config config = take_over("--yes", "for the module piscreen");

	assert_true(config.rotation == 270 && config.bus.speed_hz == 18000000);
	install("piscreen", overlay, "dtoverlay=piscreen,drm,rotate=90");
	assert_int_equal(take_over("--yes", "").rotation, 180);
}

TEST(a_touch_chip_on_a_line_of_its_own_is_taken_over_or_kept_for_evdev)
{
	put_overlay("ads7846", TOUCH_OVERLAY);
	install("acme35", FRAGMENT(0, "spi0", BRIDGED("24000000")) PARAMETERS(""),
		"dtoverlay=acme35\ndtoverlay=ads7846,penirq=5,xmin=200");

	struct config config = take_over("--yes", "Not carried over from ads7846: xmin=200.");

	assert_string_equal(config.module, "acme35");
	assert_true(config.touch.enabled && config.touch.type == TOUCH_XPT2046 &&
		    config.touch.irq.offset == 5);
	assert_null(strstr(box.output, "\ndtoverlay=ads7846"));

	/* Its overlay would also close the panel's node. */
	setup("--yes --touch-type evdev", "", 78, "needs the touchscreen's name");
	take_over("--yes --touch-type evdev --touch-device ADS7846*",
		  "\n- Write /boot/firmware/overlays/paneld-ads7846.dtbo");
	assert_contains(box.output, "\ndtoverlay=paneld-ads7846,penirq=5,xmin=200\n");
}

TEST(a_parameter_switches_touch_on_and_moves_its_line)
{
	install("tiny",
		FRAGMENT(0, "spi0", BRIDGED("24000000") ADS7846("status = \"disabled\";"))
			PARAMETERS("touch = <&ts>, \"status\"; touchgpio = <&ts>, "
				   "\"pendown-gpio:4\";"),
		"dtoverlay=tiny,touch,touchgpio=23");

	struct config config = take_over("--yes", "can import as the module tiny");

	assert_true(config.touch.enabled && config.touch.irq.offset == 23);
}

static const char mipi_dbi[] =
	"bus: fragment@0 { target = <&spi1>; __overlay__ {"
	"  lcd: panel@0 { compatible = \"panel\", \"panel-mipi-dbi-spi\"; reg = <0>;"
	"    size: panel-timing { hactive = <320>; vactive = <240>; }; }; }; };"
	"fragment@1 { target-path = \"/\"; __dormant__ {"
	"  led: light { compatible = \"gpio-backlight\"; gpios = <&gpio 255 0>; }; }; };"
	"fragment@2 { target-path = \"/\"; __dormant__ {"
	"  dimmer { compatible = \"pwm-backlight\"; pwms = <&pwm 0 200000>; }; }; };"
	"__overrides__ { speed = <&lcd>, \"spi-max-frequency:0\";"
	"  compatible = <&lcd>, \"compatible\"; spi0-0 = <&bus>, \"target:0=\", <&spi0>;"
	"  width = <&size>, \"hactive:0\"; x-offset = <&size>, \"hback-porch:0\";"
	"  dc-gpio = <&lcd>, \"dc-gpios:0=\", <&gpio>, <&lcd>, \"dc-gpios:4\","
	"            <&lcd>, \"dc-gpios:8=0\";"
	"  backlight-gpio = <0>, \"+1\", <&led>, \"gpios:4\"; backlight-pwm = <0>, \"+2\"; };";

TEST(mipi_dbi_is_read_with_its_firmware)
{
	static const char table[] = "MIPI DBI\0\0\0\0\0\0\0\1\x11\0\x3a\1\x55\x36\1\xa0\x21\0";

	install("mipi-dbi-spi", mipi_dbi,
		"dtoverlay=mipi-dbi-spi,spi0-0,speed=40000000\n"
		"dtparam=compatible=acme\\0panel-mipi-dbi-spi\n"
		"dtparam=width=240,x-offset=80\ndtparam=dc-gpio=25,backlight-gpio=22");

	char *before = snapshot();

	setup("--yes", "", 1, "acme.bin cannot be read");
	assert_contains(box.output, "cannot tell which module that overlay is for");
	expect_unchanged(before);
	put_bytes("/lib/firmware/acme.bin", table, sizeof(table) - 1);

	struct config config = take_over("--yes", "Write /etc/paneld/modules/mipi-dbi-spi.conf");

	assert_string_equal(config.bus.device, "/dev/spidev0.0");
	assert_true(config.panel.width == 240 && config.panel.height == 240 &&
		    config.panel.y_offset == 80);
	assert_true(config.rotation == 90 && config.panel.invert &&
		    config.bus.speed_hz == 40000000);
	assert_true(config.gpio.dc.offset == 25 && config.gpio.backlight.offset == 22);

	put(CONFIG_TXT, "dtoverlay=mipi-dbi-spi,spi0-0,compatible=acme\\0panel-mipi-dbi-spi\n"
			"dtparam=dc-gpio=25,backlight-pwm\n");
	assert_string_equal(take_over("--yes", "").backlight.device, "dimmer");
	assert_contains(box.output, "\ndtoverlay=paneld-mipi-dbi-spi,");
	assert_int_equal(
		count_occurrences(strstr(box.output, "\ndtoverlay=paneld-"), "backlight-pwm"), 1);
}

TEST(a_capacitive_chip_keeps_its_driver)
{
	static struct boot boot;

	install("pitft28-capacitive",
		FRAGMENT(0, "spi0", PITFT) NO_SPIDEV(0)
			FRAGMENT(1, "i2c1",
				 "ts: ts@38 { compatible = \"focaltech,ft6236\"; reg = <0x38>; "
				 "interrupt-parent = <&gpio>; interrupts = <24 2>; };")
				PARAMETERS("touch-swapxy = <&ts>, \"touchscreen-swapped-x-y?\";"),
		"dtoverlay=pitft28-capacitive,rotate=90,touch-swapxy");
	put("/sys/bus/i2c/devices/1-0038/input/input2/name", "1-0038 EP0110M09\n");

	struct config config = take_over("--yes", "");

	assert_true(config.rotation == 270 && config.touch.type == TOUCH_EVDEV);
	assert_string_equal(config.touch.device, "*EP0110M09");
	assert_contains(box.output, "\ndtoverlay=paneld-pitft28-capacitive,touch-swapxy\n");

	setup("--yes", "", 0, "");
	put(CONFIG_TXT, "dtoverlay=paneld-pitft28-capacitive\n");
	boot_survey(&boot, &box.host);
	assert_int_equal(boot.overlays[0].devices.count, 1);
	assert_string_equal(boot.overlays[0].devices.list[0].compatible, "focaltech,ft6236");
	assert_string_equal(boot.overlays[0].devices.closed_nodes, "");
}

TEST(a_module_that_would_mirror_the_picture_gives_way_to_the_import)
{
	install("mhs35",
		FRAGMENT(0, "spi0",
			 DISPLAY("ilitek,ili9486",
				 "rotate = <90>; buswidth = <8>; regwidth = <16>;"
				 "dc-gpios = <&gpio 24 0>; init = <0x10000b6 0 0x22 0x1000011>;")),
		"dtoverlay=mhs35");
	assert_string_equal(take_over("--yes", "").module, "mhs35-imported");
}

TEST(an_alias_of_a_bare_module_gets_the_overlays_pins)
{
	install("adafruit18",
		FRAGMENT(0, "spi0",
			 DISPLAY("fbtft,adafruit18",
				 "rotate = <0>; buswidth = <8>;"
				 "dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 1>;")),
		"dtoverlay=adafruit18");

	struct config config = take_over("--yes", "for the module generic-st7735");

	assert_true(config.gpio.dc.offset == 24 && config.gpio.reset.offset == 25 &&
		    config.rotation == 0);
}

static void expect_refusal(const char *flags, const char *part)
{
	char *before = snapshot();

	setup(flags, "", 1, part);
	expect_unchanged(before);
}

TEST(an_overlay_that_cannot_be_placed_is_never_guessed_at)
{
	install("oled",
		FRAGMENT(0, "spi0",
			 DISPLAY("solomon,ssd1306", "buswidth = <8>; dc-gpios = <&gpio 24 0>;")),
		"dtoverlay=oled");
	expect_refusal("--yes", "name it with --module");
	expect_refusal("--yes --rotation 90", "name it with --module");
	take_over("--yes --module mhs35", "Not carried over from oled: the orientation");
}

TEST(another_hat_is_named_and_never_switched_off)
{
	install("waveshare-can-fd-hat",
		FRAGMENT(0, "spi0", "can@0 { compatible = \"microchip,mcp251xfd\"; reg = <0>; };")
			NO_SPIDEV(0),
		"dtoverlay=waveshare-can-fd-hat");
	expect_refusal("--module mhs35 --yes", "taken by microchip,mcp251xfd, a device of the "
					       "overlay waveshare-can-fd-hat (config.txt:3)");
	take_away("/boot/firmware/overlays");
	take_away("/sys/bus");
	put_driver("spi0.0", "mcp251xfd");
	expect_refusal("--module mhs35 --yes",
		       "mcp251xfd has the chip select of /dev/spidev0.0, and is no display's");

	install("fan",
		"fragment@0 { target-path = \"/\"; __overlay__ { fan: fan { compatible = "
		"\"gpio-fan\"; gpios = <&gpio 12 0>; }; }; };"
		"__overrides__ { gpiopin = <&fan>, \"gpios:4\"; };",
		"dtoverlay=fan,gpiopin=25");
	take_away("/sys/bus");
	expect_refusal("--module mhs35 --yes", "GPIO25 is needed for gpio.reset");
}

TEST(a_bus_with_no_chip_selects_is_not_taken_for_working)
{
	install("bare-spi", FRAGMENT(0, "spi0", "cs-gpios;") NO_SPIDEV(1), "dtoverlay=bare-spi");
	take_away("/sys/bus");
	put("/dev/spidev0.0", "");
	expect_refusal("--module mhs35 --yes", "--cs 8 --touch-device /dev/spidev0.0 --touch-cs 7");
	setup("--module mhs35 --cs 8 --touch-device /dev/spidev0.0 --touch-cs 7 --yes", "", 0,
	      "paneld sends");
}

TEST(no_second_i2c_bus_is_made_on_the_same_lines)
{
	put(CONFIG_TXT, "dtoverlay=i2c-gpio,i2c_gpio_sda=27,i2c_gpio_scl=22\n");
	setup("--module btt-tft35-spi --yes", "", 0, "has no touch until the next boot");
	assert_int_equal(count_occurrences(text_of(CONFIG_TXT), "\ndtoverlay=i2c-gpio"), 1);
	assert_contains(text_of(CONFIG_TXT), "switched off: dtoverlay=i2c-gpio");
	expect_refusal("--module waveshare-3.2b --yes", "but is taken by the overlay i2c-gpio");
}

TEST(a_hats_own_framebuffer_is_no_screen_so_one_reboot_does)
{
	install("mhs35", FRAGMENT(0, "spi0", BRIDGED("115000000")), "");
	put(CONFIG_TXT, "#dtoverlay=vc4-kms-v3d\ndtoverlay=mhs35\n");
	take_away("/sys/class/drm");
	put("/dev/fb0", "");
	put("/sys/bus/spi/devices/spi0.0/graphics/fb0/name", "fb_ili9486\n");
	take_over("--yes", "Enable and start paneld-output.service");
	assert_contains(box.output, "\ndtoverlay=vc4-kms-v3d\n");
}

TEST(an_armbian_overlays_name_does_not_give_a_raspberry_pis_pins)
{
	take_away("/boot");
	put("/boot/armbianEnv.txt", "overlay_prefix=sun50i-h616\noverlays=tft35_spi\n");
	expect_refusal("--yes", "name it with --module");
}

#define PISCREEN FRAGMENT(0, "spi0", BRIDGED("24000000") ADS7846("")) PARAMETERS("")

TEST(an_overlay_that_is_off_still_tells_a_new_configuration_how_the_panel_is_mounted)
{
	install("mhs35", PISCREEN, "dtoverlay=mhs35\ndtoverlay=mhs35,speed=9000000,rotate=270");
	setup("--yes", "", 0, "");
	assert_true(written_config().rotation == 270 && written_config().bus.speed_hz == 9000000);
	setup("--yes --replace --module mhs35", "", 0, "");
	assert_true(written_config().rotation == 270 && written_config().bus.speed_hz == 9000000);

	/* But it changes no file that has its module, and no other hat's. */
	put(CONFIG_DEFAULT_PATH, "module = \"waveshare-3.5c\";\n");
	setup("--yes", "", 0, "");
	assert_int_equal(written_config().rotation, 90);
	setup("--yes --module pitft-2.8-resistive", "", 0, "");
	assert_true(written_config().touch.type == TOUCH_STMPE610 &&
		    written_config().bus.speed_hz > 9000000);
}

TEST(a_rotation_that_was_asked_for_outlasts_the_takeover)
{
	install("mhs35", PISCREEN, "dtoverlay=mhs35,rotate=270");
	setup("--module mhs35 --rotation 90", "", 0, "");
	setup("--yes", "", 0, "");
	assert_int_equal(written_config().rotation, 90);
}

TEST(a_panel_on_another_chip_select_takes_nothing_over_however_often_setup_runs)
{
	install("mhs35", PISCREEN, "dtoverlay=mhs35");
	for (int run = 0; run < 2; run++) {
		setup(run ? "--yes"
			  : "--module generic-ili9341 --device /dev/spidev1.0 --dc 5 --yes",
		      "", 0, "");
		assert_string_equal(written_config().module, "generic-ili9341");
		assert_false(written_config().touch.enabled);
		assert_contains(text_of(CONFIG_TXT), "\ndtoverlay=mhs35\n");
	}
}

TEST(an_overlay_with_no_dc_pin_is_not_imported)
{
	install("acme", FRAGMENT(0, "spi0", DISPLAY("ilitek,ili9340", "buswidth = <8>;")),
		"dtoverlay=acme");
	expect_refusal("--yes", "its line gives no D/C pin");
}

TEST(switching_one_overlay_off_excuses_no_other_holder)
{
	install("ads7846", TOUCH_OVERLAY, "dtoverlay=ads7846");
	take_away("/sys/bus");
	put_driver("spi0.0", "mcp251x");
	expect_refusal("--module mhs35 --yes", "mcp251x has the chip select");
}

TEST(lines_that_a_bus_or_a_block_of_the_board_needs_are_checked)
{
	install("spi0-2cs", FRAGMENT(0, "spi0", "cs-gpios = <&gpio 5 1>, <&gpio 6 1>;"),
		"dtoverlay=spi0-2cs");
	take_away("/sys/bus");
	put_spi_nodes();
	expect_refusal("--module mhs35 --yes", "moves SPI0's chip selects");
	setup("--module generic-ili9341 --dc 24 --yes --dry-run", "", 0, "");
	put(CONFIG_TXT, "dtoverlay=spi0-1cs,no_miso\n");
	expect_refusal("--module mhs35 --yes", "takes MISO from SPI0");

	put_overlay("dac", FRAGMENT(0, "i2s_clk_producer", "status = \"okay\";"));
	put_overlay("uart4", FRAGMENT(0, "uart4", "pinctrl-0 = <&uart4_pins>; status = \"okay\";"));
	put(CONFIG_TXT, "dtoverlay=dac\ndtoverlay=uart4\n");
	expect_refusal("--module generic-ili9341 --dc 24 --backlight 18 --yes",
		       "GPIO18 is needed for the backlight's pwm");
	expect_refusal("--module mhs35 --yes",
		       "GPIO9 is needed for SPI0, but is taken by the overlay uart4");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(a_known_module_keeps_the_overlays_rotation_and_clock),
		ON_STAND_IN(a_drm_drivers_rotation_is_its_own),
		ON_STAND_IN(a_touch_chip_on_a_line_of_its_own_is_taken_over_or_kept_for_evdev),
		ON_STAND_IN(a_parameter_switches_touch_on_and_moves_its_line),
		ON_STAND_IN(mipi_dbi_is_read_with_its_firmware),
		ON_STAND_IN(a_capacitive_chip_keeps_its_driver),
		ON_STAND_IN(a_module_that_would_mirror_the_picture_gives_way_to_the_import),
		ON_STAND_IN(an_alias_of_a_bare_module_gets_the_overlays_pins),
		ON_STAND_IN(an_overlay_that_cannot_be_placed_is_never_guessed_at),
		ON_STAND_IN(another_hat_is_named_and_never_switched_off),
		ON_STAND_IN(a_bus_with_no_chip_selects_is_not_taken_for_working),
		ON_STAND_IN(no_second_i2c_bus_is_made_on_the_same_lines),
		ON_STAND_IN(a_hats_own_framebuffer_is_no_screen_so_one_reboot_does),
		ON_STAND_IN(an_armbian_overlays_name_does_not_give_a_raspberry_pis_pins),
		ON_STAND_IN(
			an_overlay_that_is_off_still_tells_a_new_configuration_how_the_panel_is_mounted),
		ON_STAND_IN(a_rotation_that_was_asked_for_outlasts_the_takeover),
		ON_STAND_IN(
			a_panel_on_another_chip_select_takes_nothing_over_however_often_setup_runs),
		ON_STAND_IN(an_overlay_with_no_dc_pin_is_not_imported),
		ON_STAND_IN(switching_one_overlay_off_excuses_no_other_holder),
		ON_STAND_IN(lines_that_a_bus_or_a_block_of_the_board_needs_are_checked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
