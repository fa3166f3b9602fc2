#include <wayland-server.h>

#include "tests/source/wayland/desk.h"
#include "tests/support/mirror_spy.h"

TEST(a_still_desktop_is_shown_and_then_followed_with_either_version)
{
	for (int version = 2; version <= 3; version++) {
		struct desk desk = desk_configure("");

		desk_start_compositor(&desk, "wayland-1", version);
		desk.compositor->damage = (struct span){ 0, 0 };
		desk.machine->config.source.cursor = version == 2;
		desk_expect_mirror(&desk);
		assert_int_equal(desk.compositor->with_cursor, version == 2);
		assert_contains(desk.machine->log.text, "mirroring HDMI-A-1 of ");
		assert_null(strstr(desk.machine->log.text, "compositor"));
		compositor_change_rows(desk.compositor, 7, 30);
		desk_expect_mirror(&desk);
		desk_finish(&desk);
	}
}

/* But for the question whether it is still on, which only a panel that follows blanking asks. */
TEST(a_still_desktop_costs_nothing)
{
	for (int follows = 0; follows < 2; follows++) {
		struct desk desk = desk_configure("");

		desk.machine->config.power.follow_blanking = follows;
		desk_start_compositor(&desk, "wayland-1", 3);
		desk_expect_mirror(&desk);

		uint64_t steps = desk.machine->steps;
		int captures = desk.compositor->captures, copies = desk.compositor->copies;

		desk_run_ms(&desk, 3600000);
		assert_int_equal(desk.machine->steps - steps, follows * 2 * 3600);
		assert_int_equal(desk.machine->next_ns == NEVER_NS, !follows);
		assert_int_equal(desk.compositor->captures - captures, follows * 3600);
		assert_int_equal(desk.compositor->copies, copies);
		desk_finish(&desk);
	}
}

/* The conversation goes on, and nobody takes a view. */
static void wake_only(struct desk *desk)
{
	for (desk_serve(desk); desk_is_woken(desk); desk_serve(desk))
		mirror_wake(spied_mirror(), machine_now_ns(desk->machine));
}

static void expect_changed_rows(struct desk *desk, int start, int end)
{
	struct source *source = spied_mirror()->source;
	struct source_view view;
	struct error error;

	wake_only(desk);
	assert_int_equal(source->ops->acquire(source, &view, &error), SOURCE_VIEW);
	source->ops->release(source);
	assert_int_equal(view.changed_rows.start, start);
	assert_int_equal(view.changed_rows.end, end);
}

TEST(damage_adds_up_over_skipped_frames)
{
	struct desk desk = desk_start("");

	compositor_change_rows(desk.compositor, 3, 25);
	expect_changed_rows(&desk, 3, 25);
	compositor_change_rows(desk.compositor, 40, 41);
	wake_only(&desk);
	compositor_change_rows(desk.compositor, 30, 32);
	expect_changed_rows(&desk, 30, 41);
	desk.compositor->damage = (struct span){ 60, 100 };
	expect_changed_rows(&desk, 60, DESK_HEIGHT);
	desk_finish(&desk);
}

TEST(a_view_stays_as_it_is_until_its_release)
{
	struct desk desk = desk_start("");
	struct source *source = spied_mirror()->source;
	static uint32_t before[DESK_WIDTH * DESK_HEIGHT];
	struct source_view view;
	struct error error;

	compositor_change_rows(desk.compositor, 0, 1);
	wake_only(&desk);
	assert_int_equal(source->ops->acquire(source, &view, &error), SOURCE_VIEW);
	memcpy(before, view.pixels, sizeof(before));
	for (int i = 0; i < 3; i++) {
		compositor_change_rows(desk.compositor, 0, DESK_HEIGHT);
		wake_only(&desk);
	}
	assert_memory_equal(view.pixels, before, sizeof(before));
	source->ops->release(source);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(copying_stops_while_the_panel_sleeps)
{
	struct desk desk = desk_start("");

	engine_set_asleep(desk.machine->engine, true);
	desk.machine->next_ns = 0;
	desk_run_ms(&desk, 1000);
	desk.compositor->copies = 0;
	for (int y = 0; y < 40; y++) {
		compositor_change_rows(desk.compositor, y, y + 1);
		desk_run_ms(&desk, 20);
	}
	assert_int_equal(desk.compositor->copies, 8);
	engine_set_asleep(desk.machine->engine, false);
	desk.machine->next_ns = 0;
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(inverted_frames_and_padded_rows_come_out_upright)
{
	struct desk desk = desk_configure("");

	desk_start_compositor(&desk, "wayland-1", 3);
	compositor_set_mode(desk.compositor, 300, 21);
	desk.compositor->y_invert = true;
	desk.compositor->padding_bytes = 12;
	desk_expect_mirror(&desk);
	compositor_change_rows(desk.compositor, 2, 5);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

/* From a name such as "XRGB2101010". */
static struct pixel_format parse_format(const char *name)
{
	struct pixel_format format = { 0 };
	int channels = (int)strcspn(name, "0123456789"), bits = 0;
	const char *end = name + strlen(name);

	for (int i = channels - 1; i >= 0; i--) {
		bool is_ten = end[-1] == '0';
		struct channel channel = { (uint8_t)bits, (uint8_t)(is_ten ? 10 : end[-1] - '0') };

		end -= 1 + is_ten;
		bits += channel.length;
		format.red = name[i] == 'R' ? channel : format.red;
		format.green = name[i] == 'G' ? channel : format.green;
		format.blue = name[i] == 'B' ? channel : format.blue;
	}
	format.bytes = (uint8_t)(bits / 8);
	return format;
}

/* clang-format off */
#define FORMAT(name) { #name, WL_SHM_FORMAT_##name }
#define FAMILY(high, low) \
	FORMAT(XRGB##high), FORMAT(ARGB##high), FORMAT(XBGR##high), FORMAT(ABGR##high), \
	FORMAT(RGBX##low), FORMAT(RGBA##low), FORMAT(BGRX##low), FORMAT(BGRA##low)
/* clang-format on */

TEST(every_rgb_format_is_read)
{
	static const struct {
		const char *name;
		uint32_t code;
	} formats[] = { FAMILY(8888, 8888), FAMILY(2101010, 1010102), FAMILY(1555, 5551),
			FAMILY(4444, 4444), FORMAT(RGB888),	      FORMAT(BGR888),
			FORMAT(RGB565),	    FORMAT(BGR565),	      FORMAT(RGB332),
			FORMAT(BGR233) };
	struct desk desk = desk_start("");
	struct compositor *compositor = desk.compositor;

	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
		/* The frame that waits was promised the last format. */
		compositor_set_mode(compositor, 16 + (int)i % 2 * 2, 4);
		for (int at = 0; at < compositor->canvas.width * 4; at++)
			compositor->canvas.pixels[at] =
				(compositor->canvas.pixels[at] & 0x010101) * 0xff;
		compositor->shm_format = formats[i].code;
		compositor->format = parse_format(formats[i].name);
		wl_display_add_shm_format(compositor->display, formats[i].code);
		desk_expect_mirror(&desk);
		require(pixel_format_equal(&spied_mirror()->frame.format, &compositor->format),
			"%s is misread", formats[i].name);
	}
	desk_finish(&desk);
}

TEST(a_mode_change_is_followed_without_complaint)
{
	struct desk desk = desk_start("");

	compositor_set_mode(desk.compositor, 100, 30);
	desk.compositor->damage = (struct span){ 0, 0 };
	desk_expect_mirror(&desk);
	assert_contains(desk.machine->log.text, "100x30 xrgb8888");
	assert_null(strstr(desk.machine->log.text, "will not copy"));
	desk_finish(&desk);
}

TEST(a_mode_that_the_crop_misses_is_reported_though_no_frame_follows)
{
	struct desk desk = desk_start("source = { crop = { y = 40; width = 20; height = 20; }; };");

	compositor_set_mode(desk.compositor, 30, 30);
	desk_expect_fault(&desk, "source.crop");
	desk_finish(&desk);
}

TEST(layouts_that_cannot_be_read_are_refused_by_name)
{
	struct desk desk = desk_start("");

	compositor_set_mode(desk.compositor, SOURCE_SIDE_MAX + 1, 1);
	desk_expect_fault(&desk, "its mode is 8193x1; choose one of at most 8192x8192");
	compositor_set_mode(desk.compositor, 10, 10);
	desk.compositor->padding_bytes = -1;
	desk_expect_fault(&desk, "rows of 39 bytes for 10 pixels");
	desk.compositor->padding_bytes = 0;
	desk.compositor->shm_format = WL_SHM_FORMAT_NV12;
	desk_expect_fault(&desk, "its pixel format NV12 is not RGB");
	desk.compositor->shm_format = WL_SHM_FORMAT_XRGB8888;
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(failing_copies_are_retried_slowly)
{
	struct desk desk = desk_start("");

	desk.compositor->fails = true;
	desk_expect_fault(&desk, "will not copy it; switch the output on");
	desk.compositor->captures = 0;
	desk_run_ms(&desk, 10000);
	assert_in_range(desk.compositor->captures, 30, 41);
	desk.compositor->fails = false;
	compositor_change_rows(desk.compositor, 0, 9);
	desk_expect_mirror(&desk);

	int copies = desk.compositor->copies;

	desk.compositor->captures = 0;
	desk_run_ms(&desk, 10000);
	assert_int_equal(desk.compositor->captures, 10); /* whether it is still on */
	assert_int_equal(desk.compositor->copies, copies);
	desk_finish(&desk);
}

TEST(a_source_more_than_twice_as_wide_as_it_is_shown_gets_one_warning)
{
	static const int widths[] = { 480, 1024, 800 };
	struct desk desk = desk_configure("");

	desk.machine->config.source.fit = FIT_CONTAIN;
	desk_start_compositor(&desk, "wayland-1", 3);
	for (size_t i = 0; i < ARRAY_LENGTH(widths); i++) {
		compositor_set_mode(desk.compositor, widths[i], 64);
		desk_run_ms(&desk, 1000);
		assert_int_equal(
			count_occurrences(desk.machine->log.text, "give it a mode of 240x320"),
			i > 0);
	}
	desk_finish(&desk);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_still_desktop_is_shown_and_then_followed_with_either_version),
		cmocka_unit_test(a_still_desktop_costs_nothing),
		cmocka_unit_test(damage_adds_up_over_skipped_frames),
		cmocka_unit_test(a_view_stays_as_it_is_until_its_release),
		cmocka_unit_test(copying_stops_while_the_panel_sleeps),
		cmocka_unit_test(inverted_frames_and_padded_rows_come_out_upright),
		cmocka_unit_test(every_rgb_format_is_read),
		cmocka_unit_test(a_mode_change_is_followed_without_complaint),
		cmocka_unit_test(a_mode_that_the_crop_misses_is_reported_though_no_frame_follows),
		cmocka_unit_test(layouts_that_cannot_be_read_are_refused_by_name),
		cmocka_unit_test(failing_copies_are_retried_slowly),
		cmocka_unit_test(a_source_more_than_twice_as_wide_as_it_is_shown_gets_one_warning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
