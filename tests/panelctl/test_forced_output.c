#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "config/places.h"
#include "tests/support/test.h"
#include "tools/panelctl/system/edid.h"
#include "tools/panelctl/system/forced_output.h"

#define LIST "sys/module/drm/parameters/edid_firmware"
#define HDMI "sys/class/drm/card1-HDMI-A-1"
#define EDID "lib/firmware/paneld/edid.bin"
#define FB0_SIZE "sys/class/graphics/fb0/virtual_size"

/* Stand-in folders, and a kernel that acts on them in each pause. */
static struct board {
	struct forcing forcing;
	struct config config;
	struct path root;
	struct test_log log;
	struct error error;
	bool ignores_edid, refuses_mode, sends_no_hotplug;
	int pauses, late_pauses;
	const char *late_status; /* what HDMI comes to have after so many pauses */
} board;

static void put_bytes(const char *name, const void *bytes, size_t size)
{
	struct path path = path_join(board.root.text, name);

	for (char *slash = path.text; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path.text, 0755);
		*slash = '/';
	}
	assert_true(file_replace(path.text, bytes, size, 0644, &(struct error){ 0 }));
}

static void put(const char *name, const char *text)
{
	put_bytes(name, text, strlen(text));
}

static const char *get(const char *name)
{
	static char text[512];
	size_t length;

	return file_read(path_join(board.root.text, name).text, text, sizeof(text), &length,
			 &(struct error){ 0 })
		       ? text
		       : "absent";
}

static bool has(const char *name)
{
	return access(path_join(board.root.text, name).text, F_OK) == 0;
}

static void act_as_kernel(struct forcing *forcing)
{
	(void)forcing;
	if (++board.pauses == board.late_pauses)
		put(HDMI "/status", board.late_status);
	if (strcmp(get(HDMI "/status"), "on") != 0)
		return;
	put(HDMI "/status", "connected\n");
	if (board.ignores_edid || !text_starts_with(get(LIST), "HDMI-A-1:paneld/edid.bin"))
		return;

	const uint8_t *edid = (const uint8_t *)get(EDID);
	int width = edid[56] | edid[58] >> 4 << 8, height = edid[59] | edid[61] >> 4 << 8;
	char text[32];

	put_bytes(HDMI "/edid", edid, 128);
	text_format(text, sizeof(text), "%dx%d\n", width, height);
	put(HDMI "/modes", board.refuses_mode ? "" : text);
	text_format(text, sizeof(text), "%d,%d\n", width, height);
	if (!board.sends_no_hotplug && !has(FB0_SIZE))
		put(FB0_SIZE, text);
}

static void start_with_no_card(void)
{
	static int boards;
	char name[16];

	text_format(name, sizeof(name), "board%d", boards++);
	board = (struct board){ .forcing = { board.root.text, act_as_kernel, &board.log.log,
					     &board.config, 0, 0 } };
	config_defaults(&board.config);
	board.config.panel.width = 480;
	board.config.panel.height = 320;
	text_copy(board.root.text, sizeof(board.root.text), scratch_path(name));
	test_log_init(&board.log);
	put(LIST, "\n");
	put("lib/other", "");
}

static void start(void)
{
	start_with_no_card();
	put("sys/class/drm/card0-SPI-1/status", "connected\n");
	put("sys/class/drm/card1-Composite-1/status", "unknown\n");
	put("sys/class/drm/card1-DP-1/status", "disconnected\n");
	put(HDMI "/status", "disconnected\n");
	put("sys/class/drm/card1-HDMI-A-2/status", "disconnected\n");
	put("sys/class/drm/card1-Writeback-1/status", "connected\n");
}

static void force(void)
{
	require(output_force(&board.forcing, &board.error), "%s", board.error.text);
}

static void expect_failure(const char *cause)
{
	assert_false(output_force(&board.forcing, &board.error));
	assert_contains(board.error.text, cause);
	assert_false(has(EDID));
	assert_null(strstr(get(LIST), "paneld"));
	assert_string_not_equal(get(HDMI "/status"), "connected\n");
}

TEST(the_first_hdmi_output_is_forced_and_released)
{
	start();
	force();
	assert_string_equal(board.log.text + strcspn(board.log.text, "H"),
			    "HDMI-A-1 is on at 480x320\n");
	assert_string_equal(get(FB0_SIZE), "480,320\n");
	assert_string_equal(get("sys/class/drm/card1-HDMI-A-2/status"), "disconnected\n");
	for (int i = 0; i < 2; i++) {
		assert_true(output_release(&board.forcing, &board.error));
		assert_string_equal(get(LIST), "");
		assert_string_equal(get(HDMI "/status"), "detect");
		assert_false(has("lib/firmware"));
	}
}

TEST(what_others_have_put_there_stays)
{
	start();
	put(LIST, "HDMI-A-1:edid/tv.bin,edid/any.bin\n");
	put("lib/firmware/edid/tv.bin", "tv");
	force();
	assert_string_equal(get(LIST),
			    "HDMI-A-1:paneld/edid.bin,HDMI-A-1:edid/tv.bin,edid/any.bin");
	put(LIST, "DP-1:new.bin,HDMI-A-1:paneld/edid.bin,edid/any.bin\n");
	assert_true(output_release(&board.forcing, &board.error));
	assert_string_equal(get(LIST), "DP-1:new.bin,edid/any.bin");
	assert_string_equal(get("lib/firmware/edid/tv.bin"), "tv");
	assert_false(has("lib/firmware/paneld"));
}

TEST(a_second_run_takes_the_new_size)
{
	start();
	force();
	board.config.panel.width = 320;
	board.config.panel.height = 480;
	force();
	assert_string_equal(get(HDMI "/modes"), "320x480\n");
	assert_string_equal(get(LIST), "HDMI-A-1:paneld/edid.bin");
	assert_contains(board.log.text, "keeps its size until the next boot");
}

TEST(a_monitor_is_left_alone_even_a_slow_one)
{
	start();
	put(EDID, "left by a power cut");
	board.late_pauses = 15;
	board.late_status = "connected\n";
	force();
	assert_contains(board.log.text, "HDMI-A-1 has a screen already");
	assert_string_equal(get(LIST), "\n");
	assert_string_equal(get(HDMI "/status"), "connected\n");
	assert_false(has(EDID));
}

TEST(a_late_driver_is_waited_for_behind_the_firmwares_screen)
{
	start_with_no_card();
	put("sys/class/drm/card0-Unknown-1/status", "connected\n");
	force();
	assert_contains(board.log.text, "Unknown-1 has a screen already");
	board.late_pauses = board.pauses + 100;
	board.late_status = "disconnected\n";
	force();
	assert_string_equal(get(HDMI "/modes"), "480x320\n");
}

TEST(each_failure_names_its_cause_and_leaves_nothing)
{
	start_with_no_card();
	expect_failure("enable the board's display driver");
	start();
	unlink(path_join(board.root.text, LIST).text);
	expect_failure("CONFIG_DRM_LOAD_EDID_FIRMWARE); add video=HDMI-A-1:480x320M@60D");
	start();
	put("lib/firmware", "no folder");
	expect_failure("cannot make");
	start();
	board.ignores_edid = true;
	expect_failure("did not take the EDID");
	start();
	board.refuses_mode = true;
	expect_failure("refuses the mode");
	start();
	board.config.panel.height = 32;
	expect_failure("cannot be 480x32");
	start();
	board.sends_no_hotplug = true;
	expect_failure("no /dev/fb0");
	board.config.source.type = SOURCE_DRM;
	force();
}

TEST(an_edid_has_its_size_on_a_usual_raster)
{
	static const int cases[][5] = {
		{ 480, 320, 858, 525, 27000 },	  { 320, 480, 858, 525, 27000 },
		{ 64, 64, 858, 525, 27000 },	  { 800, 480, 1056, 628, 40000 },
		{ 480, 640, 1344, 806, 65000 },	  { 480, 800, 858, 828, 42630 },
		{ 480, 1920, 858, 1948, 100290 }, { 2560, 2560, 2698, 2588, 418950 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct edid edid;
		const uint8_t *timing = edid.bytes + 54;
		int sum = 0;

		assert_true(edid_make(&edid,
				      &(struct screen_modes){ { { cases[i][0], cases[i][1] } }, 1 },
				      &board.error));
		for (size_t at = 0; at < sizeof(edid.bytes); at++)
			sum += edid.bytes[at];
		assert_int_equal(sum % 256, 0);
		for (size_t axis = 0; axis < 2; axis++) {
			const uint8_t *pair = timing + 2 + 3 * axis;
			int active = pair[0] | pair[2] >> 4 << 8;

			assert_int_equal(active, cases[i][axis]);
			assert_int_equal(active + (pair[1] | (pair[2] & 15) << 8),
					 cases[i][2 + axis]);
		}
		assert_int_equal(10 * (timing[0] | timing[1] << 8), cases[i][4]);
	}
}

TEST(the_mode_is_one_that_the_driver_takes)
{
	start();
	board.config.panel.width = 135;
	board.config.panel.height = 240;
	force();
	assert_string_equal(get(HDMI "/modes"), "136x240\n");

	start();
	put("sys/class/drm/card1/device/name", "");
	assert_int_equal(
		symlink("../drivers/meson-drm",
			path_join(board.root.text, "sys/class/drm/card1/device/driver").text),
		0);
	force();
	assert_string_equal(get(HDMI "/modes"), "960x640\n");
}

TEST(an_output_that_is_as_wanted_is_not_taken_from_under_a_desktop)
{
	start();
	force();
	board.pauses = 0;
	force();
	assert_int_equal(board.pauses, 0);
	assert_string_equal(get(HDMI "/status"), "connected\n");
}

TEST(a_screen_size_comes_first_and_the_panels_own_and_larger_ones_follow)
{
	static const struct {
		int rotation, width, height;
		const char *driver, *modes;
	} cases[] = { { 90, 0, 0, "vc4", "480x320 " },
		      { 90, 960, 640, "vc4", "960x640 480x320 720x480 " },
		      { 0, 960, 640, "vc4", "640x960 320x480 480x720 " },
		      { 90, 801, 600, "vc4", "802x600 480x320 720x480 " },
		      { 90, 600, 400, "meson-drm", "1200x800 960x640 1440x960 " } };

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct config config = { .rotation = cases[i].rotation,
					 .panel = { .width = 320, .height = 480 },
					 .source.screen_size = { cases[i].width,
								 cases[i].height } };
		struct screen_modes modes = edid_modes_for(&config, cases[i].driver);
		char text[128] = "";
		struct edid edid;

		assert_true(edid_make(&edid, &modes, &board.error));
		for (const uint8_t *timing = edid.bytes + 54;
		     timing < edid.bytes + 126 && (timing[0] || timing[1]); timing += 18)
			text_append(text, sizeof(text), "%dx%d ", timing[2] | timing[4] >> 4 << 8,
				    timing[5] | timing[7] >> 4 << 8);
		assert_string_equal(text, cases[i].modes);
		/* edid-decode demands a name, and the same millimetres in each timing. */
		assert_non_null(memmem(edid.bytes, sizeof(edid.bytes), "\xfc\0paneld\n", 9));
		for (size_t mode = 1; mode < (size_t)modes.count; mode++)
			assert_memory_equal(edid.bytes + 66, edid.bytes + 66 + 18 * mode, 3);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_hdmi_output_is_forced_and_released),
		cmocka_unit_test(what_others_have_put_there_stays),
		cmocka_unit_test(a_second_run_takes_the_new_size),
		cmocka_unit_test(a_monitor_is_left_alone_even_a_slow_one),
		cmocka_unit_test(a_late_driver_is_waited_for_behind_the_firmwares_screen),
		cmocka_unit_test(each_failure_names_its_cause_and_leaves_nothing),
		cmocka_unit_test(an_edid_has_its_size_on_a_usual_raster),
		cmocka_unit_test(the_mode_is_one_that_the_driver_takes),
		cmocka_unit_test(an_output_that_is_as_wanted_is_not_taken_from_under_a_desktop),
		cmocka_unit_test(
			a_screen_size_comes_first_and_the_panels_own_and_larger_ones_follow),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
