#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"

#define DAEMON "paneld.service"
#define OUTPUT "paneld-output.service"
#define SESSION "paneld-session.service"
#define DROP_INS UNITS "paneld.service.d/"
#define HAT "--module mhs35 --yes"

static int questions_asked(void)
{
	return count_occurrences(box.output, "Which module?") +
	       count_occurrences(box.output, ") [");
}

TEST(a_known_hat_takes_four_questions_from_a_fresh_system_to_true_touch)
{
	struct sim_report report;

	setup("", "mhs35\n\n\ndown\n", 0, "paneld sends /dev/fb0 (480x320) to the panel");
	assert_int_equal(questions_asked(), 4);
	assert_contains(box.output, "Raspberry Pi 3 Model B");
	assert_contains(box.output, "bookworm");
	assert_true(strstr(box.output, "Missing:  SPI") < strstr(box.output, "Which module?"));
	assert_true(strstr(box.output, "Missing:  a screen") < strstr(box.output, "Which module?"));
	assert_string_equal(written_config().module, "waveshare-3.5c");
	assert_int_equal(written_config().rotation, 270);
	assert_contains(text_of(CONFIG_TXT), "\ndtparam=spi=on\n");
	assert_contains(text_of(CONFIG_TXT), "\ncore_freq_min=400\n");
	assert_null(strstr(text_of(CMDLINE_TXT), "video="));
	assert_true(is_enabled(DAEMON) && is_active(DAEMON) && is_enabled(OUTPUT));
	assert_contains(box.commands, " calibrate\n");
	assert_null(strstr(box.commands, "reboot"));
	assert_false(has(DROP_INS));
	sim_report(box.sim, &report);
	assert_true(report.pixels >= 320 * 480 && !report.faults && !report.open_handles);
}

TEST(without_consent_nothing_changes)
{
	static const char *const answers[] = { "mhs35\nno\n", "mhs35\n" };

	for (size_t i = 0; i < ARRAY_LENGTH(answers); i++) {
		char *before = snapshot();

		setup("", answers[i], 1, "dtparam=spi=on");
		expect_unchanged(before);
		assert_string_equal(box.commands, "");
	}
}

TEST(a_dry_run_lists_everything_and_needs_no_root)
{
	char *before = snapshot();

	box.host.is_privileged = false;
	setup("--module tft35a --source drm --dry-run", "", 0, "nothing was changed");
	assert_contains(box.output, "core_freq_min=400");
	assert_contains(box.output, "Write " DROP_INS "drm.conf");
	assert_contains(box.output, "Enable and start " OUTPUT);
	assert_contains(box.output, "module = \"goodtft-mpi3501\"");
	assert_string_equal(box.commands, "");
	setup(HAT, "", 1, "run sudo panelctl setup");
	expect_unchanged(before);
}

TEST(the_old_flags_a_simulated_panel_and_another_folder_change_only_the_file)
{
	setup("--module MPI3501 --rotation 180", "", 0, "There is no /dev/fb0");
	assert_null(strstr(box.output, "systemctl"));
	assert_string_equal(box.commands, "");
	put(CONFIG_DEFAULT_PATH, "simulate = true;\n");
	setup(HAT " --source auto", "", 0, "Only the file was written");
	assert_string_equal(box.commands, "");
	box.config_path = "/etc/paneld/../other.conf";
	setup(HAT " --source drm", "", 0, "Only the file was written");
	assert_int_equal(written_config().source.type, SOURCE_DRM);
	assert_string_equal(box.commands, "");
	assert_false(has("/var/lib/paneld-setup") || has(DROP_INS));
	assert_null(strstr(text_of(CONFIG_TXT), "\ndtparam"));
}

TEST(a_second_run_edits_nothing_twice)
{
	setup(HAT " --source auto", "", 0, "run sudo panelctl calibrate");

	char *before = snapshot();

	put("/sys/class/drm/card0-HDMI-A-1/modes", "480x320\n");
	setup("--yes", "", 0, "paneld sends");
	expect_unchanged(before);
	assert_null(strstr(box.commands, "restart " OUTPUT));
	setup("--yes --rotation 0", "", 0, "paneld sends");
	assert_contains(box.commands, "restart " OUTPUT);
}

TEST(the_steady_clock_is_an_offer_and_follows_the_board)
{
	setup("--module mhs35 --source fbdev", "only\n\n\n", 0, "optional:");
	assert_null(strstr(text_of(CONFIG_TXT), "core_freq_min"));
	setup(HAT " --needed-only", "", 0, "paneld sends");
	assert_null(strstr(text_of(CONFIG_TXT), "core_freq_min"));
	put(CONFIG_TXT, "core_freq=450\n");
	setup("--dry-run", "", 0, "core_freq_min=450");
	put(CONFIG_TXT, "core_freq_min=300\n");
	setup("--dry-run", "", 0, "dry run");
	assert_null(strstr(box.output, "core_freq_min"));
	put(CONFIG_TXT, "enable_uart=1\n");
	setup("--dry-run", "", 0, "dry run");
	assert_null(strstr(box.output, "core_freq_min"));
	put(CONFIG_TXT, "\n");
	put("/sys/firmware/devicetree/base/compatible", "brcm,bcm2712");
	setup("--dry-run", "", 0, "dry run");
	assert_null(strstr(box.output, "core_freq_min"));
}

static void install_vendor_overlay(const char *config_txt)
{
	put(CONFIG_TXT, config_txt);
	put_driver("spi0.0", "fb_ili9486");
	put_driver("spi0.1", "ads7846");
}

TEST(a_vendor_overlay_names_the_module_and_goes_but_a_reboot_is_only_offered)
{
	install_vendor_overlay("dtparam=spi=on\r\ndtoverlay=tft35a:rotate=90\r\n");
	put(CMDLINE_TXT, "rootwait fbcon=map:10 fbcon=font:ProFont6x11\n");
	put("/usr/share/X11/xorg.conf.d/99-fbturbo.conf", "Option \"fbdev\" \"/dev/fb1\"\n");
	setup("", "\n\n\n", 0, "Next: sudo reboot");
	assert_contains(box.output,
			"99-fbturbo.conf: it sends the picture to the old driver's /dev/fb1");
	assert_contains(text_of(CMDLINE_TXT), "fbcon=font:ProFont6x11 ");
	assert_true(strstr(text_of(CMDLINE_TXT), "fbcon=map:0") >
		    strstr(text_of(CMDLINE_TXT), "ProFont"));
	assert_contains(box.output, "fb_ili9486 has spi0.0");
	assert_contains(box.output, "[goodtft-mpi3501]");
	assert_string_equal(written_config().module, "goodtft-mpi3501");
	assert_null(strstr(text_of(CONFIG_TXT), "\ndtoverlay=tft35a"));
	assert_true(is_enabled(DAEMON) && is_enabled(OUTPUT) && !is_active(DAEMON));
	assert_null(strstr(box.commands, "reboot"));
	setup("--yes", "yes\n", 0, "cannot drive the panel until the next boot");
	assert_null(strstr(box.commands, "reboot"));
	setup("", "\n\nyes\n", 0, "Reboot now?");
	assert_contains(box.commands, "systemctl reboot\n");
}

TEST(what_setup_cannot_fix_is_said_before_any_change)
{
	install_vendor_overlay("dtoverlay=home-made\n");

	char *before = snapshot();

	setup(HAT, "", 1, "fb_ili9486 has the chip select of /dev/spidev0.0");
	take_away("/sys/bus");
	setup(HAT " --device /dev/spidev3.0", "", 1, "there is no /dev/spidev3.0");
	setup(HAT " --source x11", "", 64, "give fbdev, auto");
	setup("--yes --ask-all", "", 64, "usage");
	take_away("/usr/lib/systemd");
	setup(HAT, "", 1, "paneld.service is not installed");
	expect_unchanged(before);
}

TEST(spi_that_does_not_come_on_waits_for_a_reboot)
{
	box.failing = "dtparam";
	setup(HAT, "", 0, "Next: sudo reboot");
	assert_contains(box.output, "it broke");
	assert_true(is_enabled(DAEMON) && !is_active(DAEMON));
}

TEST(armbian_gets_the_overlay_that_it_has)
{
	take_away("/boot");
	put("/boot/armbianEnv.txt", "overlay_prefix=sun8i-h3\noverlays=usbhost2\n");
	put("/sys/firmware/devicetree/base/compatible", "allwinner,sun8i-h3");
	setup(HAT " --touch none --device /dev/spidev1.0", "", 1, "knows no way");
	put("/boot/dtb/overlay/sun8i-h3-spi-spidev.dtbo", "");
	setup(HAT " --device /dev/spidev1.0", "", 1, "knows no way"); /* two nodes */
	setup(HAT " --touch none --device /dev/spidev1.0", "", 0, "Next: sudo reboot");
	assert_contains(text_of("/boot/armbianEnv.txt"), "overlays=usbhost2 spi-spidev\n");
	assert_contains(text_of("/boot/armbianEnv.txt"), "\nparam_spidev_spi_bus=1\n");
}

TEST(a_real_monitor_is_left_alone)
{
	put("/sys/class/drm/card0-HDMI-A-2/status", "connected\n");
	box.status = "state: on\nwidth: 480\nheight: 320\nsource: /dev/fb0\nsource_width: 1920\n"
		     "source_height: 1080\nproblem: \n";
	setup(HAT, "", 0, "The screen is shrunk");
	setup(HAT " --replace --screen-size 960x640", "", 0, "The screen is shrunk");
	setup(HAT " --replace --screen-size 1920x1080", "", 0, "");
	assert_null(strstr(box.output, "shrunk"));
	assert_false(is_enabled(OUTPUT));
}

TEST(where_no_output_comes_on_the_video_line_and_the_desktops_mode_are_offered)
{
	box.failing = "systemctl restart " OUTPUT;
	put_process(70, "Xorg", 0, "");
	setup("", "mhs35\n\n\n\nno\n", 1, "has no screen to show yet: /dev/fb0 is missing");
	assert_int_equal(questions_asked(), 5);
	assert_null(strstr(text_of(CMDLINE_TXT), "video="));
	assert_false(is_enabled(OUTPUT) || has("/etc/X11"));
	setup("--yes", "", 0, "Next: sudo reboot");
	assert_contains(text_of(CMDLINE_TXT), " video=HDMI-A-1:480x320M@60D");
	assert_contains(text_of("/etc/X11/xorg.conf.d/20-paneld-mode.conf"),
			"\"HDMI-1\"\n    Option \"PreferredMode\" \"480x320\"");
	setup("--yes", "", 0, "Next: sudo reboot");
	assert_int_equal(count_occurrences(text_of(CMDLINE_TXT), "video=HDMI"), 1);
}

TEST(the_source_follows_what_draws_and_brings_its_drop_in)
{
	put(UNITS "display-manager.service", "");
	setup("--module mhs35 --dry-run", "", 0, "Source:   auto");
	put("/usr/lib/systemd/system/multi-user.target", "");
	put_link(UNITS "default.target", "../../../usr/lib/systemd/system/multi-user.target");
	setup("--module mhs35 --dry-run", "", 0, "Source:   fbdev");
	put_process(50, "labwc", 107, "/run/user/107"); /* a login screen */
	setup("--module mhs35 --dry-run", "", 0, "Source:   auto");
	put_process(60, "labwc", 1002, "/run/user/1002");
	setup(HAT, "", 0, "a Wayland session of user 1002");
	assert_int_equal(written_config().source.type, SOURCE_WAYLAND);
	assert_string_equal(written_config().source.device, "/run/user/1002");
	assert_contains(text_of(UNITS SESSION),
			"User=1002\nExecStart=\"/usr/bin/panelctl\" admit /run/user/1002\n");
	assert_true(is_enabled(SESSION) && is_active(SESSION) && has(DROP_INS "wayland.conf"));
	assert_false(has(DROP_INS "drm.conf"));

	take_away("/proc");
	setenv("SUDO_UID", "1005", 1); /* another administrator */
	setup("--yes", "", 0, "Source:   wayland");
	assert_string_equal(written_config().source.device, "/run/user/1002");
	assert_contains(text_of(UNITS SESSION), "User=1002\n");

	put_process(70, "Xorg", 0, "");
	setup("--yes", "", 0, "CAP_SYS_ADMIN");
	assert_int_equal(written_config().source.type, SOURCE_AUTO);
	assert_string_equal(written_config().source.device, CONFIG_DEFAULT_FRAMEBUFFER);
	assert_true(has(DROP_INS "drm.conf"));
	assert_false(is_enabled(SESSION) || is_active(SESSION) || has(DROP_INS "wayland.conf"));
}

TEST(a_sessions_environment_cannot_write_the_unit)
{
	put_process(60, "sway", 1000, "/tmp/x\nUser=root");
	setup(HAT " --source wayland", "", 0, "sway");
	assert_null(strstr(text_of(UNITS SESSION), "root"));
	assert_contains(text_of(UNITS SESSION), " admit /run/user/1000\n");
}

TEST(a_second_panel_has_its_own_unit)
{
	box.config_path = "/etc/paneld/side.conf";
	put("/dev/fb0", "");
	setup(HAT " --source auto", "", 0, "paneld sends");
	assert_true(is_active("paneld@side.service") &&
		    has(UNITS "paneld@side.service.d/drm.conf"));
	assert_false(is_enabled(DAEMON) || is_enabled(OUTPUT));
}

TEST(a_running_service_stands_back_for_the_pattern_and_returns_if_that_fails)
{
	setup(HAT, "", 0, "paneld sends");

	char *before = snapshot();

	setup("", "\n\nno\nno\n", 1, "White: check D/C");
	assert_string_equal(box.commands,
			    "systemctl stop " DAEMON "\nsystemctl start " DAEMON "\n");
	expect_unchanged(before);
}

TEST(the_last_words_tell_of_a_panel_that_is_not_driven)
{
	box.status = "state: waiting\nproblem: line 24 is held by another program\n";
	setup("", "mhs35\n\n\n\n", 1, "the panel is not driven: line 24 is held");
	assert_null(strstr(box.commands, "calibrate"));
	box.failing = "systemctl restart " DAEMON;
	setup(HAT, "", 1, "it broke. Setup stopped there");
}

TEST(the_menu_is_grouped_and_words_narrow_it)
{
	put("/etc/paneld/modules/mine.conf", "base = \"piscreen\";");
	setup("", "0\npitft stmpe\nkiwi\n480x320 NS2009\n\nno\n", 1, "nothing was changed");
	assert_contains(box.output, "For 3D printers:\n");
	assert_int_equal(count_occurrences(box.output, "STMPE610 touch"), 3);
	assert_contains(box.output, "unknown module \"kiwi\"; panelctl modules lists them\n");
	assert_contains(box.output, "Give a number from 1 to ");
	assert_contains(strstr(box.output, "Your own:\n"), " mine ");
	assert_contains(box.output, "[btt-tft35-spi]");
	assert_contains(box.output, "Module:   btt-tft35-spi");
}

TEST(an_i2c_touch_chip_gets_its_bus_now_and_at_each_boot)
{
	char *before = snapshot();

	setup("--module btt-tft35-spi --yes", "", 0, "that bus now");
	assert_contains(
		box.commands,
		"dtoverlay i2c-gpio i2c_gpio_sda=27 i2c_gpio_scl=22 i2c_gpio_delay_us=3 bus=9\n");
	put("/sys/bus/i2c/devices/i2c-9/name", "");
	setup("--yes", "", 0, "Module:");
	assert_null(strstr(box.output, "I2C"));
	assert_int_equal(
		count_occurrences(text_of(CONFIG_TXT), "\ndtoverlay=i2c-gpio,i2c_gpio_sda=27,"), 1);
	box.failing = "dtparam i2c";
	setup("--module pitft24v2 --yes", "", 0, "has no touch until the next boot");
	assert_contains(text_of(CONFIG_TXT), "\ndtparam=i2c_arm=on\n");
	setup("--undo", "", 0, "");
	expect_unchanged(before);
}

TEST(a_fresh_install_has_no_module_and_gets_a_short_file)
{
	char *before = snapshot();

	setup("--yes", "", 64, "cannot tell which module you have");
	setup("", "\n", 1, "Give a number");
	assert_null(strstr(box.output, "[pv035hv"));
	assert_contains(strstr(box.output, "LCDwiki (goodtft):"), " goodtft-mhs35 ");
	assert_contains(box.output, "MPI3501");
	expect_unchanged(before);
	setup(HAT, "", 0, "paneld sends");
	assert_string_equal(
		strchr(text_of(CONFIG_DEFAULT_PATH), '\n'),
		"\nmodule = \"waveshare-3.5c\";\nbacklight = {\n  dim_pixels = true;\n};\n");
	assert_null(strstr(box.output, "comments"));
}

TEST(a_new_configuration_gets_the_makers_rotation_and_clock_and_an_old_one_stays)
{
	setup("--module mhs24 --yes", "", 0, "paneld sends");
	assert_true(written_config().rotation == 270 && written_config().bus.speed_hz == 125000000);
	put(CONFIG_DEFAULT_PATH, "module = \"goodtft-mhs24\";\n");
	setup("--module mhs24 --yes", "", 0, "paneld sends");
	assert_true(written_config().rotation == 90 && written_config().bus.speed_hz == 32000000);
}

TEST(a_module_in_a_home_folder_is_copied_in)
{
	char flags[1024];

	put("/home/ann/own.conf", "base = \"mhs35\"; rotation = 180;\n");

	char *before = snapshot();

	text_format(flags, sizeof(flags), "--yes --module %s/home/ann/own.conf", box.root.text);
	setup(flags, "", 0, "Write /etc/paneld/modules/own.conf");
	assert_contains(text_of(CONFIG_DEFAULT_PATH), "module = \"own\";");
	put("/home/ann/own.conf", "base = \"/home/ann/other.conf\";\n");
	assert_int_equal(written_config().rotation, 180);
	setup("--undo", "", 0, "");
	expect_unchanged(before);

	put("/home/ann/other.conf", "base = \"mhs35\";\n");
	put("/home/ann/own.conf", "base = \"./other.conf\";\n");
	setup(flags, "", 78, "cannot be copied alone");
}

TEST(what_draws_is_whoever_is_drm_master)
{
	put_process(40, "retroarch", 1000, NULL);
	put_link("/proc/40/fd/9", "/dev/dri/card0");
	put_process(41, "systemd-logind", 0, "");
	setup("--module mhs35 --dry-run", "", 0, "Drawing:  the text console\n");
	put_process(42, "mpv", 1000, "");
	setup("--module mhs35 --dry-run", "", 0, "Drawing:  mpv\n");
	assert_contains(box.output, "Source:   auto");
	take_away("/proc/42");
	put_process(43, "hikari", 1000, "/run/user/1000");
	put_process(44, "wayvnc", 1000, NULL);
	setup("--module mhs35 --dry-run", "", 0, "Source:   wayland");
	assert_contains(box.output,
			"will shrink to 480x320, also for anyone who sees it through wayvnc");
}

TEST(a_program_that_owns_the_card_and_shows_nothing_is_restarted_or_named)
{
	static const char dark[] =
		"state: on\nwidth: 480\nheight: 320\ncalibrated: true\nsource: \n"
		"problem: a program owns the display, but shows nothing on it\n";

	put_process(70, "xinit", 1000, NULL);
	put_process(71, "Xorg", 1000, "");
	box.services = "MainPID=0\nId=other.service\n\nMainPID=70\nId=KlipperScreen.service\n";
	box.curing = "systemctl restart KlipperScreen.service";
	box.failing = "setpriv";
	box.status = dark;
	setup("", "mhs35\n\n\n\nno\n", 1, "run sudo systemctl restart KlipperScreen.service");
	assert_null(strstr(box.commands, "KlipperScreen"));
	setup("--yes", "", 0, "Restarting KlipperScreen.service");

	box.services = "MainPID=70\nId=ssh.service\n";
	box.curing = "setpriv --reuid=1000 --regid=1000";
	box.failing = NULL;
	box.status = dark;
	setup("--yes", "", 0, "xrandr --auto");
	assert_null(strstr(box.commands, "ssh"));
}

TEST(each_panel_keeps_what_it_needs_and_none_takes_anothers_lines)
{
	setup("--module btt-tft35-spi --yes --source auto", "", 0, "paneld sends");
	box.config_path = "/etc/paneld/side.conf";

	char *before = snapshot();

	setup("--module generic-st7789 --yes --dc 17", "", 1,
	      "GPIO17 is needed for gpio.dc of /etc/paneld/side.conf, but is taken by gpio.dc of "
	      "/etc/paneld/paneld.conf");
	setup("--module generic-st7789 --yes --dc 5 --device /dev/spidev0.1", "", 1,
	      "/dev/spidev0.1 is needed");
	setup("--module generic-st7789 --yes --dc 27", "", 1, "taken by the bus i2c-gpio");
	setup("--module generic-st7789 --yes --dc 18 --device /dev/spidev1.0", "", 1,
	      "taken by the bus spi1-1cs");
	expect_unchanged(before);
	setup("--module generic-st7789 --yes --dc 5 --device /dev/spidev1.0", "", 0,
	      "Next: sudo reboot");
	assert_contains(text_of(CONFIG_TXT), "\ndtoverlay=spi1-1cs\n");
	assert_contains(text_of(CONFIG_TXT), "\ndtoverlay=i2c-gpio,");
	assert_true(is_active(DAEMON) && is_enabled(OUTPUT) && has(DROP_INS "drm.conf"));

	take_away("/etc/paneld/side.conf");
	box.config_path = CONFIG_DEFAULT_PATH;
	setup("--yes", "", 0, "no longer add dtoverlay=spi1-1cs");
	assert_false(is_enabled("paneld@side.service"));
}

TEST(a_pi_5_s_spi10_is_not_offered)
{
	put("/dev/spidev10.0", "");
	setup(HAT " --device /dev/spidev3.0", "", 1, "Missing:  SPI");
	assert_null(strstr(box.output, "spidev10"));
}

TEST(a_new_configuration_for_a_slow_bus_gets_fluid_motion)
{
	setup("--module waveshare-3.5a --yes", "", 0,
	      "Motion:   fluid, as a whole frame takes 154 ms");
	assert_int_equal(written_config().motion, MOTION_FLUID);
	setup("--replace --module waveshare-3.5a --motion whole --yes", "", 0, "");
	assert_int_equal(written_config().motion, MOTION_WHOLE);
	setup("--replace --module pitft-2.8 --yes", "", 0, "");
	assert_int_equal(written_config().motion, MOTION_WHOLE);
	put(CONFIG_DEFAULT_PATH, "module = \"waveshare-3.5a\";\n");
	setup("--yes", "", 0, "");
	assert_int_equal(written_config().motion, MOTION_WHOLE);
}

TEST(with_no_systemd_the_file_is_written_and_the_rest_is_listed)
{
	take_away("/run/systemd");
	take_away("/usr/lib/systemd");
	setup(HAT, "", 0, "- Make /dev/spidev0.1: enable SPI");
	assert_contains(box.output, "/etc/init.d/S50paneld");
	assert_string_equal(written_config().module, "waveshare-3.5c");
	assert_string_equal(box.commands, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(a_known_hat_takes_four_questions_from_a_fresh_system_to_true_touch),
		ON_STAND_IN(without_consent_nothing_changes),
		ON_STAND_IN(a_dry_run_lists_everything_and_needs_no_root),
		ON_STAND_IN(
			the_old_flags_a_simulated_panel_and_another_folder_change_only_the_file),
		ON_STAND_IN(a_second_run_edits_nothing_twice),
		ON_STAND_IN(the_steady_clock_is_an_offer_and_follows_the_board),
		ON_STAND_IN(
			a_vendor_overlay_names_the_module_and_goes_but_a_reboot_is_only_offered),
		ON_STAND_IN(what_setup_cannot_fix_is_said_before_any_change),
		ON_STAND_IN(spi_that_does_not_come_on_waits_for_a_reboot),
		ON_STAND_IN(armbian_gets_the_overlay_that_it_has),
		ON_STAND_IN(a_real_monitor_is_left_alone),
		ON_STAND_IN(
			where_no_output_comes_on_the_video_line_and_the_desktops_mode_are_offered),
		ON_STAND_IN(the_source_follows_what_draws_and_brings_its_drop_in),
		ON_STAND_IN(a_sessions_environment_cannot_write_the_unit),
		ON_STAND_IN(a_second_panel_has_its_own_unit),
		ON_STAND_IN(
			a_running_service_stands_back_for_the_pattern_and_returns_if_that_fails),
		ON_STAND_IN(the_last_words_tell_of_a_panel_that_is_not_driven),
		ON_STAND_IN(the_menu_is_grouped_and_words_narrow_it),
		ON_STAND_IN(an_i2c_touch_chip_gets_its_bus_now_and_at_each_boot),
		ON_STAND_IN(a_fresh_install_has_no_module_and_gets_a_short_file),
		ON_STAND_IN(
			a_new_configuration_gets_the_makers_rotation_and_clock_and_an_old_one_stays),
		ON_STAND_IN(a_module_in_a_home_folder_is_copied_in),
		ON_STAND_IN(what_draws_is_whoever_is_drm_master),
		ON_STAND_IN(a_program_that_owns_the_card_and_shows_nothing_is_restarted_or_named),
		ON_STAND_IN(each_panel_keeps_what_it_needs_and_none_takes_anothers_lines),
		ON_STAND_IN(a_pi_5_s_spi10_is_not_offered),
		ON_STAND_IN(a_new_configuration_for_a_slow_bus_gets_fluid_motion),
		ON_STAND_IN(with_no_systemd_the_file_is_written_and_the_rest_is_listed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
