/* What setup does to a file that is there. */
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/running.h"

#define MODULE "module = \"generic-ili9341\";"
#define WIRED MODULE " gpio = { dc = 24; };\n"
#define FILE_SOURCE                                                                                \
	"source = { type = \"file\"; device = \"/x\"; width = 8; height = 8; format = "            \
	"\"rgb565\"; };\n"

static const struct outcome *setup(const char *name, const char *flags)
{
	return run_shell("panelctl --config '%s' setup %s", scratch_path(name), flags);
}

static void expect_edit(const char *before, const char *flags, const char *after)
{
	scratch_write_text("a.conf", before);
	expect_outcome(setup("a.conf", flags), 0, "Wrote");
	assert_string_equal(read_text_file(scratch_path("a.conf")), after);
}

static void expect_refusal(const char *text, const char *flags, int status, const char *part)
{
	scratch_write_text("b.conf", text);
	expect_outcome(setup("b.conf", flags), status, part);
	assert_string_equal(read_text_file(scratch_path("b.conf")), text);
	assert_int_equal(access(scratch_path("b.conf.old"), F_OK), -1);
}

TEST(only_the_changed_values_are_written)
{
	expect_edit("# mine\n" WIRED FILE_SOURCE "rotation: 90 // upright\n", "--rotation 180",
		    "# mine\n" WIRED FILE_SOURCE "rotation: 180 // upright\n");
	expect_edit(MODULE "\r\ngpio = {\r\n  dc = 24; # dc = 1\r\n};", "--reset 25 --invert on",
		    MODULE "\r\ngpio = {\r\n  dc = 24; # dc = 1\r\n  reset = 25;\r\n};\r\n"
			   "panel = {\r\n  invert = true;\r\n};\r\n");
	expect_edit(MODULE " gpio = { dc = \"GP\" \"IO1\" }; # end",
		    "--dc 2 --reset 3 --rotation 90",
		    MODULE " gpio = { dc = 2 reset = 3; }; # end\nrotation = 90;\n");
}

TEST(a_line_that_moves_keeps_its_polarity)
{
	scratch_write_text("a.conf", MODULE
			   "gpio = { dc = 24; backlight = { line = 3; active_low = true; }; };");
	expect_outcome(setup("a.conf", "--backlight 5"), 0,
		       "backlight = { line = 5; active_low = true; };");
}

TEST(no_means_none)
{
	expect_edit(WIRED, "--touch no --reset Off --backlight false --chip none", WIRED);
	expect_edit(WIRED "touch = {\n irq = 17;\n};\n", "--touch no",
		    WIRED "# touch = {\n#  irq = 17;\n# };\ntouch = false;\n");
}

TEST(touch_comes_back_with_the_modules_ranges)
{
	expect_edit("module = \"waveshare-3.5a\"; touch = false;", "--touch poll",
		    "module = \"waveshare-3.5a\"; touch = { irq = false; };");
}

TEST(answers_and_broken_numbers_are_not_names)
{
	static const char *const flags[] = { "--touch yes", "--backlight on", "--dc poll",
					     "--dc -1",	    "--reset 2.5",    "--device no",
					     "--device=",   "--chip yes" };

	for (size_t i = 0; i < ARRAY_LENGTH(flags); i++)
		expect_refusal(WIRED, flags[i], 64, ": give ");
	expect_refusal(WIRED, "--chip --invert=yes", 64, "usage");
}

TEST(a_file_with_a_typo_is_replaced_only_on_request)
{
	static const char text[] = WIRED "power = { idle_z = 7; };\n";

	expect_refusal(text, "--module generic-ili9341 --dc 24", 78, "b.conf:2: power.idle_z");
	expect_refusal(text, "", 78, "--replace");
	expect_refusal("module = \"generic-ili9431\";", "--dc 24", 78, "did you mean");
	scratch_write_text("c.conf", text);
	expect_outcome(setup("c.conf", "--replace --module generic-ili9341 --dc 24"), 0, "Wrote");
	assert_string_equal(read_text_file(scratch_path("c.conf.old")), text);
}

TEST(flags_fix_what_they_can)
{
	expect_edit("module = \"generic-ili9431\"; gpio = { dc = 24; };\n",
		    "--module generic-ili9341", WIRED);
	expect_edit(MODULE " gpio = { };\n", "--dc 24", WIRED);
	expect_edit("", "--module waveshare-3.5a", "module = \"waveshare-3.5a\";\n");
}

TEST(another_modules_settings_become_comments)
{
	expect_edit(WIRED FILE_SOURCE "panel = { bgr = true; }; max_fps = 9;\n",
		    "--module waveshare-3.5a",
		    "module = \"waveshare-3.5a\"; # gpio = { dc = 24; };\n" FILE_SOURCE
		    "# panel = { bgr = true; };\n max_fps = 9;\n");
}

TEST(an_included_file_is_never_changed)
{
	scratch_write_text("pins", "gpio = { dc = 24; };");
	expect_edit(MODULE "\n@include \"pins\"\n", "--rotation 90",
		    MODULE "\n@include \"pins\"\nrotation = 90;\n");
	expect_edit(MODULE "\n@include \"pins\"\n", "--dc 5",
		    MODULE "\n# @include \"pins\"\ngpio = { dc = 5; };\n\n");
	assert_string_equal(read_text_file(scratch_path("pins")), "gpio = { dc = 24; };");
}

TEST(owner_mode_and_links_stay)
{
	uid_t owner = geteuid() == 0 ? 1234 : geteuid();
	gid_t group = geteuid() == 0 ? 4321 : getegid();
	struct stat status;

	assert_int_equal(symlink("real.conf", scratch_path("link.conf")), 0);
	expect_outcome(setup("link.conf", "--module generic-ili9341 --dc 24"), 0, "Wrote");
	assert_int_equal(chown(scratch_path("real.conf"), owner, group), 0);
	assert_int_equal(chmod(scratch_path("real.conf"), 0640), 0);
	expect_outcome(setup("link.conf", "--dc 5"), 0, "real.conf.old");
	assert_contains(read_text_file(scratch_path("real.conf")), "dc = 5;");
	assert_int_equal(lstat(scratch_path("real.conf"), &status), 0);
	assert_int_equal(status.st_mode, S_IFREG | 0640);
	assert_int_equal(status.st_uid, owner);
	assert_int_equal(status.st_gid, group);
}

TEST(what_is_no_regular_file_is_not_replaced)
{
	struct stat status;

	assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
	expect_outcome(setup("pipe", "--module waveshare-3.5a"), 78, "name a regular file");
	expect_outcome(setup("pipe", "--replace --module waveshare-3.5a"), 78, "a regular file");
	assert_int_equal(stat(scratch_path("pipe"), &status), 0);
	assert_true(S_ISFIFO(status.st_mode));
}

TEST(control_characters_do_not_reach_the_terminal)
{
	scratch_write_text("\033[2J.conf", WIRED "#\t\033[2J\n");

	const struct outcome *outcome = setup("\033[2J.conf", "--dc 5");

	expect_outcome(outcome, 0, "#\t?[2J\n");
	assert_null(strchr(outcome->output, '\033'));
	assert_int_equal(mkdir(scratch_path("\a"), 0700), 0);
	assert_int_equal(mkdir(scratch_path("\a/modules"), 0700), 0);
	expect_outcome(run_shell("panelctl --config '%s' modules", scratch_path("\a/x.conf")), 0,
		       "/?/modules:");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_changed_values_are_written),
		cmocka_unit_test(a_line_that_moves_keeps_its_polarity),
		cmocka_unit_test(no_means_none),
		cmocka_unit_test(touch_comes_back_with_the_modules_ranges),
		cmocka_unit_test(answers_and_broken_numbers_are_not_names),
		cmocka_unit_test(a_file_with_a_typo_is_replaced_only_on_request),
		cmocka_unit_test(flags_fix_what_they_can),
		cmocka_unit_test(another_modules_settings_become_comments),
		cmocka_unit_test(an_included_file_is_never_changed),
		cmocka_unit_test(owner_mode_and_links_stay),
		cmocka_unit_test(what_is_no_regular_file_is_not_replaced),
		cmocka_unit_test(control_characters_do_not_reach_the_terminal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
