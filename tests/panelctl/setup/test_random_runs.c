/*
 * Random runs of setup, hand edits, interruptions and undos. No byte of the user's may be lost, and
 * in the end all else is as it was.
 */
#include <errno.h>

#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"

#define PROFILE "/home/ann/.profile"

enum { SEEDS = 20, STEPS = 10, MARKS_MAX = STEPS };

/* As at a power cut, no file is replaced from that call on. 0: never. */
static int renames_left;
static int interruptions;

int real_rename(const char *from, const char *to) __asm__("__real_rename");
int rename_or_fail(const char *from, const char *to) __asm__("__wrap_rename");
int skip_fsync(int fd) __asm__("__wrap_fsync");

int rename_or_fail(const char *from, const char *to)
{
	if (renames_left != 1) {
		renames_left -= renames_left > 1;
		return real_rename(from, to);
	}
	errno = EIO;
	return -1;
}

int skip_fsync(int fd)
{
	(void)fd;
	return 0;
}

/* The first four stay the user's own. Setup may write the others whole. */
static const char *const edited[] = { CONFIG_TXT,
				      CMDLINE_TXT,
				      PROFILE,
				      "/etc/rc.local",
				      CONFIG_DEFAULT_PATH,
				      "/etc/paneld/side.conf",
				      (UNITS "paneld.service.d/drm.conf") };
enum { SHARED_FILES = 4 };

static struct {
	int file;
	char text[32];
} marks[MARKS_MAX];
static int mark_count;

static void edit(int index, bool at_start)
{
	const char *path = edited[marks[index].file], *mark = marks[index].text,
		   *old = has(path) ? text_of(path) : "";
	char text[8192];

	if (strcmp(path, CMDLINE_TXT) == 0)
		text_format(text, sizeof(text), "%s %s", mark, old);
	else
		text_format(text, sizeof(text), "%s# %s\n%s", at_start ? "" : old, mark,
			    at_start ? old : "");
	put(path, text);
}

static void run_something(uint64_t *seed)
{
	static const char *const runs[] = {
		"--module mhs35 --yes",
		"--module btt-tft35-spi --yes --source auto",
		"--module waveshare-3.2b --yes --replace",
		"--module pitft24v2 --yes --source wayland",
		"--module mhs35 --yes --needed-only --rotation 0",
		"--yes --source auto",
		"--undo",
		"--undo --keep-config",
	};
	static const char *const failing[] = { "systemctl restart paneld-output",
					       "systemctl enable", "systemctl daemon-reload" };
	int mishap = random_between(seed, 0, 7);

	box.failing = mishap < (int)ARRAY_LENGTH(failing) ? failing[mishap] : NULL;
	renames_left = mishap > 4 ? random_between(seed, 1, 25) : 0;
	if (random_between(seed, 0, 5) == 0) {
		box.config_path = "/etc/paneld/side.conf";
		try_setup(
			"--module generic-st7789 --device /dev/spidev1.0 --dc 5 --yes --source drm",
			"");
	} else {
		try_setup(runs[random_between(seed, 0, (int)ARRAY_LENGTH(runs) - 1)], "");
	}
	interruptions += renames_left == 1;
	renames_left = 0;
	box.failing = NULL;
	box.config_path = CONFIG_DEFAULT_PATH;
}

static void start(void **state)
{
	stand_in_destroy(state);
	stand_in_create(state);
	put(CONFIG_TXT, "dtoverlay=vc4-kms-v3d\ndtoverlay=tft35a:rotate=90\n[pi4]\narm_boost=1\n");
	put(CMDLINE_TXT, "rootwait fbcon=map:10\n");
	put(PROFILE, "export FRAMEBUFFER=/dev/fb1\n");
	put("/etc/rc.local", "fbcp &\n");
}

/* What the user has made of setup's own files stays, and is not compared. */
static void take_away_edited(void)
{
	for (int i = 0; i < mark_count; i++)
		if (marks[i].file >= SHARED_FILES)
			take_away(text_starts_with(edited[marks[i].file], UNITS) ? UNITS
					  "paneld.service.d"
										 : "/etc/paneld");
}

static void run_seed(void **state, uint64_t first_seed)
{
	uint64_t seed = first_seed;
	bool at_start[MARKS_MAX] = { false };

	start(state);
	mark_count = 0;
	for (int step = 0; step < STEPS; step++) {
		if (random_between(&seed, 0, 2)) {
			run_something(&seed);
			continue;
		}
		marks[mark_count].file = random_between(&seed, 0, (int)ARRAY_LENGTH(edited) - 1);
		text_format(marks[mark_count].text, sizeof(marks->text), "edit_%d_by_hand",
			    mark_count);
		at_start[mark_count] = random_between(&seed, 0, 1);
		edit(mark_count, at_start[mark_count]);
		mark_count++;
	}
	setup("--undo", "", 0, "");

	char *undone = snapshot();

	require(strstr(undone, "pv035hv-cira5007-r"), "seed %d: the first file is lost",
		(int)first_seed);
	for (int i = 0; i < mark_count; i++)
		require(strstr(undone, marks[i].text), "seed %d: %s is lost", (int)first_seed,
			marks[i].text);
	free(undone);
	take_away_edited();
	undone = snapshot();

	/* The same edits on a system that setup has never seen. */
	start(state);
	for (int i = 0; i < mark_count; i++)
		edit(i, at_start[i]);
	take_away_edited();
	expect_unchanged(undone);
}

static void no_byte_of_the_users_is_lost_and_undo_restores_the_rest(void **state)
{
	const char *more = getenv("SETUP_SEEDS");
	int seeds = more ? (int)strtol(more, NULL, 10) : SEEDS;

	for (int seed = 1; seed <= seeds; seed++)
		run_seed(state, (uint64_t)seed);
	print_message("%d runs were cut short\n", interruptions);
	assert_true(interruptions > seeds / 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(no_byte_of_the_users_is_lost_and_undo_restores_the_rest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
