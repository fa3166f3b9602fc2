#include <unistd.h>

#include "tests/support/running.h"

static struct config load(const char *path)
{
	struct log log = { log_nothing };
	struct config config;
	struct error error;

	require(config_load(&config, path, "conf/modules", &log, &error), "%s", error.text);
	return config;
}

TEST(flags_write_a_configuration_with_no_questions)
{
	expect_outcome(
		run_shell(
			"panelctl --config %s setup --module Generic-ILI9341 --dc 24 --reset "
			"GPIO25 --backlight none"
			" --touch poll --rotation 270 --invert yes --mirror-x yes --speed-hz 32e6",
			scratch_path("new/my.conf")),
		0, "Wrote");

	struct config config = load(scratch_path("new/my.conf"));

	assert_string_equal(config.module, "generic-ili9341");
	assert_int_equal(config.gpio.dc.offset, 24);
	assert_string_equal(config.gpio.reset.name, "GPIO25");
	assert_false(config.gpio.backlight.wired || config.touch.irq.wired);
	assert_true(config.touch.enabled && config.panel.invert && config.panel.mirror_x);
	assert_int_equal(config.rotation, 270);
	assert_int_equal(config.bus.speed_hz, 32000000);
	assert_null(strstr(read_text_file(scratch_path("new/my.conf")),
			   "init")); /* left to the module */
}

TEST(one_flag_changes_one_thing_and_each_old_file_is_kept)
{
	static const char text[] =
		"module = \"waveshare-3.5a\"; touch = false; # mine\n"
		"source = { crop = { width = 9; height = 9; }; }; power = { idle_s = 7; };\n"
		"gpio = { backlight = { chip = \"x\"; line = 3; active_low = true; }; };";
	struct config before = load(scratch_write_text("kept.conf", text));

	for (int run = 0; run < 2; run++)
		expect_outcome(
			run_shell("panelctl --config %s setup --bgr no", scratch_path("kept.conf")),
			0, run ? "kept.conf.old2" : "kept.conf.old");

	struct config after = load(scratch_path("kept.conf"));

	assert_null(strstr(read_text_file(scratch_path("kept.conf")), "/dev/fb0"));
	before.panel.bgr = false;
	assert_memory_equal(&before, &after, sizeof(before));
	assert_string_equal(read_text_file(scratch_path("kept.conf.old")), text);
}

TEST(bad_flags_write_nothing)
{
	static const struct {
		const char *flags;
		int status;
		const char *part;
	} cases[] = {
		{ "--dc 24", 64, "--module is needed" },
		{ "--module generic-ili9431", 64, "generic-ili9341" },
		{ "--module generic-ili9341", 78, "gpio.dc" },
		{ "--module generic-ili9341 --dc 24 --reset 24", 78, "the same line" },
		{ "--module generic-ili9341 --dc 24 --rotation 45", 64, "0, 90, 180 or 270" },
		{ "--module generic-ili9341 --dc 24 --speed-hz 32", 64, "from 10000" },
		{ "--module generic-ili9341 --dc 24 --invert maybe", 64, "yes or no" },
		{ "--module pv02419y0140u --dc 24 --bus spi3", 78, "has no spi3" },
		{ "", 1, "no answer" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		expect_outcome(run_shell("panelctl --config %s setup %s", scratch_path("none.conf"),
					 cases[i].flags),
			       cases[i].status, cases[i].part);
		assert_int_equal(access(scratch_path("none.conf"), F_OK), -1);
	}
}

TEST(the_answers_set_the_picture_right_and_find_the_clock)
{
	struct running running;

	running_configure(&running, "");
	/* The module, bus, node, chip and D/C stay; then the other pins, the picture, the clocks.
	 */
	expect_outcome(run_shell("printf '%%s\\n' '' '' '' '' '' 22 none 17 y what white b m right "
				 "y y n | panelctl --config %s setup",
				 running.config.text),
		       0, "panelctl calibrate");

	struct config config = load(running.config.text);

	assert_int_equal(config.gpio.dc.offset, 25);
	assert_int_equal(config.gpio.reset.offset, 22);
	assert_false(config.gpio.backlight.wired);
	assert_int_equal(config.touch.irq.offset, 17);
	assert_true(!config.panel.invert && !config.panel.bgr && config.panel.mirror_x);
	assert_int_equal(config.rotation, 270);
	assert_int_equal(config.bus.speed_hz, 20000000);
	assert_int_equal(config.source.type, SOURCE_FILE);
}

TEST(with_no_picture_nothing_is_written)
{
	struct running running;

	running_configure(&running, "# untouched");
	expect_outcome(
		run_shell("printf '\\n\\n\\n\\n\\n\\n\\n\\nno\\n' | panelctl --config %s setup",
			  running.config.text),
		1, "White: check D/C");
	assert_contains(read_text_file(running.config.text), "# untouched");
}

TEST(sync_is_offered_with_a_bar_and_set_by_a_flag)
{
	struct running running;

	running_configure(&running, "");
	expect_outcome(run_shell("printf '%%s\\n' '' '' '' '' '' '' '' '' y black red r up n y "
				 "| panelctl --config %s setup",
				 running.config.text),
		       0, "This is the bar with sync");
	assert_int_equal(load(running.config.text).sync, SYNC_SCANLINE);
	expect_outcome(PANELCTL(running, "setup --sync te"), 78, "needs gpio.te");
	expect_outcome(PANELCTL(running, "setup --sync yes"), 64, "scanline, te or off");
	expect_outcome(PANELCTL(running, "setup --sync te --te 23"), 0, "Wrote");
	assert_int_equal(load(running.config.text).sync, SYNC_TE);
	expect_outcome(PANELCTL(running, "setup --sync off"), 0, "Wrote");
	assert_int_equal(load(running.config.text).sync, SYNC_OFF);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(flags_write_a_configuration_with_no_questions),
		cmocka_unit_test(one_flag_changes_one_thing_and_each_old_file_is_kept),
		cmocka_unit_test(bad_flags_write_nothing),
		cmocka_unit_test(the_answers_set_the_picture_right_and_find_the_clock),
		cmocka_unit_test(with_no_picture_nothing_is_written),
		cmocka_unit_test(sync_is_offered_with_a_bar_and_set_by_a_flag),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
