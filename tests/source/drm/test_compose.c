#include <drm_fourcc.h>
#include <drm_mode.h>

#include "source/drm/compose.h"
#include "source/drm/tiling.h"
#include "tests/support/planes.h"
#include "tests/support/test.h"

enum { PITCH_BYTES = 384, ROWS = 96, BUFFERS = 3, WIDTH = 70, HEIGHT = 50 };

static uint32_t memory[BUFFERS][PITCH_BYTES * ROWS / 4];
static struct composer composer;
static struct screen_state screen;
static struct error error;
static uint64_t seed;

static int set_up(void **state)
{
	(void)state;
	seed = 1;
	for (int buffer = 0; buffer < BUFFERS; buffer++)
		for (size_t i = 0; i < ARRAY_LENGTH(memory[0]); i++)
			memory[buffer][i] = random_next(&seed);
	screen = (struct screen_state){ .width = WIDTH, .height = HEIGHT };
	composer_finish(&composer);
	return 0;
}

static struct plane *add_plane(uint32_t fourcc, uint64_t modifier, struct rect to)
{
	struct plane *plane = &screen.planes[screen.plane_count];

	*plane = (struct plane){ .pixels = (uint8_t *)memory[screen.plane_count++],
				 .pitch_bytes = PITCH_BYTES,
				 .from = { 0, 0, to.width, to.height },
				 .to = to,
				 .rotation = DRM_MODE_ROTATE_0,
				 .opacity = PLANE_OPAQUE };
	require(plane_set_layout(plane, fourcc, modifier, &error), "%s", error.text);
	return plane;
}

static struct span draw(void)
{
	require(composer_prepare(&composer, &screen, &error), "%s", error.text);
	return composer_draw(&composer);
}

static uint32_t drawn(int x, int y)
{
	return ((uint32_t *)composer.picture.bytes)[y * screen.width + x];
}

static void expect_screen(int tolerance)
{
	for (int i = 0; i < screen.width * screen.height; i++) {
		int x = i % screen.width, y = i / screen.width;
		uint32_t meant = screen_pixel(&screen, x, y);

		for (int shift = 0; shift < 24; shift += 8)
			require(abs((int)(meant >> shift & 0xff) -
				    (int)(drawn(x, y) >> shift & 0xff)) <= tolerance,
				"%d,%d is %06x, not %06x", x, y, drawn(x, y), meant);
	}
}

TEST(t_tiled_pixels_lie_where_the_layout_says)
{
	/* Three tiles a row. Each sum is tile + subtile + block + pixel. */
	static const struct {
		int x, y;
		uint32_t offset;
	} worked[] = {
		{ 0, 0, 0 },
		{ 1, 0, 4 },
		{ 0, 1, 16 },
		{ 4, 0, 64 },
		{ 0, 4, 256 },
		{ 0, 16, 1024 },
		{ 16, 16, 2048 },
		{ 16, 0, 3072 },
		{ 32, 0, 4096 },
		{ 0, 32, 5 * 4096 + 2048 },
		{ 0, 48, 5 * 4096 + 3072 },
		{ 16, 32, 5 * 4096 + 1024 },
		{ 80, 48, 3 * 4096 },
		{ 39, 41, 4 * 4096 + 2048 + 9 * 64 + 7 * 4 },
		{ 95, 95, 8 * 4096 + 2048 + 15 * 64 + 15 * 4 },
	};

	for (uint32_t i = 0; i < ARRAY_LENGTH(memory[0]); i++)
		memory[0][i] = 4 * i;
	screen.width = screen.height = 96;
	add_plane(DRM_FORMAT_XRGB8888, DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED,
		  (struct rect){ 0, 0, 96, 96 });
	draw();
	for (size_t i = 0; i < ARRAY_LENGTH(worked); i++)
		assert_int_equal(drawn(worked[i].x, worked[i].y), worked[i].offset);
	expect_screen(0);
}

TEST(every_format_has_its_channels_in_place)
{
	static const uint32_t cases[][4] = {
		/* The format, and its red, green and alpha. */
		{ DRM_FORMAT_ARGB8888, 0xff0000, 0xff00, 0xff000000 },
		{ DRM_FORMAT_ABGR8888, 0xff, 0xff00, 0xff000000 },
		{ DRM_FORMAT_RGBA8888, 0xff000000, 0xff0000, 0xff },
		{ DRM_FORMAT_BGRA8888, 0xff00, 0xff0000, 0xff },
		{ DRM_FORMAT_ARGB2101010, 0x3ff00000, 0xffc00, 0xc0000000 },
		{ DRM_FORMAT_ABGR2101010, 0x3ff, 0xffc00, 0xc0000000 },
		{ DRM_FORMAT_ARGB1555, 0x7c00, 0x3e0, 0x8000 },
		{ DRM_FORMAT_ARGB4444, 0xf00, 0xf0, 0xf000 },
		{ DRM_FORMAT_XRGB8888, 0xff0000, 0xff00 },
		{ DRM_FORMAT_XBGR8888, 0xff, 0xff00 },
		{ DRM_FORMAT_RGBX8888, 0xff000000, 0xff0000 },
		{ DRM_FORMAT_BGRX8888, 0xff00, 0xff0000 },
		{ DRM_FORMAT_XRGB2101010, 0x3ff00000, 0xffc00 },
		{ DRM_FORMAT_XBGR2101010, 0x3ff, 0xffc00 },
		{ DRM_FORMAT_XRGB1555, 0x7c00, 0x3e0 },
		{ DRM_FORMAT_XRGB4444, 0xf00, 0xf0 },
		{ DRM_FORMAT_RGB888, 0xff0000, 0xff00 },
		{ DRM_FORMAT_BGR888, 0xff, 0xff00 },
		{ DRM_FORMAT_RGB565, 0xf800, 0x7e0 },
		{ DRM_FORMAT_BGR565, 0x1f, 0x7e0 },
	};

	memory[0][0] = memory[0][PITCH_BYTES / 4] = 0x0000ff;
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		screen.plane_count = 0;
		add_plane(DRM_FORMAT_XRGB8888, 0, (struct rect){ 0, 0, 1, 2 });
		add_plane(cases[i][0], 0, (struct rect){ 0, 0, 1, 2 });
		memory[1][0] = cases[i][1] | cases[i][3];
		memory[1][PITCH_BYTES / 4] = cases[i][2];
		draw();
		assert_int_equal(drawn(0, 0), 0xff0000);
		assert_int_equal(drawn(0, 1), cases[i][3] ? 0x00ffff : 0x00ff00);
	}
}

TEST(each_blend_mode_follows_its_formula)
{
	/* 100, 50, 0 with an alpha of 0.4, over 0, 100, 200; and the same with the plane at 0.2. */
	static const struct {
		enum blend_mode blend;
		uint16_t opacity;
		uint32_t red, green, blue;
	} worked[] = {
		{ BLEND_PREMULTIPLIED, 0xffff, 100, 110, 120 },
		{ BLEND_COVERAGE, 0xffff, 40, 80, 120 },
		{ BLEND_NONE, 0xffff, 100, 50, 0 },
		{ BLEND_PREMULTIPLIED, 0x3333, 20, 102, 184 },
		{ BLEND_COVERAGE, 0x3333, 8, 96, 184 },
		{ BLEND_NONE, 0x3333, 20, 90, 160 },
	};

	memory[0][0] = 100 << 8 | 200;
	memory[1][0] = 102U << 24 | 100 << 16 | 50 << 8;
	add_plane(DRM_FORMAT_XRGB8888, 0, (struct rect){ 0, 0, 1, 1 });

	struct plane *over = add_plane(DRM_FORMAT_ARGB8888, 0, (struct rect){ 0, 0, 1, 1 });

	for (size_t i = 0; i < ARRAY_LENGTH(worked); i++) {
		over->blend = worked[i].blend;
		over->opacity = worked[i].opacity;
		draw();
		assert_int_equal(drawn(0, 0),
				 worked[i].red << 16 | worked[i].green << 8 | worked[i].blue);
	}
}

TEST(a_quarter_turn_is_anticlockwise)
{
	struct plane *plane = add_plane(DRM_FORMAT_XRGB8888, 0, (struct rect){ 0, 0, 2, 3 });

	plane->from = (struct rect){ 0, 0, 3, 2 };
	plane->rotation = DRM_MODE_ROTATE_90;
	memory[0][2] = 0x123456;
	draw();
	assert_int_equal(drawn(0, 0), 0x123456);
}

static void expect_rows(int start, int end)
{
	struct span rows = draw();

	assert_int_equal(rows.start, start);
	assert_int_equal(rows.end, end);
	expect_screen(0);
}

TEST(only_the_rows_that_changed_are_drawn_again)
{
	struct plane *desktop =
		add_plane(DRM_FORMAT_XRGB8888, 0, (struct rect){ 0, 0, WIDTH, HEIGHT });
	struct plane *cursor = add_plane(DRM_FORMAT_ARGB8888, 0, (struct rect){ -3, -2, 8, 8 });

	expect_rows(0, HEIGHT);
	expect_rows(0, 0);
	cursor->to.y = 4;
	expect_rows(0, 12);
	memcpy(memory[2], memory[0], sizeof(memory[0]));
	memory[2][40 * PITCH_BYTES / 4 + WIDTH - 1] ^= 1;
	desktop->pixels = (uint8_t *)memory[2];
	expect_rows(40, 41);
	screen.plane_count = 1;
	expect_rows(4, 12);
	composer_invalidate(&composer);
	expect_rows(0, HEIGHT);
	screen.plane_count = 0;
	expect_rows(0, HEIGHT);
}

static void add_random_plane(void)
{
	static const uint32_t formats[] = { DRM_FORMAT_XRGB8888,    DRM_FORMAT_ABGR8888,
					    DRM_FORMAT_RGB565,	    DRM_FORMAT_ARGB4444,
					    DRM_FORMAT_ARGB2101010, DRM_FORMAT_RGB888 };
	uint32_t fourcc = formats[random_next(&seed) % ARRAY_LENGTH(formats)];
	bool tiled = fourcc != DRM_FORMAT_RGB888 && random_between(&seed, 0, 1);
	struct rect to = { random_between(&seed, -30, WIDTH), random_between(&seed, -30, HEIGHT),
			   random_between(&seed, 1, 80), random_between(&seed, 1, 80) };
	struct plane *plane =
		add_plane(fourcc, tiled ? DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED : 0, to);

	if (random_between(&seed, 0, 1)) {
		plane->from.width = random_between(&seed, 1, 80);
		plane->from.height = random_between(&seed, 1, 80);
		plane->rotation = 1U << random_between(&seed, 0, 3) |
				  (random_next(&seed) & DRM_MODE_REFLECT_MASK);
	}
	plane->from.x =
		random_between(&seed, 0, PITCH_BYTES / plane->format.bytes - plane->from.width);
	plane->from.y = random_between(&seed, 0, ROWS - plane->from.height);
	plane->blend = (enum blend_mode)random_between(&seed, 0, 2);
	if (!random_between(&seed, 0, 3))
		plane->opacity = (uint16_t)random_next(&seed);
	assert_true(plane_fits(plane, sizeof(memory[0])));
}

TEST(any_run_of_changes_gives_what_a_controller_would_show)
{
	for (int round = 0; round < 400; round++) {
		screen.plane_count = random_between(&seed, 0, 2)
					     ? screen.plane_count
					     : random_between(&seed, 0, screen.plane_count);
		if (screen.plane_count < BUFFERS && random_between(&seed, 0, 1))
			add_random_plane();
		if (round % 50 == 49)
			screen.width = random_between(&seed, 40, 90);
		for (int i = 0; i < 20; i++)
			memory[i % BUFFERS][random_next(&seed) % ARRAY_LENGTH(memory[0])] =
				random_next(&seed);
		draw();
		expect_screen(2); /* we round after each plane, and the second opinion at the end */
	}
}

TEST(only_one_whole_linear_plane_is_plain)
{
	struct plane *plane =
		add_plane(DRM_FORMAT_ARGB8888, 0, (struct rect){ 0, 0, WIDTH, HEIGHT });
	struct plane unplain[] = { *plane, *plane, *plane, *plane, *plane, *plane };

	plane->from.x = plane->from.y = 5;
	assert_true(screen_is_plain(&screen));
	unplain[0].t_tiled = true;
	unplain[1].to.x = 1;
	unplain[2].from.width--;
	unplain[3].rotation = DRM_MODE_ROTATE_180;
	unplain[4].opacity--;
	unplain[5].blend = BLEND_COVERAGE;
	for (size_t i = 0; i < ARRAY_LENGTH(unplain); i++) {
		*plane = unplain[i];
		assert_false(screen_is_plain(&screen));
	}
}

TEST(a_plane_must_lie_within_its_buffer)
{
	struct plane *plane = add_plane(DRM_FORMAT_XRGB8888, 0, (struct rect){ 0, 0, 10, 33 });

	assert_true(plane_fits(plane, 32 * PITCH_BYTES + 40));
	assert_false(plane_fits(plane, 32 * PITCH_BYTES + 39));
	plane->t_tiled = true;
	assert_true(plane_fits(plane, 64 * PITCH_BYTES));
	assert_false(plane_fits(plane, 64 * PITCH_BYTES - 1));
	plane->pitch_bytes = PITCH_BYTES - TILE_WIDTH_BYTES / 2;
	assert_false(plane_fits(plane, UINT32_MAX));
	plane->t_tiled = false;
	plane->from.x = 71;
	assert_false(plane_fits(plane, UINT32_MAX));
	plane->from.x = 0;
	plane->to.x = INT32_MAX;
	assert_false(plane_fits(plane, UINT32_MAX));
}

TEST(other_layouts_are_refused_by_name)
{
	static const struct {
		uint32_t fourcc;
		uint64_t modifier;
		const char *name;
	} refused[] = {
		{ DRM_FORMAT_YUV410, 0, "format is YUV9," },
		{ DRM_FORMAT_NV12, DRM_FORMAT_MOD_BROADCOM_SAND128, "SAND" },
		{ DRM_FORMAT_C8, 0, "format is C8," },
		{ DRM_FORMAT_XRGB8888, DRM_FORMAT_MOD_BROADCOM_UIF,
		  "0x0700000000000006 (Broadcom UIF)" },
		{ DRM_FORMAT_XRGB8888, DRM_FORMAT_MOD_ARM_AFBC(1), "AFBC" },
		{ DRM_FORMAT_RGB888, DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED, "at 24 bits" },
		{ DRM_FORMAT_XRGB8888, UINT64_MAX, "(unknown)" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(refused); i++) {
		assert_false(plane_set_layout(screen.planes, refused[i].fourcc, refused[i].modifier,
					      &error));
		assert_contains(error.text, refused[i].name);
		assert_contains(error.text, refused[i].modifier ? "linear buffers" : "draw RGB");
	}
}

#define COMPOSE_TEST(name) cmocka_unit_test_setup(name, set_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		COMPOSE_TEST(t_tiled_pixels_lie_where_the_layout_says),
		COMPOSE_TEST(every_format_has_its_channels_in_place),
		COMPOSE_TEST(each_blend_mode_follows_its_formula),
		COMPOSE_TEST(a_quarter_turn_is_anticlockwise),
		COMPOSE_TEST(only_the_rows_that_changed_are_drawn_again),
		COMPOSE_TEST(any_run_of_changes_gives_what_a_controller_would_show),
		COMPOSE_TEST(only_one_whole_linear_plane_is_plain),
		COMPOSE_TEST(a_plane_must_lie_within_its_buffer),
		COMPOSE_TEST(other_layouts_are_refused_by_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
