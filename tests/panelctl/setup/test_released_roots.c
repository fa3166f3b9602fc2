/*
 * What a release's setup did is still understood and undone.
 *
 * A root's file has a line "MODE PATH" for each name, with st_mode in octal. The lines after it
 * that start with a tab are the content, or the link's target. In those, \n is a newline, \OOO a
 * byte, and \R the root's own folder, which the ledger names.
 */
#include <sys/stat.h>

#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"
#include "tests/support/released.h"

enum { LINE_BYTES = 1024 };

static void unescape(const char *text, FILE *out)
{
	for (; *text; text++) {
		if (*text != '\\') {
			fputc(*text, out);
		} else if (*++text == 'n') {
			fputc('\n', out);
		} else if (*text == 'R') {
			fputs(box.root.text, out);
		} else {
			fputc((text[0] - '0') * 64 + (text[1] - '0') * 8 + text[2] - '0', out);
			text += 2;
		}
	}
}

/* Makes the name that `line` gives, and leaves the next such line there, or "" at the end. */
static void unpack_name(FILE *in, char line[LINE_BYTES])
{
	char *name, *bytes = NULL;
	mode_t mode = (mode_t)strtoul(line, &name, 8);
	struct path path = { "" };
	size_t size = 0;
	FILE *content = open_memstream(&bytes, &size);
	bool has_more;

	require(content, "out of memory");
	text_copy(path.text, sizeof(path.text), name + 1);
	while ((has_more = released_next_row(in, line, LINE_BYTES)) && line[0] == '\t')
		unescape(line + 1, content);
	fclose(content);
	if (!has_more)
		line[0] = '\0';

	struct path rooted = host_path(&box.host, path.text);

	if (S_ISLNK(mode)) {
		put_link(path.text, bytes);
	} else {
		if (S_ISDIR(mode))
			assert_int_equal(mkdir(rooted.text, 0700), 0);
		else
			put_bytes(path.text, bytes, size);
		assert_int_equal(chmod(rooted.text, mode & (mode_t)~S_IFMT), 0);
	}
	free(bytes);
}

static void become(const char *root, const char *moment)
{
	FILE *in = fopen(released_path("roots/%s.%s", root, moment).text, "re");
	char line[LINE_BYTES];

	require(in && released_next_row(in, line, sizeof(line)), "cannot read %s.%s", root, moment);
	take_away("");
	assert_int_equal(mkdir(box.root.text, 0755), 0);
	while (line[0])
		unpack_name(in, line);
	fclose(in);
}

/* The stand-in marks these outside of what snapshot() covers. */
static struct path running_units(void)
{
	glob_t marks = host_glob(&box.host, "/run/active/*");
	struct path units = { "" };

	for (size_t i = 0; i < marks.gl_pathc; i++)
		text_append(units.text, sizeof(units.text), "%s ", basename(marks.gl_pathv[i]));
	globfree(&marks);
	return units;
}

enum units_after { UNITS_AS_BEFORE, UNITS_STOPPED };

static void expect_each_undone_after(void (*meanwhile)(void), enum units_after units_after)
{
	glob_t files;

	require(glob(released_path("roots/*.after").text, 0, NULL, &files) == 0, "no roots");
	for (size_t i = 0; i < files.gl_pathc; i++) {
		char *root = basename(files.gl_pathv[i]);

		root[strcspn(root, ".")] = '\0';
		print_message("%s\n", root);
		become(root, "before");

		char *before = snapshot();
		struct path units = running_units();

		become(root, "after");
		if (meanwhile)
			meanwhile();
		setup("--undo", "", 0, "");
		expect_unchanged(before);
		assert_string_equal(running_units().text,
				    units_after == UNITS_STOPPED ? "" : units.text);
	}
	globfree(&files);
}

TEST(undo_gives_back_the_root_from_before)
{
	expect_each_undone_after(NULL, UNITS_AS_BEFORE);
}

static void set_up_panel_again(const char *config_path)
{
	box.config_path = config_path;

	struct config old = written_config();

	setup("--yes", "", 0, "");

	struct config now = written_config();

	assert_string_equal(now.module, old.module);
	assert_int_equal(now.rotation, old.rotation);
	assert_int_equal(now.bus.speed_hz, old.bus.speed_hz);
	assert_int_equal(now.touch.enabled, old.touch.enabled);
	box.config_path = CONFIG_DEFAULT_PATH;
}

static void set_up_again(void)
{
	set_up_panel_again(CONFIG_DEFAULT_PATH);
	if (has("/etc/paneld/side.conf"))
		set_up_panel_again("/etc/paneld/side.conf");
}

TEST(another_run_keeps_the_panel_and_is_undone_with_the_releases)
{
	expect_each_undone_after(set_up_again, UNITS_AS_BEFORE);
}

static void set_up_otherwise(void)
{
	setup("--yes --rotation 180 --source auto", "", 0, "");
	assert_int_equal(written_config().rotation, 180);
}

TEST(a_run_with_other_choices_is_undone_with_the_releases)
{
	expect_each_undone_after(set_up_otherwise, UNITS_AS_BEFORE);
}

static void remove_package(void)
{
	struct config old = written_config();

	setup("--undo --keep-config", "", 0, "");
	assert_string_equal(written_config().module, old.module);
}

TEST(what_removing_the_package_keeps_is_undone_later)
{
	/* A service that ran before setup is not started again: its program is being removed. */
	expect_each_undone_after(remove_package, UNITS_STOPPED);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(undo_gives_back_the_root_from_before),
		ON_STAND_IN(another_run_keeps_the_panel_and_is_undone_with_the_releases),
		ON_STAND_IN(a_run_with_other_choices_is_undone_with_the_releases),
		ON_STAND_IN(what_removing_the_package_keeps_is_undone_later),
	};

	umask(022); /* as when the roots were made */
	return RUN_ON_RELEASE(RELEASED_7C1172B, tests);
}
