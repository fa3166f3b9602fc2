/* The framebuffer is a plain file here, and the linker sends its ioctls to this test. */
#include <errno.h>
#include <linux/fb.h>
#include <unistd.h>

#include "base/text.h"
#include "engine/mirror.h"
#include "tests/support/test.h"

enum { SIDE = 8, STRIDE_BYTES = 50, MEMORY_BYTES = 2 * SIDE * STRIDE_BYTES };

static struct fb_var_screeninfo var;
static struct fb_fix_screeninfo fix;
static uint16_t palette_red;
static int ioctl_error;
static uint8_t memory[MEMORY_BYTES];

static struct test_log test_log;
static struct config config;
static struct mirror mirror;
static struct picture picture;
static uint64_t now_ns;

int fake_ioctl(int fd, unsigned long request, void *argument) __asm__("__wrap_ioctl");
int fake_ioctl(int fd, unsigned long request, void *argument)
{
	(void)fd;
	errno = ioctl_error;
	if (request == FBIOGET_VSCREENINFO)
		memcpy(argument, &var, sizeof(var));
	else if (request == FBIOGET_FSCREENINFO)
		memcpy(argument, &fix, sizeof(fix));
	else
		((struct fb_cmap *)argument)->red[7] = palette_red;
	return ioctl_error ? -1 : 0;
}

static void set_mode(uint32_t bits, uint32_t red_at, uint32_t green_at, uint32_t blue_at)
{
	uint32_t length = bits == 16 ? 5 : 8;

	var = (struct fb_var_screeninfo){ .xres = SIDE,
					  .yres = SIDE,
					  .xres_virtual = SIDE + 2,
					  .yres_virtual = 2 * SIDE,
					  .bits_per_pixel = bits,
					  .red = { red_at, length, 0 },
					  .green = { green_at, length + (bits == 16), 0 },
					  .blue = { blue_at, length, 0 } };
	fix = (struct fb_fix_screeninfo){ .id = "test fb",
					  .smem_len = MEMORY_BYTES,
					  .line_length = STRIDE_BYTES,
					  .visual = bits == 8 ? FB_VISUAL_PSEUDOCOLOR
							      : FB_VISUAL_TRUECOLOR };
	memset(memory, 0, sizeof(memory));
}

static void put(int x, int y, uint32_t pixel)
{
	size_t bytes = var.bits_per_pixel / 8;

	memcpy(memory + y * STRIDE_BYTES + (size_t)x * bytes, &pixel, bytes);
}

static bool poll_source(void)
{
	scratch_write("fb0", memory, sizeof(memory));
	now_ns += NS_PER_S;
	if (mirror_poll(&mirror, now_ns))
		mirror_render(&mirror, &picture, false);
	return mirror.has_picture;
}

static uint64_t tell_time(struct os *os)
{
	(void)os;
	return now_ns;
}

static const struct os_ops clock_ops = { .now_ns = tell_time };
static struct os test_clock = { .ops = &clock_ops };

static int set_up(void **state)
{
	struct error error;

	(void)state;
	config = (struct config){ .max_fps = 60, .panel = { .width = SIDE, .height = SIDE } };
	text_copy(config.source.device, CONFIG_PATH_SIZE, scratch_path("fb0"));
	test_log_init(&test_log);
	ioctl_error = 0;
	set_mode(32, 16, 8, 0);
	return !mirror_init(&mirror, &config, &test_clock, &test_log.log, &error) ||
	       !picture_init(&picture, SIDE, SIDE, 18, &error);
}

static int tear_down(void **state)
{
	(void)state;
	mirror_finish(&mirror);
	picture_finish(&picture);
	return 0;
}

TEST(red_is_red_in_every_layout_as_the_mode_changes)
{
	static const uint32_t modes[][4] = { { 16, 11, 5, 0 }, { 16, 0, 5, 11 }, { 24, 16, 8, 0 },
					     { 24, 0, 8, 16 }, { 32, 16, 8, 0 }, { 32, 0, 8, 16 },
					     { 32, 8, 24, 16 } };

	for (size_t i = 0; i < ARRAY_LENGTH(modes); i++) {
		set_mode(modes[i][0], modes[i][1], modes[i][2], modes[i][3]);
		put(3, 5, ((1U << var.red.length) - 1) << var.red.offset);
		put(4, 5, ((1U << var.green.length) - 1) << var.green.offset);
		assert_true(poll_source());
		assert_int_equal(picture_pixel(&picture, 2, 5), 0);
		assert_int_equal(picture_pixel(&picture, 3, 5), 0xfc0000);
		assert_int_equal(picture_pixel(&picture, 4, 5), 0x00fc00);
	}
	assert_int_equal(count_occurrences(test_log.text, "(test fb): 8x8"), ARRAY_LENGTH(modes));
}

TEST(a_change_of_palette_alone_is_seen)
{
	set_mode(8, 0, 0, 0);
	put(1, 1, 7);
	for (palette_red = 0x4000; palette_red; palette_red += 0x4000) {
		assert_true(poll_source());
		assert_int_equal(picture_pixel(&picture, 1, 1), (uint32_t)palette_red << 8);
	}
}

TEST(panning_and_wrapping_are_followed)
{
	put(2, SIDE, 0xff);
	put(2, 0, 0xff00);
	var.xoffset = 2;
	var.yoffset = SIDE;
	assert_true(poll_source());
	assert_int_equal(picture_pixel(&picture, 0, 0), 0xfc);
	var.yoffset = 2 * SIDE - 3;
	var.vmode = FB_VMODE_YWRAP;
	assert_true(poll_source());
	assert_int_equal(picture_pixel(&picture, 0, 0), 0);
	assert_int_equal(picture_pixel(&picture, 0, 3), 0xfc00);
}

TEST(a_mode_that_cannot_be_read_is_refused)
{
	var.yoffset = SIDE + 1;
	assert_false(poll_source());
	assert_contains(test_log.text, "lies outside its memory");
	set_mode(32, 16, 8, 0);
	var.xres = SOURCE_SIDE_MAX + 1;
	assert_false(poll_source());
	assert_contains(test_log.text, "at most 8192x8192");
	set_mode(1, 0, 0, 0);
	assert_false(poll_source());
	assert_contains(test_log.text, "fbset -depth 16");
}

TEST(a_device_that_goes_and_comes_back_gives_one_message)
{
	assert_true(poll_source());
	ioctl_error = ENODEV;
	assert_false(poll_source());
	assert_false(poll_source());
	unlink(config.source.device);
	assert_false(mirror_poll(&mirror, now_ns += NS_PER_S));
	assert_int_equal(count_occurrences(test_log.text, "video=HDMI-A-1:480x320M@60D"), 1);
	assert_contains(test_log.text, "sudo panelctl setup");
	ioctl_error = 0;
	set_mode(16, 11, 5, 0);
	put(0, 0, 0xffff);
	assert_true(poll_source());
	assert_int_equal(picture_pixel(&picture, 0, 0), 0xfcfcfc);
}

static bool poll_after_ms(uint64_t duration_ms)
{
	now_ns += duration_ms * NS_PER_MS - NS_PER_S;
	return poll_source();
}

TEST(a_pan_by_a_page_is_a_whole_frame_and_one_by_a_line_is_not)
{
	for (uint32_t step = SIDE; step >= SIDE - 1; step--) {
		for (uint32_t frame = 1; frame < 6; frame++) {
			var.yoffset = frame % 2 * step;
			put(0, (int)var.yoffset, frame << 4);
			assert_true(poll_after_ms(30));
			assert_int_equal(picture_pixel(&picture, 0, 0), frame << 4);
		}
		assert_int_equal(mirror.is_whole_frame, step == SIDE);
		mirror_check_flip(&mirror, now_ns);
		assert_int_equal(mirror_next_flip_check_ns(&mirror) != NEVER_NS, step == SIDE);
		var.yoffset = 0;
		assert_true(poll_source());
	}
}

#define FB_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		FB_TEST(red_is_red_in_every_layout_as_the_mode_changes),
		FB_TEST(a_change_of_palette_alone_is_seen),
		FB_TEST(panning_and_wrapping_are_followed),
		FB_TEST(a_pan_by_a_page_is_a_whole_frame_and_one_by_a_line_is_not),
		FB_TEST(a_mode_that_cannot_be_read_is_refused),
		FB_TEST(a_device_that_goes_and_comes_back_gives_one_message),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
