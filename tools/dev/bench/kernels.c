/* Our kernels against pixman, on the nearest job that it offers. */
#include <math.h>
#include <pixman.h>
#include <stdlib.h>

#include "frame/frame.h"
#include "tools/dev/bench/bench.h"
#include "tools/dev/common/synthetic_scenes.h"

enum { WIDTH = 480, HEIGHT = 320, PIXELS = WIDTH * HEIGHT, SHRINK = 4, RUNS = 15 };
enum job_kind { UNPACK, TURN, PACK, SCALE };

static const struct job {
	const char *name;
	enum job_kind kind;
	pixman_format_code_t from, to;
	const char *format;
} jobs[] = {
	{ "rgb565 to xrgb8888", UNPACK, PIXMAN_r5g6b5, PIXMAN_x8r8g8b8, "rgb565" },
	{ "rgb888 to xrgb8888", UNPACK, PIXMAN_r8g8b8, PIXMAN_x8r8g8b8, "rgb888" },
	{ "xbgr8888 to xrgb8888", UNPACK, PIXMAN_x8b8g8r8, PIXMAN_x8r8g8b8, "xbgr8888" },
	{ "turn by 90 degrees", TURN, PIXMAN_x8r8g8b8, PIXMAN_x8r8g8b8, NULL },
	{ "xrgb8888 to 16-bit wire", PACK, PIXMAN_x8r8g8b8, PIXMAN_r5g6b5, NULL },
	{ "xrgb8888 to 18-bit wire", PACK, PIXMAN_x8r8g8b8, PIXMAN_b8g8r8, NULL },
	{ "average 4x4 pixels", SCALE, PIXMAN_x8r8g8b8, PIXMAN_x8r8g8b8, NULL },
};

struct buffers {
	uint32_t *from, *to;
	struct frame frame;
	struct picture picture;
};

static void run_ours(const struct job *job, struct buffers *buffers)
{
	const struct kernels *kernels = buffers->frame.kernels;

	if (job->kind == UNPACK) {
		kernels->unpack(buffers->to, (uint8_t *)buffers->from, PIXELS,
				pixel_format_find(job->format));
	} else if (job->kind == TURN) {
		for (int y = 0; y < HEIGHT; y += STRIP_ROWS)
			kernels->transpose(buffers->to + HEIGHT - STRIP_ROWS - y, HEIGHT,
					   buffers->from + (y + STRIP_ROWS - 1) * WIDTH, -WIDTH,
					   WIDTH, STRIP_ROWS, 0xfcfcfc);
	} else if (job->kind == PACK) {
		(job->to == PIXMAN_r5g6b5 ? kernels->pack565 : kernels->pack666)(
			(uint8_t *)buffers->to, buffers->from, WIDTH, WIDTH, HEIGHT);
	} else {
		frame_invalidate(&buffers->frame);
		frame_render(&buffers->frame, &buffers->picture);
	}
}

static pixman_image_t *wrap(pixman_format_code_t format, int width, int height, uint32_t *pixels)
{
	return pixman_image_create_bits(format, width, height, pixels,
					width * (int)PIXMAN_FORMAT_BPP(format) / 8);
}

static void transform(const struct job *job, pixman_image_t *from)
{
	const pixman_fixed_t one = pixman_fixed_1, shrink = SHRINK * one;
	pixman_transform_t turn = { { { 0, one, 0 }, { -one, 0, HEIGHT * one }, { 0, 0, one } } };
	pixman_transform_t scale = { { { shrink, 0, 0 }, { 0, shrink, 0 }, { 0, 0, one } } };
	int count;

	if (job->kind == TURN)
		pixman_image_set_transform(from, &turn);
	if (job->kind != SCALE)
		return;

	pixman_fixed_t *box = pixman_filter_create_separable_convolution(
		&count, shrink, shrink, PIXMAN_KERNEL_IMPULSE, PIXMAN_KERNEL_IMPULSE,
		PIXMAN_KERNEL_BOX, PIXMAN_KERNEL_BOX, 0, 0);

	pixman_image_set_transform(from, &scale);
	pixman_image_set_filter(from, PIXMAN_FILTER_SEPARABLE_CONVOLUTION, box, count);
	free(box);
}

static void race(const struct job *job, struct buffers *buffers)
{
	int factor = job->kind == SCALE ? SHRINK : 1;
	int width = job->kind == TURN ? HEIGHT : WIDTH, height = PIXELS / width;
	pixman_image_t *from = wrap(job->from, WIDTH * factor, HEIGHT * factor, buffers->from);
	pixman_image_t *to = wrap(job->to, width, height, buffers->to);
	double ours_ns = INFINITY, theirs_ns = INFINITY;

	transform(job, from);
	for (int run = 0; run < RUNS; run++) {
		double start_ns = bench_now_ns();

		run_ours(job, buffers);

		double middle_ns = bench_now_ns();

		pixman_image_composite32(PIXMAN_OP_SRC, from, NULL, to, 0, 0, 0, 0, 0, 0, width,
					 height);
		ours_ns = fmin(ours_ns, middle_ns - start_ns);
		theirs_ns = fmin(theirs_ns, bench_now_ns() - middle_ns);
	}
	printf("%-26s %8.1f\n", job->name, theirs_ns / ours_ns);
	pixman_image_unref(from);
	pixman_image_unref(to);
}

bool bench_kernels(struct error *error)
{
	struct buffers buffers = { .from = pixels_allocate(
					   sizeof(uint32_t) * PIXELS * SHRINK * SHRINK, error),
				   .to = pixels_allocate(sizeof(uint32_t) * PIXELS, error) };
	struct source_view view = { .pixels = (uint8_t *)buffers.from,
				    .width = WIDTH * SHRINK,
				    .height = HEIGHT * SHRINK,
				    .stride_bytes = sizeof(uint32_t) * WIDTH * SHRINK,
				    .format = named_pixel_formats[0].format };
	bool ready = buffers.from && buffers.to &&
		     picture_init(&buffers.picture, WIDTH, HEIGHT, 18, error);

	frame_init(&buffers.frame,
		   &(struct placement){ .panel_width = WIDTH, .panel_height = HEIGHT });
	if (ready) {
		synthetic_noise(&(struct canvas){ buffers.from, view.width, view.height }, 0);
		ready = frame_capture(&buffers.frame, &view, error);
	}
	if (ready) {
		printf("\nKernels: the time of pixman %s over ours (%s), for 480x320 pixels\n",
		       pixman_version_string(), buffers.frame.kernels->name);
		for (size_t i = 0; i < ARRAY_LENGTH(jobs); i++)
			race(&jobs[i], &buffers);
	}
	frame_finish(&buffers.frame);
	picture_finish(&buffers.picture);
	free(buffers.from);
	free(buffers.to);
	return ready;
}
