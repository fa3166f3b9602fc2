#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/source/wayland/desk.h"
#include "tests/support/mirror_spy.h"

#define WAITING "waiting for a Wayland compositor at "

TEST(a_compositor_is_awaited_and_found_again_under_another_number)
{
	struct desk desk = desk_configure("");

	scratch_write_text("wayland-0", "nobody listens here");
	desk_expect_fault(&desk, WAITING);
	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	test_log_init(&desk.machine->log);
	desk_stop_compositor(&desk);
	desk_expect_fault(&desk, WAITING);
	assert_int_equal(count_occurrences(desk.machine->log.text, "\n"), 1);
	desk_start_compositor(&desk, "wayland-32", 3);
	desk_expect_mirror(&desk);
	assert_contains(desk.machine->log.text, "/wayland-32: 48x64");
	unlink(scratch_path("wayland-0"));
	desk_finish(&desk);
}

/* Another compositor, which never answers, is on wayland-0. */
static void expect_socket(const char *device, const char *display, const char *socket)
{
	struct compositor *other = compositor_start(scratch_path("wayland-0"), 3, 1, 1);
	struct desk desk = desk_configure("");
	struct source_config *source = &desk.machine->config.source;

	text_copy(source->device, sizeof(source->device), device);
	setenv("WAYLAND_DISPLAY", display, 1);
	desk_start_compositor(&desk, socket, 3);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
	compositor_stop(other);
}

TEST(the_setting_comes_before_the_environment)
{
	assert_int_equal(mkdir(scratch_path("folder"), 0700), 0);
	expect_socket("", "kiosk", "kiosk");
	expect_socket("", scratch_path("folder/kiosk"), "folder/kiosk");
	expect_socket("kiosk", "wayland-0", "kiosk");
	expect_socket(scratch_path("folder/kiosk"), "wayland-0", "folder/kiosk");
	expect_socket(scratch_path("folder"), "wayland-0", "folder/wayland-2");
	assert_int_equal(rmdir(scratch_path("folder")), 0);
}

TEST(a_dead_wayland_display_gives_way_to_a_live_socket)
{
	struct desk desk = desk_configure("");

	setenv("WAYLAND_DISPLAY", "wayland-1", 1);
	desk_start_compositor(&desk, "wayland-2", 3);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(a_place_that_cannot_have_a_socket_is_explained)
{
	struct desk desk = desk_configure("");

	unsetenv("XDG_RUNTIME_DIR");
	desk_expect_fault(&desk, "XDG_RUNTIME_DIR is not set; run sudo panelctl setup");
	desk_finish(&desk);
	desk = desk_configure("");
	text_format(desk.machine->config.source.device, CONFIG_PATH_SIZE, "%0120d", 0);
	desk_expect_fault(&desk, "File name too long; check source.device");
	desk_finish(&desk);
}

TEST(a_compositor_without_the_protocol_is_told_apart)
{
	for (int version = 0; version <= 1; version++) {
		struct desk desk = desk_configure("");

		desk_start_compositor(&desk, "wayland-1", version);
		desk_expect_fault(&desk, "does not offer wlr-screencopy 2 or later; use one that "
					 "does, such as labwc, sway or cage");
		desk_finish(&desk);
	}
}

TEST(a_named_output_is_awaited_and_may_come_and_go)
{
	struct desk desk = desk_configure("source = { connector = \"DSI-1\"; };");

	desk_start_compositor(&desk, "wayland-1", 3);
	compositor_add_output(desk.compositor, "HEADLESS-1");
	for (int round = 0; round < 2; round++) {
		desk_expect_fault(&desk, "has no output \"DSI-1\"; set source.connector to one of: "
					 "HDMI-A-1, HEADLESS-1");

		struct compositor_output *output = compositor_add_output(desk.compositor, "DSI-1");

		compositor_change_rows(desk.compositor, 0, 5);
		desk_expect_mirror(&desk);
		assert_string_equal(desk.compositor->captured_output, "DSI-1");
		test_log_init(&desk.machine->log);
		compositor_remove_output(output);
	}
	desk_finish(&desk);
}

TEST(by_default_the_oldest_output_is_shown)
{
	struct desk desk = desk_start("");
	struct compositor_output *second = compositor_add_output(desk.compositor, "DSI-1");

	desk_expect_mirror(&desk);
	assert_string_equal(desk.compositor->captured_output, "HDMI-A-1");
	compositor_remove_output(&desk.compositor->outputs[0]);
	desk_expect_mirror(&desk);
	assert_contains(desk.machine->log.text, "mirroring DSI-1 of");
	compositor_remove_output(second);
	desk_expect_fault(&desk, "has no output; with no monitor");
	desk_finish(&desk);
}

/* It shares the test's thread, so a call that waited for it would never return. */
TEST(a_frozen_compositor_holds_nothing_up)
{
	struct desk desk = desk_configure("");

	desk_start_compositor(&desk, "wayland-1", 3);
	desk.frozen = true;
	desk_expect_fault(&desk, "sends no picture; check that it is not stopped");
	desk.frozen = false;
	desk_expect_mirror(&desk);
	compositor_change_rows(desk.compositor, 0, 5);
	desk_serve(&desk);
	desk.frozen = true;
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(a_protocol_error_is_logged_once_and_not_printed)
{
	struct desk desk = desk_start("");
	int saved = dup(STDERR_FILENO), file = creat(scratch_path("stderr"), 0600);
	struct stat status;

	require(saved >= 0 && file >= 0, "cannot redirect");
	desk.compositor->objects = true;
	compositor_change_rows(desk.compositor, 0, 5);
	dup2(file, STDERR_FILENO);
	desk_run_ms(&desk, 2000);
	dup2(saved, STDERR_FILENO);
	assert_int_equal(fstat(file, &status), 0);
	assert_int_equal(status.st_size, 0);
	close(saved);
	close(file);
	desk_expect_fault(&desk, "refused a request (error 7 of zwlr_screencopy_manager_v1)");
	desk.compositor->objects = false;
	compositor_change_rows(desk.compositor, 0, 5);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

/* The compositor's are among them. */
static int count_descriptors_and_buffers(void)
{
	DIR *folder = opendir("/proc/self/fd");
	FILE *maps = fopen("/proc/self/maps", "re");
	char line[512];
	int count = 0;

	require(folder && maps, "cannot read /proc");
	while (readdir(folder))
		count++;
	while (fgets(line, sizeof(line), maps))
		count += strstr(line, "paneld-screen") != NULL;
	closedir(folder);
	fclose(maps);
	return count;
}

static void show_changes(struct desk *desk, int count)
{
	struct mirror *mirror = spied_mirror();

	for (int i = 0; i < count; i++) {
		compositor_change_rows(desk->compositor, i % 4, i % 4 + 1);
		for (desk_serve(desk); desk_is_woken(desk); desk_serve(desk))
			mirror_await(mirror, 0);
		mirror_poll(mirror, machine_now_ns(desk->machine));
		assert_true(mirror->frame.differed);
	}
	desk->machine->next_ns = 0;
	desk_expect_mirror(desk);
}

TEST(nothing_leaks_over_10000_frames_and_some_restarts)
{
	int at_start = count_descriptors_and_buffers(), running = 0;
	struct desk desk = desk_start("");

	for (int round = 0; round < 5; round++) {
		compositor_set_mode(desk.compositor, 4 + 2 * round, 4);
		desk_expect_mirror(&desk);
		show_changes(&desk, round == 1 ? 10000 : 2);
		if (round == 0)
			running = count_descriptors_and_buffers();
		assert_int_equal(count_descriptors_and_buffers(), running);
		desk_stop_compositor(&desk);
		desk_start_compositor(&desk, "wayland-1", 3);
		desk_expect_mirror(&desk);
	}
	desk_finish(&desk);
	assert_int_equal(count_descriptors_and_buffers(), at_start);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_compositor_is_awaited_and_found_again_under_another_number),
		cmocka_unit_test(the_setting_comes_before_the_environment),
		cmocka_unit_test(a_dead_wayland_display_gives_way_to_a_live_socket),
		cmocka_unit_test(a_place_that_cannot_have_a_socket_is_explained),
		cmocka_unit_test(a_compositor_without_the_protocol_is_told_apart),
		cmocka_unit_test(a_named_output_is_awaited_and_may_come_and_go),
		cmocka_unit_test(by_default_the_oldest_output_is_shown),
		cmocka_unit_test(a_frozen_compositor_holds_nothing_up),
		cmocka_unit_test(a_protocol_error_is_logged_once_and_not_printed),
		cmocka_unit_test(nothing_leaks_over_10000_frames_and_some_restarts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
