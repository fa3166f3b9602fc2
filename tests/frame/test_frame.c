#include <unistd.h>

#include "base/text.h"
#include "frame/frame.h"
#include "source/sigbus.h"
#include "tests/support/screen.h"
#include "tests/support/test.h"

struct fixture {
	struct screen screen;
	struct source_view view;
	struct frame frame;
	struct picture picture;
	struct error error;
};

static void open_fixture(struct fixture *fixture, int width, int height)
{
	struct source_config source = { .width = width,
					.height = height,
					.stride_bytes = 4 * width,
					.format = *pixel_format_find("xrgb8888") };

	text_copy(source.device, sizeof(source.device), scratch_path("screen"));
	screen_open(&fixture->screen, &source);
	fixture->view = (struct source_view){ .pixels = fixture->screen.mapped,
					      .width = width,
					      .height = height,
					      .stride_bytes = (size_t)source.stride_bytes,
					      .format = source.format };
	frame_init(&fixture->frame, &(struct placement){ .panel_width = 320, .panel_height = 480 });
	assert_true(picture_init(&fixture->picture, 320, 480, 18, &fixture->error));
}

static void close_fixture(struct fixture *fixture)
{
	screen_close(&fixture->screen);
	frame_finish(&fixture->frame);
	picture_finish(&fixture->picture);
}

static void update(struct fixture *fixture)
{
	screen_flush(&fixture->screen);
	assert_true(frame_capture(&fixture->frame, &fixture->view, &fixture->error));
	frame_render(&fixture->frame, &fixture->picture);
}

TEST(scaling_redoes_only_the_part_that_changed)
{
	struct fixture fixture;
	int redrawn = 0;

	open_fixture(&fixture, 800, 1200);
	update(&fixture);
	for (int i = 0; i < 320 * 480; i++)
		((uint32_t *)fixture.picture.pixels)[i] = 1; /* no render gives this */
	canvas_fill(&fixture.screen.canvas, (struct rect){ 400, 600, 8, 16 }, 0xffffff);
	update(&fixture);
	for (int i = 0; i < 320 * 480; i++)
		redrawn += ((uint32_t *)fixture.picture.pixels)[i] != 1;
	assert_in_range(redrawn, 4 * 7, 32 * 32);
	assert_int_equal(picture_pixel(&fixture.picture, 161, 242), 0xfcfcfc);
	close_fixture(&fixture);
}

TEST(a_file_cut_short_while_it_is_read_is_an_error_and_not_a_crash)
{
	struct fixture fixture;

	open_fixture(&fixture, 320, 480);
	update(&fixture);
	sigbus_install_handler();
	assert_int_equal(truncate(fixture.screen.source.device, 4096), 0);
	for (int again = 0; again < 2; again++) {
		assert_false(frame_capture(&fixture.frame, &fixture.view, &fixture.error));
		assert_contains(fixture.error.text, "went away");
	}
	assert_int_equal(truncate(fixture.screen.source.device, (off_t)fixture.screen.size), 0);
	canvas_clear(&fixture.screen.canvas, 0x808080);
	update(&fixture);
	assert_int_equal(picture_pixel(&fixture.picture, 319, 479), 0x808080);
	close_fixture(&fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(scaling_redoes_only_the_part_that_changed),
		cmocka_unit_test(a_file_cut_short_while_it_is_read_is_an_error_and_not_a_crash),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
