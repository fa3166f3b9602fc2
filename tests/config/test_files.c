/* Includes, files that are not files, and the limits on size. */
#include <stdio.h>
#include <sys/stat.h>

#include "config/syntax/document.h"
#include "tests/config/loading.h"

TEST(an_include_is_relative_to_the_file_that_has_it)
{
	struct config config;

	assert_int_equal(mkdir(scratch_path("parts"), 0700), 0);
	scratch_write_text("parts/pins", "\xef\xbb\xbf@include \"dc\"\r\nreset = 2; # no newline");
	scratch_write_text("parts/dc", "dc = 1;");
	load_file(&config,
		  scratch_write_text("u.conf", ILI9341 "gpio = {\n@include \"parts/pins\"\n};"));
	assert_int_equal(config.gpio.dc.offset, 1);
	assert_int_equal(config.gpio.reset.offset, 2);
}

TEST(an_include_may_be_absolute)
{
	struct config config;
	char text[512];

	text_format(text, sizeof(text), "@include \"%s\"", scratch_write_text("all", WIRED));
	load_file(&config, scratch_write_text("u.conf", text));
	assert_int_equal(config.gpio.dc.offset, 24);
}

TEST(errors_in_and_after_an_include_keep_their_place)
{
	const char *path = scratch_write_text("u.conf", WIRED "@include \"part\"\nscroll = 2;");

	scratch_write_text("part", "\n\n\n\nsimulate = 1;\n");
	assert_file_refused(path, "part:5: simulate: 1 is not allowed; use true or false");
	scratch_write_text("part", "\n\n\n\nsimulate = true;\n");
	assert_file_refused(path, "u.conf:3: scroll: 2 is not allowed; use true or false");
}

TEST(a_missing_include)
{
	assert_refused(WIRED "@include \"absent\"",
		       "u.conf:2: @include: absent: cannot be read: No such file or directory");
}

TEST(a_file_that_includes_itself)
{
	assert_file_refused(scratch_write_text("u.conf", "\n@include \"u.conf\""),
			    "u.conf:2: @include: nested too deeply, or a file includes itself; at "
			    "most 8 levels");
}

TEST(too_many_files)
{
	char text[2048] = "";

	scratch_write_text("empty", "");
	for (int i = 0; i < INPUT_FILES_MAX; i++)
		text_append(text, sizeof(text), "@include \"empty\"\n");
	assert_file_refused(
		scratch_write_text("u.conf", text),
		"u.conf:64: @include: empty: one file too many; a configuration may have 64");
}

TEST(what_is_not_a_regular_file)
{
	assert_int_equal(mkfifo(scratch_path("fifo"), 0600), 0);
	assert_file_refused(scratch_path("fifo"),
			    "fifo: is a device, pipe or socket; name a regular file");
	assert_file_refused("/dev/zero",
			    "/dev/zero: is a device, pipe or socket; name a regular file");
	assert_file_refused("conf", "conf: is a folder; name a regular file");
	assert_file_refused("absent", "absent: cannot be read: No such file or directory");
}

TEST(the_size_limit_covers_all_files_together)
{
	static char blanks[INPUT_BYTES_MAX + 1];

	memset(blanks, ' ', sizeof(blanks));
	assert_file_refused(scratch_write("big", blanks, sizeof(blanks)),
			    "big: too large; a configuration may have 1 MiB in all");
	scratch_write("half", blanks, INPUT_BYTES_MAX / 2);
	assert_file_refused(
		scratch_write_text("u.conf", "@include \"half\"\n@include \"half\""),
		"u.conf:2: @include: half: too large; a configuration may have 1 MiB in all");
}

TEST(too_many_settings)
{
	static char text[16 * SETTINGS_MAX];

	for (int i = 0; i <= SETTINGS_MAX; i++)
		text_append(text, sizeof(text), "k%d = 1;\n", i);
	assert_refused(text,
		       "u.conf:4097: too many settings; at most 4096, list elements included");
}

TEST(a_huge_string)
{
	char text[8192];

	text_format(text, sizeof(text), "module = \"%5000s\";", "");
	assert_refused(text,
		       "u.conf:1: module: a word or string is too long; keep it under 4096 bytes");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_include_is_relative_to_the_file_that_has_it),
		cmocka_unit_test(an_include_may_be_absolute),
		cmocka_unit_test(errors_in_and_after_an_include_keep_their_place),
		cmocka_unit_test(a_missing_include),
		cmocka_unit_test(a_file_that_includes_itself),
		cmocka_unit_test(too_many_files),
		cmocka_unit_test(what_is_not_a_regular_file),
		cmocka_unit_test(the_size_limit_covers_all_files_together),
		cmocka_unit_test(too_many_settings),
		cmocka_unit_test(a_huge_string),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
