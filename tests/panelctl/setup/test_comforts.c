/* What setup chooses for a desktop, a printer's screen, the console and the backlight. */
#include "tests/panelctl/setup/stand_in.h"

#define HAT "--module waveshare-3.5a --yes"
#define COMPATIBLE "/sys/firmware/devicetree/base/compatible"

TEST(a_full_desktop_gets_a_pointer_and_room_and_a_kiosk_neither)
{
	put_process(400, "labwc", 1000, "/run/user/1000");
	setup(HAT, "", 0, "- source.console = true");
	assert_true(written_config().touch.mode == TOUCH_MODE_TOUCHSCREEN &&
		    !written_config().source.screen_size[0]);

	put_process(410, "wf-panel-pi", 1000, NULL);
	setup(HAT " --replace", "", 0, "- source.screen_size = [ 960, 640 ]");
	assert_true(written_config().touch.mode == TOUCH_MODE_POINTER &&
		    written_config().source.screen_size[1] == 640);
	setup(HAT " --replace --screen-size 720x480 --touch-mode touchscreen", "", 0, "");
	assert_true(written_config().touch.mode == TOUCH_MODE_TOUCHSCREEN &&
		    written_config().source.screen_size[1] == 480);
	setup("--screen-size 960", "", 64, "give a size such as 960x640");
}

TEST(an_older_file_is_changed_only_after_one_question)
{
	put_process(400, "Xorg", 0, "");
	put_process(410, "lxpanel", 1000, NULL);
	put(CONFIG_DEFAULT_PATH, "module = \"waveshare-3.5a\";\n");
	setup("--yes", "", 0, "Your file is left as it is");
	assert_true(!written_config().touch.mode && !written_config().backlight.dim_pixels);

	setup("", "\nno\nyes\nyes\nup\n", 0, "Use them?");
	setup("", "\nyes\nyes\nup\n", 0, "");
	assert_null(strstr(box.output, "Use them?"));
	assert_false(written_config().touch.mode);
	put(CONFIG_DEFAULT_PATH, "module = \"waveshare-3.5a\";\n");
	setup("", "\nyes\nyes\nyes\nup\n", 0, "Use them?");
	assert_true(written_config().touch.mode && written_config().source.screen_size[0]);
}

TEST(klipperscreen_gets_its_light_switched_and_advice_until_that_is_taken)
{
	put(UNITS "KlipperScreen.service", "");
	setup("--module pitft-2.8-resistive --yes", "", 0, "switch Screen DPMS off");
	assert_true(written_config().power.black_s > 0 && !written_config().touch.mode);
	put("/home/pi/printer_data/config/KlipperScreen.conf",
	    "#~# [main]\n#~# use_dpms = False\n");
	setup("--yes", "", 0, "");
	assert_null(strstr(box.output, "DPMS"));
}

TEST(the_console_gets_a_taller_font_unless_the_user_has_chosen_one)
{
	char *before = snapshot();

	setup(HAT, "", 0, "fbcon=font:VGA8x16");
	setup("--yes --needed-only", "", 0, "");
	assert_int_equal(count_occurrences(text_of(CMDLINE_TXT), "fbcon=font:VGA8x16"), 1);
	setup("--undo", "", 0, "");
	expect_unchanged(before);
	put(CMDLINE_TXT, "fbcon=font:ProFont6x11\n");
	setup(HAT, "", 0, "");
	assert_null(strstr(text_of(CMDLINE_TXT), "VGA8x16"));
}

TEST(a_light_on_a_pwm_pin_gets_that_pins_overlay_and_that_boards_channel)
{
	static const struct {
		const char *chip, *flags, *line, *device;
		int channel;
	} cases[] = { { "brcm,bcm2837", "--module pimoroni-pirate-audio --replace --yes",
			"\ndtoverlay=pwm,pin=13,func=4\n", "3f20c000.pwm", 1 },
		      { "brcm,bcm2711", "--module pitft-2.2 --replace --yes",
			"\ndtoverlay=pwm,pin=18,func=2\n", "fe20c000.pwm", 0 },
		      { "brcm,bcm2712", "--module pitft-2.2 --replace --yes",
			"\ndtoverlay=pwm,pin=18,func=2\n", "1f00098000.pwm", 2 } };

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		put(COMPATIBLE, cases[i].chip);
		setup(cases[i].flags, "", 0,
		      "Next: sudo reboot"); /* the stand-in's command makes no chip */
		assert_contains(text_of(CONFIG_TXT), cases[i].line);
		assert_int_equal(count_occurrences(text_of(CONFIG_TXT), "\ndtoverlay=pwm"), 1);
		assert_string_equal(written_config().backlight.pwm, cases[i].device);
		assert_true(written_config().backlight.channel == cases[i].channel &&
			    !written_config().gpio.backlight.wired);
	}
	assert_contains(box.commands, "dtoverlay pwm pin=18 func=2\n");
	put("/sys/bus/platform/devices/1f00098000.pwm/uevent", "");
	setup("--yes", "", 0, "paneld sends");
	setup("--yes --backlight 22", "", 0, "");
	assert_null(strstr(text_of(CONFIG_TXT), "pwm"));
}

TEST(pwm_is_left_to_the_headphone_jack_of_a_pi_3)
{
	put(CONFIG_TXT, "dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n");
	setup("--module pitft-2.2 --yes", "", 0, "- backlight.dim_pixels = true");
	assert_true(written_config().gpio.backlight.wired);
	assert_null(strstr(text_of(CONFIG_TXT), "pwm"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(a_full_desktop_gets_a_pointer_and_room_and_a_kiosk_neither),
		ON_STAND_IN(an_older_file_is_changed_only_after_one_question),
		ON_STAND_IN(klipperscreen_gets_its_light_switched_and_advice_until_that_is_taken),
		ON_STAND_IN(the_console_gets_a_taller_font_unless_the_user_has_chosen_one),
		ON_STAND_IN(a_light_on_a_pwm_pin_gets_that_pins_overlay_and_that_boards_channel),
		ON_STAND_IN(pwm_is_left_to_the_headphone_jack_of_a_pi_3),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
