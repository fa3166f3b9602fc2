/* panelctl overlay, judged by the real device-tree compiler. */
#include <sysexits.h>

#include "tests/support/running.h"

#define AFK "afk640480a3-5.7n6nth"

/* Requires that dtc has nothing to say. */
static void compile(const char *arguments)
{
	const struct outcome *outcome =
		run_shell("panelctl %s >%s && dtc -@ -I dts -O dtb -o %s %s 2>&1", arguments,
			  scratch_path("dts"), scratch_path("dtbo"), scratch_path("dts"));

	assert_string_equal(outcome->output, "");
	assert_int_equal(outcome->status, 0);
}

static const char *read_back(const char *type, const char *node, const char *properties)
{
	return run_shell("for p in %s; do fdtget -t %s %s /fragment@0/__overlay__/%s $p; done | "
			 "paste -sd ' '",
			 properties, type, scratch_path("dtbo"), node)
		->output;
}

TEST(the_overlay_has_the_datasheets_timing)
{
	compile("overlay " AFK);
	assert_string_equal(read_back("u", "panel/panel-timing",
				      "clock-frequency hactive hfront-porch hsync-len hback-porch "
				      "vactive vfront-porch vsync-len vback-porch hsync-active "
				      "vsync-active de-active pixelclk-active"),
			    "25175000 640 16 30 114 480 10 3 32 0 0 1 0\n");
	compile("overlay pv02419y0140u");
	assert_string_equal(read_back("u", "panel/panel-timing", "clock-frequency pixelclk-active"),
			    "6100000 1\n");
	compile("overlay pv035hv-cira5007-r");
	assert_string_equal(read_back("x", "panel", "bus-format"), "1009\n");
}

TEST(text_stays_text)
{
	char arguments[600];

	snprintf(arguments, sizeof(arguments), "overlay %s",
		 scratch_write_text(
			 "odd.conf",
			 "base = \"" AFK
			 "\"; panel = { description = \"5\\\" */ }; \\\\ \\na\xc3\xa9\"; };"));
	compile(arguments);
	assert_string_equal(read_back("bx", "panel", "label"),
			    "35 22 20 2a 2f 20 7d 3b 20 5c 20 a 61 c3 a9 0\n");
}

TEST(config_txt_has_short_lines)
{
	expect_outcome(run_shell("panelctl overlay --config-txt " AFK), 0,
		       "dtoverlay=vc4-kms-dpi-generic\n"
		       "dtparam=clock-frequency=25175000,hactive=640,hfp=16,hsync=30,hbp=114\n"
		       "dtparam=vactive=480,vfp=10,vsync=3,vbp=32,hsync-invert,vsync-invert\n"
		       "dtparam=pixclk-invert,width-mm=115,height-mm=86\n");
	assert_string_equal(
		run_shell("panelctl overlay --config-txt " AFK " | grep -cE '.{80}'")->output,
		"0\n");
}

TEST(with_no_module_it_follows_the_configuration)
{
	const char *path = scratch_write_text(
		"u.conf", "module = \"" AFK "\"; interfaces = { dpi = { pixel_bits = 16; }; };");

	expect_outcome(run_shell("panelctl --config %s overlay --config-txt", path), 0,
		       ",rgb565\n");
	expect_outcome(run_shell("panelctl --config %s overlay", path), 0, "<&dpi_16bit_gpio0>");
}

TEST(a_pi_5_is_offered_the_pins_that_keep_every_bit)
{
	expect_outcome(run_shell("panelctl overlay --config-txt " AFK), 0, "use --rgb666-padhi");
	compile("overlay --rgb666-padhi " AFK);
	assert_string_equal(read_back("x", "panel", "bus-format"), "1015\n");
	expect_outcome(run_shell("cat %s", scratch_path("dts")), 0, "<&dpi_18bit_cpadhi_gpio0>");
	expect_outcome(run_shell("panelctl overlay " AFK " --config-txt --rgb666-padhi"), 0,
		       ",rgb666-padhi\n");
}

TEST(padhi_is_refused_for_16_lines_and_for_pins_in_use)
{
	const char *path = scratch_write_text(
		"u.conf", "module = \"" AFK "\"; interfaces = { dpi = { pixel_bits = 16; }; };");

	expect_outcome(run_shell("panelctl --config %s overlay --rgb666-padhi", path), EX_CONFIG,
		       "pixel_bits is 16");
	for (int line = 8; line < 28; line++) {
		bool is_free = line == 10 || line == 11 || line == 18 || line == 19 || line >= 26;
		char text[100];

		snprintf(text, sizeof(text), "module = \"" AFK "\"; gpio = { backlight = %d; };",
			 line);
		expect_outcome(run_shell("panelctl --config %s overlay --rgb666-padhi",
					 scratch_write_text("u.conf", text)),
			       is_free ? 0 : EX_CONFIG,
			       is_free ? "cpadhi" : "gpio.backlight: rgb666-padhi takes line");
	}
}

TEST(wrong_requests_are_refused)
{
	expect_outcome(run_shell("panelctl overlay cog-t280mtqi-04p"), EX_CONFIG,
		       "has no dpi interface");
	expect_outcome(run_shell("panelctl overlay nothing"), EX_CONFIG, "nothing");
	expect_outcome(run_shell("panelctl overlay --install"), EX_USAGE,
		       "[MODULE] [--config-txt]");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_overlay_has_the_datasheets_timing),
		cmocka_unit_test(text_stays_text),
		cmocka_unit_test(config_txt_has_short_lines),
		cmocka_unit_test(with_no_module_it_follows_the_configuration),
		cmocka_unit_test(a_pi_5_is_offered_the_pins_that_keep_every_bit),
		cmocka_unit_test(padhi_is_refused_for_16_lines_and_for_pins_in_use),
		cmocka_unit_test(wrong_requests_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
