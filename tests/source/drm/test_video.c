/* A YUV plane must compose as an RGB plane would that held the same picture. */
#include <drm_fourcc.h>
#include <drm_mode.h>
#include <math.h>

#include "source/drm/compose.h"
#include "tests/support/planes.h"
#include "tests/support/test.h"

enum { COLUMNS = 91, ROWS = 67, WIDTH = 50, HEIGHT = 40 };

/* For each part, what its bytes hold, as drm_fourcc.h has it; "." is a low byte. */
static const struct format {
	uint32_t fourcc;
	int chroma_columns, chroma_rows; /* that share a sample */
	const char *parts[YUV_PARTS_MAX];
} formats[] = {
	{ DRM_FORMAT_NV12, 2, 2, { "Y", "UV" } },
	{ DRM_FORMAT_NV21, 2, 2, { "Y", "VU" } },
	{ DRM_FORMAT_NV16, 2, 1, { "Y", "UV" } },
	{ DRM_FORMAT_NV61, 2, 1, { "Y", "VU" } },
	{ DRM_FORMAT_NV24, 1, 1, { "Y", "UV" } },
	{ DRM_FORMAT_NV42, 1, 1, { "Y", "VU" } },
	{ DRM_FORMAT_YUV420, 2, 2, { "Y", "U", "V" } },
	{ DRM_FORMAT_YVU420, 2, 2, { "Y", "V", "U" } },
	{ DRM_FORMAT_YUV422, 2, 1, { "Y", "U", "V" } },
	{ DRM_FORMAT_YVU422, 2, 1, { "Y", "V", "U" } },
	{ DRM_FORMAT_YUV444, 1, 1, { "Y", "U", "V" } },
	{ DRM_FORMAT_YVU444, 1, 1, { "Y", "V", "U" } },
	{ DRM_FORMAT_YUYV, 2, 1, { "YUYV" } },
	{ DRM_FORMAT_YVYU, 2, 1, { "YVYU" } },
	{ DRM_FORMAT_UYVY, 2, 1, { "UYVY" } },
	{ DRM_FORMAT_VYUY, 2, 1, { "VYUY" } },
	{ DRM_FORMAT_P010, 2, 2, { ".Y", ".U.V" } },
};

static const struct format *format;
static uint8_t *parts[YUV_PARTS_MAX]; /* with no byte to spare, for the sanitizer */
static size_t pitches[YUV_PARTS_MAX], sizes[YUV_PARTS_MAX];
static struct screen_state screen;
static struct plane *const video = &screen.planes[0];
static struct composer composer;
static struct error error;
static uint64_t seed = 1;

static void make_video(const struct format *chosen)
{
	format = chosen;
	for (int i = 0; i < YUV_PARTS_MAX && format->parts[i]; i++) {
		bool has_chroma = strpbrk(format->parts[i], "UV");
		size_t row_bytes =
			strlen(format->parts[i]) *
			(size_t)divide_up(COLUMNS, has_chroma ? format->chroma_columns : 1);

		pitches[i] = row_bytes + (size_t)random_between(&seed, 0, 9);
		sizes[i] = pitches[i] *
				   (size_t)(divide_up(ROWS, has_chroma ? format->chroma_rows : 1) -
					    1) +
			   row_bytes;
		free(parts[i]);
		parts[i] = malloc(sizes[i]);
		require(parts[i], "no memory");
		for (size_t j = 0; j < sizes[i]; j++)
			parts[i][j] = (uint8_t)random_next(&seed);
	}
	screen = (struct screen_state){ .width = WIDTH, .height = HEIGHT, .plane_count = 1 };
	*video = (struct plane){ .pixels = parts[0],
				 .pitch_bytes = pitches[0],
				 .later_parts = { { parts[1], pitches[1] },
						  { parts[2], pitches[2] } },
				 .from = { 0, 0, COLUMNS, ROWS },
				 .to = { 0, 0, WIDTH, HEIGHT },
				 .rotation = DRM_MODE_ROTATE_0,
				 .opacity = PLANE_OPAQUE };
	require(plane_set_layout(video, format->fourcc, 0, &error), "%s", error.text);
}

static uint8_t *sample(char letter, int x, int y)
{
	int part = 0;

	while (!strchr(format->parts[part], letter))
		part++;

	const char *bytes = format->parts[part];
	bool has_chroma = strpbrk(bytes, "UV");
	const char *place = x % 2 ? strrchr(bytes, letter) : strchr(bytes, letter);

	return parts[part] + (size_t)(has_chroma ? y / format->chroma_rows : y) * pitches[part] +
	       (size_t)(has_chroma ? x / format->chroma_columns : x) * strlen(bytes) +
	       (place - bytes);
}

static uint32_t level(double share)
{
	return (uint32_t)lround(255 * fmin(1, fmax(0, share)));
}

static uint32_t colour_at(int x, int y)
{
	static const double shares[][2] = { { 0.299, 0.114 },
					    { 0.2126, 0.0722 },
					    { 0.2627, 0.0593 } };
	double of_red = shares[video->encoding][0], of_blue = shares[video->encoding][1];
	double luma =
		video->full_range ? *sample('Y', x, y) / 255.0 : (*sample('Y', x, y) - 16) / 219.0;
	double reach = video->full_range ? 127.5 : 112;
	double red = luma + (*sample('V', x, y) - 128) / reach * (1 - of_red);
	double blue = luma + (*sample('U', x, y) - 128) / reach * (1 - of_blue);
	double green = (luma - of_red * red - of_blue * blue) / (1 - of_red - of_blue);

	return level(red) << 16 | level(green) << 8 | level(blue);
}

static struct span draw_and_compare(void)
{
	static uint32_t converted[ROWS * COLUMNS];
	struct screen_state twin = screen;

	for (int i = 0; i < ROWS * COLUMNS; i++)
		converted[i] = colour_at(i % COLUMNS, i / COLUMNS);
	assert_true(plane_set_layout(twin.planes, DRM_FORMAT_XRGB8888, 0, &error));
	twin.planes[0].pixels = (const uint8_t *)converted;
	twin.planes[0].pitch_bytes = COLUMNS * sizeof(uint32_t);
	require(composer_prepare(&composer, &screen, &error), "%s", error.text);

	struct span rows = composer_draw(&composer);

	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		uint32_t meant = screen_pixel(&twin, i % WIDTH, i / WIDTH);
		uint32_t drawn = ((uint32_t *)composer.picture.bytes)[i];

		for (int shift = 0; shift < 24; shift += 8)
			require(abs((int)(meant >> shift & 0xff) - (int)(drawn >> shift & 0xff)) <=
					2,
				"%.4s: %d,%d is %06x, not %06x", (const char *)&format->fourcc,
				i % WIDTH, i / WIDTH, drawn, meant);
	}
	return rows;
}

static void change_something(void)
{
	switch (random_between(&seed, 0, 5)) {
	case 0:
		video->to =
			(struct rect){ random_between(&seed, -20, 30),
				       random_between(&seed, -20, 30), random_between(&seed, 1, 99),
				       random_between(&seed, 1, 99) };
		video->rotation = 1U << random_between(&seed, 0, 3) |
				  (random_next(&seed) & DRM_MODE_REFLECT_MASK);
		break;
	case 1:
		video->from = (struct rect){ 0, 0, random_between(&seed, 1, COLUMNS),
					     random_between(&seed, 1, ROWS) };
		break;
	case 2:
		video->from.x = random_between(&seed, 0, min_int(3, COLUMNS - video->from.width));
		video->from.y = random_between(&seed, 0, min_int(3, ROWS - video->from.height));
		break;
	case 3:
		video->encoding = (enum yuv_encoding)random_between(&seed, 0, 2);
		video->full_range = random_between(&seed, 0, 1);
		video->opacity = random_between(&seed, 0, 3) ? PLANE_OPAQUE : 0x8080;
		break;
	default:
		for (int i = 0; i < 12; i++)
			*sample("YUV"[i % 3], random_between(&seed, 0, COLUMNS - 1),
				random_between(&seed, 0, ROWS - 1)) ^= 0x80;
	}
}

TEST(every_format_follows_any_run_of_changes)
{
	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
		make_video(&formats[i]);
		for (int round = 0; round < 40; round++) {
			draw_and_compare();
			change_something();
		}
	}
}

TEST(every_part_must_lie_within_its_buffer)
{
	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
		make_video(&formats[i]);
		for (int part = 0; part < plane_part_count(video); part++) {
			assert_true(plane_part_fits(video, part, sizes[part]));
			assert_false(plane_part_fits(video, part, sizes[part] - 1));
		}
	}
}

TEST(only_rows_that_are_shown_and_have_changed_are_drawn_again)
{
	make_video(&formats[0]);
	video->from.height = 60;
	video->to.height = 20; /* rows 1, 4, 7 and so on */
	draw_and_compare();
	*sample('Y', 0, 3) ^= 0x80;
	assert_true(span_is_empty(draw_and_compare()));
	*sample('V', 0, 7) ^= 0x80;

	struct span rows = draw_and_compare();

	assert_int_equal(rows.start, 2);
	assert_int_equal(rows.end, 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_format_follows_any_run_of_changes),
		cmocka_unit_test(every_part_must_lie_within_its_buffer),
		cmocka_unit_test(only_rows_that_are_shown_and_have_changed_are_drawn_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
