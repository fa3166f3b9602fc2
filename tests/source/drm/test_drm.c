/* The DRM source, on the made-up card. The linker sends its other questions to this test. */
#include <glob.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/mirror.h"
#include "source/drm/buffers.h"
#include "source/drm/console.h"
#include "source/sigbus.h"
#include "tests/source/drm/card.h"
#include "tests/support/finger.h"
#include "tests/support/planes.h"

enum { PRIMARY, OVERLAY, OTHER_OVERLAY, CURSOR };

static char node[64];
static bool permitted, has_master, gpu_is_busy;
static uint64_t now_ns;
static struct os os;
static struct test_log test_log;
static struct config config;
static struct mirror mirror;
static struct picture picture;

#define INSTEAD_OF(name, type, parameters)                                                         \
	type fake_##name parameters __asm__("__wrap_" #name);                                      \
	type fake_##name parameters

INSTEAD_OF(admin_is_permitted, bool, (void))
{
	return permitted;
}

INSTEAD_OF(admin_raise, void, (void))
{
	card.admin_raised = true;
}

INSTEAD_OF(admin_lower, void, (void))
{
	card.admin_raised = false;
}

INSTEAD_OF(console_open, int, (struct os * unused, const char *path))
{
	(void)unused;
	return open(path, O_RDONLY | O_CLOEXEC);
}

INSTEAD_OF(console_state, enum console_state, (int fd))
{
	(void)fd;
	return has_master ? CONSOLE_HIDDEN : CONSOLE_SHOWN;
}

INSTEAD_OF(poll, int, (struct pollfd * fds, nfds_t count, int timeout_ms))
{
	(void)fds, (void)count;
	assert_int_equal(timeout_ms, 0);
	return !gpu_is_busy;
}

INSTEAD_OF(linux_card_list_connectors, int, (struct os * unused, struct card_connector *list))
{
	(void)unused;
	list[0] = (struct card_connector){ "/dev/dri/card9", "DSI-1", false };
	list[1] = (struct card_connector){ "", "HDMI-A-1", card.output[ON_CRTC] };
	text_copy(list[1].card_path, sizeof(list[1].card_path), node);
	return 2;
}

static uint64_t read_clock(struct os *unused)
{
	(void)unused;
	return now_ns;
}

static void put_pixel(int buffer, size_t offset, uint32_t pixel)
{
	assert_int_equal(pwrite(card.buffers[buffer].fd, &pixel, sizeof(pixel), (off_t)offset),
			 sizeof(pixel));
}

/* A new buffer of one colour takes over this id. */
static void make_buffer(int buffer, uint32_t colour)
{
	if (card.buffers[buffer].fd)
		close(card.buffers[buffer].fd);
	card.buffers[buffer] = (struct fake_buffer){ .fd = memfd_create("buffer", 0),
						     .fourcc = DRM_FORMAT_XRGB8888 };
	for (size_t offset = 0; offset < BUFFER_BYTES; offset += sizeof(colour))
		put_pixel(buffer, offset, colour);
}

static void show(int plane, int buffer, int x, uint32_t colour)
{
	uint64_t *values = card.planes[plane];

	make_buffer(buffer, colour);
	values[ON_CRTC] = CRTC_ID;
	values[FB] = (uint64_t)buffer;
	values[CRTC_X] = (uint64_t)x;
	values[CRTC_W] = values[CRTC_H] = SIDE;
	values[SRC_W] = values[SRC_H] = SIDE << 16;
	values[ALPHA] = 0xffff;
}

static bool poll_source(void)
{
	now_ns += 600 * NS_PER_MS;
	if (mirror_poll(&mirror, now_ns))
		mirror_render(&mirror, &picture, false);
	assert_int_equal(card.open_handles, 0);
	assert_int_equal(card.open_syncs, 0);
	assert_false(card.admin_raised);
	return mirror.has_picture;
}

static uint32_t shown_at(int x, int y)
{
	require(poll_source(), "%s", test_log.text);
	return picture_pixel(&picture, x, y);
}

static void expect_one_refusal(const char *text)
{
	for (int i = 0; i < 3; i++)
		assert_false(poll_source());
	require(count_occurrences(test_log.text, text) == 1, "not once: \"%s\" in %s", text,
		test_log.text);
}

static size_t count_descriptors(void)
{
	glob_t links = { 0 };

	glob("/proc/self/fd/*", 0, NULL, &links);

	size_t count = links.gl_pathc;

	globfree(&links);
	return count;
}

static int set_up(void **state)
{
	static const struct os_ops ops = { .now_ns = read_clock };
	struct error error;
	int node_fd = memfd_create("card", 0);

	(void)state;
	text_format(node, sizeof(node), "/proc/self/fd/%d", node_fd);
	card = (struct fake_card){ .output = { [ACTIVE] = 1, [ON_CRTC] = CRTC_ID },
				   .buffers[0].fd = node_fd };
	card.planes[PRIMARY][TYPE] = DRM_PLANE_TYPE_PRIMARY;
	card.planes[CURSOR][TYPE] = DRM_PLANE_TYPE_CURSOR;
	show(PRIMARY, 1, 0, 0x040404);
	permitted = has_master = true;
	gpu_is_busy = false;
	os = (struct os){ .ops = &ops, .wake_fd = epoll_create1(0) };
	config = (struct config){ .max_fps = 60,
				  .panel = { .width = SIDE, .height = SIDE },
				  .source = { .type = SOURCE_DRM, .cursor = true } };
	test_log_init(&test_log);
	return !mirror_init(&mirror, &config, &os, &test_log.log, &error) ||
	       !picture_init(&picture, SIDE, SIDE, 18, &error);
}

static int tear_down(void **state)
{
	(void)state;
	mirror_finish(&mirror);
	picture_finish(&picture);
	close(os.wake_fd);
	for (int i = 0; i < FAKE_BUFFERS; i++)
		if (card.buffers[i].fd)
			close(card.buffers[i].fd);
	return 0;
}

TEST(a_plain_screen_is_handed_on_as_its_mapping)
{
	struct source_view view;
	struct error error;

	assert_int_equal(mirror.source->ops->acquire(mirror.source, &view, &error), SOURCE_VIEW);
	assert_int_equal(card.open_syncs, 1);
	put_pixel(1, 0, 0x55);
	assert_int_equal(view.pixels[0], 0x55);
	mirror.source->ops->release(mirror.source);
	assert_int_equal(card.open_syncs, 0);
}

TEST(planes_lie_in_the_order_of_their_zpos)
{
	show(OVERLAY, 2, -8, 0xfc0000);
	show(OTHER_OVERLAY, 3, 16, 0x00fc00);
	card.planes[OVERLAY][ZPOS] = 2;
	card.planes[OTHER_OVERLAY][ZPOS] = 1;
	assert_int_equal(shown_at(23, 0), 0xfc0000);
	assert_int_equal(shown_at(24, 0), 0x00fc00);
	card.planes[OTHER_OVERLAY][ZPOS] = 3;
	assert_int_equal(shown_at(23, 0), 0x00fc00);
	card.planes[PRIMARY][ZPOS] = 4;
	assert_int_equal(shown_at(23, 0), 0x040404);
	card.planes[PRIMARY][ALPHA] = 0;
	assert_int_equal(shown_at(23, 0), 0x00fc00);
}

TEST(the_picture_is_whole_after_a_time_without_composing)
{
	show(CURSOR, 2, 16, 0xfc0000);
	assert_int_equal(shown_at(20, 20), 0xfc0000);
	card.planes[CURSOR][ON_CRTC] = 0;
	assert_int_equal(shown_at(20, 20), 0x040404);
	card.planes[CURSOR][ON_CRTC] = CRTC_ID;
	assert_int_equal(shown_at(20, 20), 0xfc0000);
}

TEST(a_t_tiled_screen_is_untiled)
{
	card.buffers[1].modifier = DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED;
	put_pixel(1, t_tiled_offset(21, 6, 4, SIDE * 4), 0xfc);
	assert_int_equal(shown_at(21, 6), 0xfc);
}

static void make_unreadable_video(int buffer)
{
	card.buffers[buffer].fourcc = DRM_FORMAT_NV12;
	card.buffers[buffer].modifier = DRM_FORMAT_MOD_BROADCOM_SAND128;
}

TEST(nv12_in_one_buffer_shows_beneath_the_controls)
{
	/* BT.601's red is 81, 90, 240. The chroma lies in the padding of the luma's rows. */
	make_buffer(1, 0x51515151);
	for (size_t offset = 0; offset < BUFFER_BYTES; offset += 4)
		if (offset % (SIDE * 4) >= SIDE)
			put_pixel(1, offset, 0xf05af05a);
	card.buffers[1].fourcc = DRM_FORMAT_NV12;
	card.buffers[1].chroma[0] = (struct fake_part){ 1, SIDE * 8, SIDE };
	assert_int_equal(shown_at(31, 31), 0xfc0000);
	show(OVERLAY, 2, 16, 0x00fc00);
	assert_int_equal(shown_at(15, 31), 0xfc0000);
	assert_int_equal(shown_at(16, 31), 0x00fc00);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	assert_int_equal(count_occurrences(test_log.text, "left out"), 0);
}

TEST(yuv420_in_three_buffers_follows_its_colour_properties)
{
	/* BT.709's green is 173, 42, 26 in the limited range, and 182, 30, 12 in the full one. */
	make_buffer(1, 0xadadadad);
	make_buffer(2, 0x2a2a2a2a);
	make_buffer(3, 0x1a1a1a1a);
	card.buffers[1].fourcc = DRM_FORMAT_YUV420;
	card.buffers[1].chroma[0] = (struct fake_part){ 2, 16, 0 };
	card.buffers[1].chroma[1] = (struct fake_part){ 3, 20, BUFFER_BYTES - 15 * 20 - 16 };
	assert_int_equal(shown_at(31, 31), 0x14fc08);
	card.planes[PRIMARY][COLOR_ENCODING] = 1;
	assert_int_equal(shown_at(31, 31), 0x00fc00);
	card.planes[PRIMARY][COLOR_RANGE] = 1;
	assert_int_equal(shown_at(31, 31), 0x0cec0c);
	card.buffers[1].chroma[1].offset++;
	expect_one_refusal("outside its buffer");
}

TEST(unreadable_video_is_black_and_the_controls_work)
{
	make_unreadable_video(1);
	show(OVERLAY, 2, 16, 0x00fc00);
	assert_int_equal(shown_at(15, 0), 0);
	assert_int_equal(shown_at(16, 0), 0x00fc00);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	show(OTHER_OVERLAY, 3, 24, 0xfc0000);
	make_unreadable_video(3);
	assert_int_equal(shown_at(23, 31), 0x00fc00);
	assert_int_equal(shown_at(24, 31), 0);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	assert_int_equal(count_occurrences(test_log.text, "left out: it is video"), 1);
}

TEST(touch_is_held_back_while_a_missing_plane_may_matter)
{
	show(OVERLAY, 2, 0, 0xfc0000);
	make_unreadable_video(2);
	for (int i = 0; i < 3; i++)
		assert_int_equal(shown_at(0, 0), 0x040404);
	assert_int_equal(mirror.state, SOURCE_MISLEADING);
	assert_int_equal(
		count_occurrences(test_log.text, "touch is held back while a plane is left out"),
		1);
	show(OVERLAY, 2, 16, 0xfc0000);
	assert_int_equal(shown_at(16, 0), 0xfc0000);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	for (int buffer = 1; buffer <= 2; buffer++) {
		card.buffers[buffer].modifier = DRM_FORMAT_MOD_BROADCOM_UIF;
		assert_int_equal(shown_at(16, 0), buffer == 1 ? 0xfc0000 : 0x040404);
		assert_int_equal(mirror.state, SOURCE_MISLEADING);
		card.buffers[buffer].modifier = DRM_FORMAT_MOD_LINEAR;
	}
}

TEST(no_tap_reaches_a_program_through_a_missing_plane)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS USUAL_TOUCH
						    "panel = { width = 32; height = 32; };");

	machine->config.source = config.source;
	show(OVERLAY, 2, 16, 0xfc0000);
	card.buffers[1].modifier = DRM_FORMAT_MOD_BROADCOM_UIF;
	machine_start(machine);
	machine_run_ms(machine, 500);
	assert_int_equal(machine_panel_pixels(machine)[20], 0xfc0000);
	finger_press_pixel(machine, 5, 6, 0);
	finger_lift_after_ms(machine, 60);
	assert_int_equal(finger_touches(machine)->count, 0);
	make_unreadable_video(1);
	machine_run_ms(machine, 500);
	finger_press_pixel(machine, 20, 6, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 20, 6, 0);
	machine_finish(machine);
}

TEST(a_missing_plane_out_of_sight_holds_nothing_back)
{
	show(OVERLAY, 2, 0, 0xfc0000);
	show(OTHER_OVERLAY, 3, SIDE, 0);
	show(CURSOR, 4, 8, 0);
	card.buffers[1].fourcc = card.buffers[3].fourcc = card.buffers[4].fourcc = DRM_FORMAT_C8;
	assert_int_equal(shown_at(9, 9), 0xfc0000);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	card.planes[OTHER_OVERLAY][CRTC_X] = card.planes[OTHER_OVERLAY][ALPHA] = 0;
	assert_int_equal(shown_at(9, 9), 0xfc0000);
	assert_int_equal(mirror.state, SOURCE_SHOWN);
}

TEST(an_unreadable_screen_with_only_a_cursor_is_refused)
{
	show(CURSOR, 2, 16, 0xfc0000);
	card.buffers[1].modifier = DRM_FORMAT_MOD_BROADCOM_UIF;
	expect_one_refusal("(HDMI-A-1) cannot be captured: its modifier is 0x0700000000000006");
	make_unreadable_video(1);
	expect_one_refusal("cannot be captured: it is video with the modifier 0x0700000000000004");
	make_buffer(1, 0x040404);
	assert_true(poll_source());
	assert_int_equal(card.master_drops, 1);
}

TEST(a_reused_id_is_a_new_buffer_and_few_old_ones_are_kept)
{
	assert_true(poll_source());

	size_t descriptors = count_descriptors();

	for (uint32_t colour = 0; colour < 0x100; colour += 4) {
		make_buffer(1, colour);
		card.vanishings = 2;
		assert_int_equal(shown_at(9, 9), colour);
	}
	assert_int_equal(count_descriptors(), descriptors + BUFFERS_SPARE);
}

TEST(a_buffer_that_shrinks_is_survived)
{
	sigbus_install_handler();
	show(CURSOR, 2, 16, 0xfc0000);
	assert_true(poll_source());
	assert_int_equal(ftruncate(card.buffers[2].fd, 0), 0);
	expect_one_refusal("went away while it was read");
	make_buffer(2, 0xfc);
	assert_int_equal(shown_at(20, 20), 0xfc);
}

TEST(a_busy_gpu_is_not_waited_for_and_does_not_freeze_the_picture)
{
	assert_true(poll_source());
	gpu_is_busy = true;
	card.syncs = 0;
	make_buffer(1, 0xfc);
	assert_int_equal(shown_at(0, 0), 0x040404);
	assert_true(poll_source());
	assert_int_equal(shown_at(0, 0), 0xfc);
	assert_int_equal(card.syncs, 0);
}

TEST(an_output_that_is_off_is_black_and_its_card_is_left_closed)
{
	card.output[ON_CRTC] = 0;
	text_copy(config.source.connector, CONFIG_NAME_SIZE, "hdmi-a");
	expect_one_refusal("video=HDMI-A-1:480x320M@60D");
	assert_int_equal(card.master_drops, 0);
	card.output[ON_CRTC] = CRTC_ID;
	assert_int_equal(shown_at(5, 5), 0x040404);

	card.output[ON_CRTC] = 0;
	for (int i = 0; i < 3; i++)
		assert_int_equal(shown_at(5, 5), 0);
	assert_int_equal(mirror.state, SOURCE_BLANKED);
	assert_int_equal(count_occurrences(test_log.text, "mirroring"), 1);
	assert_int_equal(card.master_drops, 1);
}

/* The card's last close would light the console again. */
TEST(a_blanked_console_is_told_and_its_card_stays_open)
{
	has_master = false;
	assert_true(poll_source());
	assert_int_equal(mirror.state, SOURCE_SHOWN);
	card.output[ACTIVE] = 0;
	for (int i = 0; i < 4; i++) {
		assert_int_equal(shown_at(5, 5), i < 2 ? 0x040404 : 0);
		assert_int_equal(mirror.state, SOURCE_BLANKED);
		card.planes[PRIMARY][ON_CRTC] = i < 1 ? CRTC_ID : 0;
	}
	assert_int_equal(card.master_drops, 1);
	card.output[ACTIVE] = 1;
	assert_true(poll_source());
	assert_int_equal(mirror.state, SOURCE_SHOWN);
}

TEST(the_card_is_opened_again_only_when_its_master_leaves)
{
	for (int i = 0; i < 12; i++) {
		has_master = i >= 3 && i < 6;
		assert_true(poll_source());
		assert_int_equal(card.master_drops, i < 6 ? 1 : 2);
	}
}

TEST(what_is_missing_is_named)
{
	permitted = false;
	expect_one_refusal("drm.conf");
	permitted = true;
	text_copy(config.source.device, CONFIG_PATH_SIZE, "card7");
	expect_one_refusal("choose among DSI-1 on /dev/dri/card9, HDMI-A-1");
	text_copy(config.source.device, CONFIG_PATH_SIZE, node);
	text_copy(os.held_card, sizeof(os.held_card), node);
	expect_one_refusal("bus.scanout");
	assert_int_equal(card.master_drops, 0);
	os.held_card[0] = '\0';
	card.lacks_atomic = true;
	expect_one_refusal("atomic mode setting");
	assert_int_equal(card.master_drops, 1);
	card.lacks_atomic = false;
	card.withholds_handles = true;
	test_log_init(&test_log);
	expect_one_refusal("CAP_SYS_ADMIN");
}

#define DRM_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		DRM_TEST(a_plain_screen_is_handed_on_as_its_mapping),
		DRM_TEST(planes_lie_in_the_order_of_their_zpos),
		DRM_TEST(the_picture_is_whole_after_a_time_without_composing),
		DRM_TEST(a_t_tiled_screen_is_untiled),
		DRM_TEST(nv12_in_one_buffer_shows_beneath_the_controls),
		DRM_TEST(yuv420_in_three_buffers_follows_its_colour_properties),
		DRM_TEST(unreadable_video_is_black_and_the_controls_work),
		DRM_TEST(touch_is_held_back_while_a_missing_plane_may_matter),
		DRM_TEST(no_tap_reaches_a_program_through_a_missing_plane),
		DRM_TEST(a_missing_plane_out_of_sight_holds_nothing_back),
		DRM_TEST(an_unreadable_screen_with_only_a_cursor_is_refused),
		DRM_TEST(a_reused_id_is_a_new_buffer_and_few_old_ones_are_kept),
		DRM_TEST(a_buffer_that_shrinks_is_survived),
		DRM_TEST(a_busy_gpu_is_not_waited_for_and_does_not_freeze_the_picture),
		DRM_TEST(an_output_that_is_off_is_black_and_its_card_is_left_closed),
		DRM_TEST(the_card_is_opened_again_only_when_its_master_leaves),
		DRM_TEST(a_blanked_console_is_told_and_its_card_stays_open),
		DRM_TEST(what_is_missing_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
