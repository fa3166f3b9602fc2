#include <errno.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "config/places.h"
#include "tests/support/test.h"
#include "tools/panelctl/boot/boot_file.h"

#define CONFIG "boot/firmware/config.txt"
#define CMDLINE "boot/firmware/cmdline.txt"
#define EXTRA "boot/firmware/extra.txt"
#define ARMBIAN "boot/armbianEnv.txt"
#define MODEL "sys/firmware/devicetree/base/compatible"
#define VIDEO "video=HDMI-A-1:480x320M@60D"
#define BEGIN "# BEGIN paneld: panelctl setup --undo takes this back"

static const struct boot_edit pi_edits[] = { { .action = BOOT_ADD_LINE, .text = "dtparam=spi=on" },
					     { .action = BOOT_ADD_LINE,
					       .text = "core_freq_min=500" },
					     { .action = BOOT_DISABLE_OVERLAY, .text = "tft35a" },
					     { .action = BOOT_ADD_KERNEL_WORD, .text = VIDEO } },
			      armbian_edits[] = {
				      { .action = BOOT_ADD_OVERLAY, .text = "spi-spidev" },
				      { .action = BOOT_ADD_LINE, .text = "param_spidev_spi_bus=0" },
				      { .action = BOOT_DISABLE_OVERLAY, .text = "tft35a" },
				      { .action = BOOT_ADD_KERNEL_WORD, .text = VIDEO }
			      };

static char root[256];
static struct error error;
/* The disk fails from the call of that number on, or only at that call. */
static struct {
	int calls, failing_call, code;
	bool recovers;
} disk;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
int __wrap_fsync(int fd);
int __wrap_fsync(int fd)
{
	struct stat status;

	if (!disk.code || fstat(fd, &status) < 0 || S_ISDIR(status.st_mode))
		return 0;
	disk.calls++;
	errno = disk.code;
	return disk.calls == disk.failing_call || (disk.calls > disk.failing_call && !disk.recovers)
		       ? -1
		       : 0;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void put(const char *name, const char *text)
{
	struct path path = path_join(root, name);

	for (char *slash = path.text; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path.text, 0755);
	}
	require(file_replace(path.text, text, strlen(text), 0644, &error), "%s", error.text);
}

static const char *get(const char *name)
{
	static char text[BOOT_FILE_SIZE];
	size_t length;

	require(file_read(path_join(root, name).text, text, sizeof(text), &length, &error), "%s",
		error.text);
	return text;
}

static void replace(const char *name, const char *old, const char *new)
{
	const char *text = get(name), *at = old[0] ? strstr(text, old) : strchr(text, '\0');
	char changed[4096];

	assert_non_null(at);
	text_format(changed, sizeof(changed), "%.*s%s%s", (int)(at - text), text, new,
		    at + strlen(old));
	put(name, changed);
}

static struct boot_files new_card(const char *name, const char *text)
{
	static int cards;

	disk.code = 0;
	text_format(root, sizeof(root), "%s%d", scratch_path("card"), cards++);
	put(MODEL, "raspberrypi,4-model-b");
	put(name, text);
	return boot_files_find(root);
}

static size_t count_files(const struct boot_files *files)
{
	glob_t found = { 0 };

	glob(path_join(files->folder, "*").text, 0, NULL, &found);

	size_t count = found.gl_pathc;

	globfree(&found);
	return count;
}

/* "" if it is not in force; with a '?' if it may not be. */
static const char *value_of(enum boot_kind kind, const char *name)
{
	struct boot_files files = boot_files_find(root);
	struct boot_settings *settings = boot_settings_read(&files, &error);
	static char text[256];

	require(settings, "%s", error.text);

	const struct boot_setting *setting = boot_settings_find(settings, kind, name);

	text[0] = '\0';
	if (setting)
		text_format(text, sizeof(text), "=%s%s", setting->value,
			    setting->is_certain ? "" : "?");
	free(settings);
	return text;
}

static void apply(const struct boot_files *files, const struct boot_edit *edits, size_t count)
{
	require(boot_edits_apply(files, edits, count, &error), "%s", error.text);
}

static void undo(const struct boot_files *files)
{
	require(boot_edits_apply(files, NULL, 0, &error), "%s", error.text);
}

static void assert_nothing_left_to_do(const struct boot_files *files, const struct boot_edit *edits)
{
	char text[1024];

	assert_true(boot_edits_describe(files, edits, 4, text, sizeof(text), &error));
	assert_string_equal(text, "");
}

TEST(each_system_is_found)
{
	struct boot_files files = new_card("boot/grub.cfg", "");

	assert_int_equal(files.system, BOOT_UNKNOWN);
	assert_string_equal(value_of(BOOT_PARAMETER, "spi"), "");
	assert_false(boot_edits_apply(&files, pi_edits, 1, &error));
	assert_contains(error.text, "dtparam=spi=on");
	undo(&files);
	put("boot/config.txt", "");
	assert_contains(boot_files_find(root).config, "/boot/config.txt");
	put(ARMBIAN, "");
	assert_int_equal(boot_files_find(root).system, BOOT_ARMBIAN);
	put(CONFIG, "");
	assert_contains(boot_files_find(root).config, CONFIG);
}

TEST(sections_and_includes_decide_what_is_in_force)
{
	static const char *const cases[][3] = {
		{ "4-model-b", "#dtparam=spi=on\n", "" },
		{ "4-model-b", " dtparam=i2c=on,spi \r\n", "=on" },
		{ "4-model-b", "dtparam=spi=on\ndtparam=spi=off", "=off" },
		{ "4-model-b", "[pi4]\ndtparam=spi=on\n[pi400]\ndtparam=spi=off\n", "=on" },
		{ "400", "[pi4]\ndtparam=spi=on\n[pi400]\ndtparam=spi=off\n", "=off" },
		{ "model-zero-2-w", "[pi0]\ndtparam=spi=on\n[pi3]\ndtparam=spi=off\n", "=on" },
		{ "9-model-b", "[pi4]\ndtparam=spi=on\n", "=on?" },
		{ "4-model-b", "[none]\n[pi4]\ndtparam=spi=on\n", "" },
		{ "4-model-b", "[gpio4=1]\n[pi4]\ndtparam=spi=on\n", "=on?" },
		{ "4-model-b", "[none]\n[all]\ninclude absent.txt\ninclude extra.txt\n", "=on" },
		{ "4-model-b", "include extra.txt\ndtparam=spi=off\n", "=on" },
		{ "4-model-b", "[pi5]\ninclude extra.txt\n", "" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		char model[64];

		new_card(CONFIG, cases[i][1]);
		text_format(model, sizeof(model), "raspberrypi,%s", cases[i][0]);
		put(MODEL, model);
		put(EXTRA, "dtparam=spi=on\n[cm5]\n");
		assert_string_equal(value_of(BOOT_PARAMETER, "spi"), cases[i][2]);
	}
}

TEST(the_block_is_as_described)
{
	struct boot_files files = new_card(CONFIG, "dtoverlay=tft35a:rotate=90\r\n[pi5]\r\n");
	char text[1024];

	put(CMDLINE, "quiet -- single\r\n");
	assert_string_equal(value_of(BOOT_OVERLAY, "tft35a"), "=rotate=90");
	assert_true(boot_edits_describe(&files, pi_edits, 4, text, sizeof(text), &error));
	assert_contains(text, "/config.txt: add dtparam=spi=on\n");
	assert_contains(text, "/config.txt: switch off dtoverlay=tft35a:rotate=90\n");
	assert_contains(text, "/cmdline.txt: add " VIDEO "\n");
	assert_int_equal(count_files(&files), 2);
	apply(&files, pi_edits, 4);
	assert_string_equal(get(CONFIG),
			    "# paneld switched off: dtoverlay=tft35a:rotate=90\r\n[pi5]\r\n" BEGIN
			    "\r\n[all]\r\n# paneld added: dtparam=spi=on\r\ndtparam=spi=on\r\n"
			    "# paneld added: core_freq_min=500\r\ncore_freq_min=500\r\n"
			    "# paneld added to cmdline.txt: " VIDEO "\r\n# END paneld\r\n");
	assert_string_equal(get(CMDLINE), "quiet " VIDEO " -- single\r\n");
	assert_true(boot_edits_describe(&files, NULL, 0, text, sizeof(text), &error));
	assert_contains(text, "/cmdline.txt: no longer add " VIDEO "\n");
	assert_contains(text, "/config.txt: no longer switch off dtoverlay=tft35a:rotate=90\n");
}

TEST(a_pi_is_edited_once_and_undone_to_the_byte)
{
	static const char *const configs[] = {
		"",
		"\n",
		"x",
		"arm_64bit=1\r\n[pi5]\r\nx=1",
		"[all]\ndtparam=spi=on\n\n\n",
		"dtparam=spi=off\n[none]\n",
		"include extra.txt",
		"\tdtoverlay=tft35a\n[pi4]\ndtoverlay=tft35a,speed=1\n[gpio4=1]\ndtparam=spi=on\n",
	};
	static const char *const cmdlines[] = { "quiet", "quiet \n", "a=\"b c\"\r\n\r\n", "a -- b",
						(VIDEO " video=HDMI-A-1:d\n") };
	static const char extra[] = "dtoverlay=tft35a\r\n[pi3]\r\ndtoverlay=tft35a";

	for (size_t i = 0; i < ARRAY_LENGTH(configs) * ARRAY_LENGTH(cmdlines); i++) {
		const char *config = configs[i % ARRAY_LENGTH(configs)];
		const char *cmdline = cmdlines[i / ARRAY_LENGTH(configs)];
		struct boot_files files = new_card(CONFIG, config);

		put(CMDLINE, cmdline);
		put(EXTRA, extra);
		apply(&files, pi_edits, 2);
		apply(&files, pi_edits, 4);
		assert_nothing_left_to_do(&files, pi_edits);
		assert_int_equal(count_occurrences(get(CONFIG), BEGIN), 1);
		assert_string_equal(value_of(BOOT_PARAMETER, "spi"), "=on");
		assert_string_equal(value_of(BOOT_OVERLAY, "tft35a"), "");
		assert_string_equal(value_of(BOOT_KERNEL_WORD, "video"), "=HDMI-A-1:480x320M@60D");
		assert_int_equal(count_occurrences(get(CMDLINE), "\n"),
				 count_occurrences(cmdline, "\n"));
		assert_string_equal(get(CONFIG ".before-paneld"), config);
		assert_string_equal(get(CMDLINE ".before-paneld"), cmdline);
		put(MODEL, "raspberrypi,5-model-b");
		files = boot_files_find(root);
		undo(&files);
		undo(&files);
		assert_string_equal(get(CONFIG), config);
		assert_string_equal(get(CMDLINE), cmdline);
		assert_string_equal(get(EXTRA), extra);
		assert_int_equal(count_files(&files), 3);
	}
}

TEST(armbian_is_edited_once_and_undone_to_the_byte)
{
	static const char *const texts[] = {
		"", "verbosity=1", "overlays=\nextraargs= \n",
		"overlays=old\noverlays=i2c0  tft35a uart1\nextraargs=a",
		"user_overlays=tft35a\nparam_spidev_spi_bus=1\n"
	};

	for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
		struct boot_files files = new_card(ARMBIAN, texts[i]);

		apply(&files, armbian_edits, 4);
		assert_nothing_left_to_do(&files, armbian_edits);
		assert_string_equal(value_of(BOOT_OVERLAY, "spi-spidev"), "=");
		assert_string_equal(value_of(BOOT_OVERLAY, "old"), "");
		assert_string_equal(value_of(BOOT_OVERLAY, "tft35a"), "");
		assert_string_equal(value_of(BOOT_OVERLAY, "uart1"), i == 3 ? "=" : "");
		assert_string_equal(value_of(BOOT_VARIABLE, "param_spidev_spi_bus"), "=0");
		assert_null(strstr(get(ARMBIAN), "[all]"));
		undo(&files);
		assert_string_equal(get(ARMBIAN), texts[i]);
		assert_int_equal(count_files(&files), 1);
	}
}

TEST(a_new_value_replaces_the_earlier_edit)
{
	static const struct boot_edit later[] = {
		{ .action = BOOT_ADD_LINE, .text = "core_freq_min=400" },
		{ .action = BOOT_ADD_KERNEL_WORD, .text = "video=HDMI-A-1:320x240D" }
	};
	struct boot_files files = new_card(CONFIG, "cmdline=own.txt\n");

	put("boot/firmware/own.txt", "video=DSI-1:d\n");
	apply(&files, pi_edits, 4);
	apply(&files, later, 2);
	assert_null(strstr(get(CONFIG), "500"));
	assert_string_equal(value_of(BOOT_PARAMETER, "spi"), "");
	assert_string_equal(get("boot/firmware/own.txt"),
			    "video=DSI-1:d video=HDMI-A-1:320x240D\n");
	replace(CONFIG, "", "dtparam=spi=off\n");
	apply(&files, pi_edits, 1);
	assert_string_equal(value_of(BOOT_PARAMETER, "spi"), "=on");
	undo(&files);
	assert_string_equal(get(CONFIG), "cmdline=own.txt\ndtparam=spi=off\n");
}

TEST(what_the_user_changed_since_stays)
{
	struct boot_files files = new_card(CONFIG, "dtoverlay=tft35a\n[pi5]\na=1");

	put(CMDLINE, "quiet\n");
	apply(&files, pi_edits, 4);
	replace(CONFIG, "a=1", "a=2");
	replace(CONFIG, "\ncore_freq_min=500", "\ncore_freq_min=550\ninside=1");
	replace(CONFIG, "", "after=1\n");
	put(CMDLINE, VIDEO " splash\n");
	undo(&files);
	assert_string_equal(get(CONFIG), "dtoverlay=tft35a\n[pi5]\na=2\n[all]\ncore_freq_min=550\n"
					 "inside=1\nafter=1\n");
	assert_string_equal(get(CMDLINE), "splash\n");

	files = new_card(ARMBIAN, "verbosity=1\n");
	apply(&files, armbian_edits, 4);
	replace(ARMBIAN, "overlays=spi-spidev", "overlays=spi-spidev i2c0");
	undo(&files);
	assert_string_equal(get(ARMBIAN), "verbosity=1\noverlays=i2c0\n");
}

TEST(what_cannot_be_done_right_is_refused)
{
	static const char *const cases[][4] = {
		{ CONFIG, "", "quiet\nsplash\n", "must be one line" },
		{ CONFIG, "", "", "must be one line" },
		{ CONFIG, "", "a=\"b\n", "open quote" },
		{ CONFIG, "cmdline=absent.txt\n", "a", "absent.txt: No such file" },
		{ CONFIG, "include config.txt\n", "a", "config.txt:1: the includes never end" },
		{ CONFIG, "a=1\rb=2\r", "a", "not plain text" },
		{ CONFIG, "# Do not modify this file!\n", "a", "raspi-firmware-custom" },
		{ "boot/config.txt", "DO NOT EDIT THIS FILE\n", "a", "not mounted" },
		{ ARMBIAN, "overlays=a\r\n", "a", "CRLF" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct boot_files files = new_card(cases[i][0], cases[i][1]);

		put(path_join(files.folder + strlen(root), "cmdline.txt").text, cases[i][2]);
		assert_false(boot_edits_apply(
			&files, files.system == BOOT_ARMBIAN ? armbian_edits : pi_edits, 4,
			&error));
		assert_contains(error.text, cases[i][3]);
		assert_string_equal(get(cases[i][0]), cases[i][1]);
		assert_int_equal(count_files(&files), 2);
	}

	struct boot_files files = new_card(CONFIG, "");

	assert_false(boot_edits_apply(
		&files, &(struct boot_edit){ .action = BOOT_ADD_LINE, .text = "a=1\nb=2" }, 1,
		&error));
	assert_contains(error.text, "one plain word");
}

TEST(a_full_or_read_only_disk_loses_nothing)
{
	enum { WRITES = 4 }; /* two copies and two files */

	for (int i = 0; i < WRITES * 4; i++) {
		struct boot_files files = new_card(CONFIG, "a=1\n");

		put(CMDLINE, "quiet\n");
		disk.calls = 0;
		disk.failing_call = i % WRITES + 1;
		disk.recovers = i / WRITES % 2;
		disk.code = i < WRITES * 2 ? ENOSPC : EROFS;
		assert_false(boot_edits_apply(&files, pi_edits, 4, &error));
		assert_contains(error.text, strerror(disk.code));
		if (disk.failing_call == WRITES && !disk.recovers && disk.code == EROFS) {
			assert_contains(error.text, "--undo");
			disk.code = 0;
			undo(&files);
		}
		assert_string_equal(get(CONFIG), "a=1\n");
		assert_string_equal(get(CMDLINE), "quiet\n");
		assert_int_equal(count_files(&files), 2);
	}
}

TEST(an_overlay_s_parameters_do_not_pass_to_the_one_before)
{
	static const char before[] =
		"dtoverlay=gpio-fan\r\ndtoverlay=piscreen\r\ndtparam=speed=16\r\n";
	static const struct boot_edit edit = { .action = BOOT_DISABLE_OVERLAY, .text = "piscreen" };
	struct boot_files files = new_card(CONFIG, before);

	apply(&files, &edit, 1);
	assert_contains(get(CONFIG),
			"\r\ndtoverlay=\r\n# paneld switched off: dtoverlay=piscreen\r\n");
	/* With no backup to fall back on, the marks alone must do. */
	replace(CONFIG, "", "gpu_mem=16\r\n");
	undo(&files);
	replace(CONFIG, "gpu_mem=16\r\n", "");
	assert_string_equal(get(CONFIG), before);
}

TEST(of_two_overlays_of_one_name_either_can_be_switched_off)
{
	struct boot_files files =
		new_card(CONFIG, "dtoverlay=fbtft,spi0-0\ndtoverlay=fbtft,spi0-1\n");
	struct boot_edit edit = { .action = BOOT_DISABLE_OVERLAY, .text = "fbtft", .spared = 1 };

	apply(&files, &edit, 1);
	assert_string_equal(value_of(BOOT_OVERLAY, "fbtft"), "=spi0-0");
	edit.spared = 2;
	apply(&files, &edit, 1);
	assert_string_equal(
		get(CONFIG),
		"# paneld switched off: dtoverlay=fbtft,spi0-0\ndtoverlay=fbtft,spi0-1\n");
}

TEST(undo_needs_no_room_on_the_disk)
{
	struct boot_files files = new_card(CONFIG, "a=1\n");

	put(CMDLINE, "quiet\n");
	apply(&files, pi_edits, 4);
	disk.failing_call = 0;
	disk.recovers = false;
	disk.code = ENOSPC;
	undo(&files);
	assert_string_equal(get(CONFIG), "a=1\n");
	assert_string_equal(get(CMDLINE), "quiet\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_system_is_found),
		cmocka_unit_test(sections_and_includes_decide_what_is_in_force),
		cmocka_unit_test(the_block_is_as_described),
		cmocka_unit_test(a_pi_is_edited_once_and_undone_to_the_byte),
		cmocka_unit_test(armbian_is_edited_once_and_undone_to_the_byte),
		cmocka_unit_test(a_new_value_replaces_the_earlier_edit),
		cmocka_unit_test(what_the_user_changed_since_stays),
		cmocka_unit_test(what_cannot_be_done_right_is_refused),
		cmocka_unit_test(a_full_or_read_only_disk_loses_nothing),
		cmocka_unit_test(an_overlay_s_parameters_do_not_pass_to_the_one_before),
		cmocka_unit_test(of_two_overlays_of_one_name_either_can_be_switched_off),
		cmocka_unit_test(undo_needs_no_room_on_the_disk),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
