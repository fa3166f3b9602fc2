/* Takes frames from capture to packed bytes, and does nothing else, for an emulator to count. */
#include <stdio.h>
#include <stdlib.h>

#include "frame/frame.h"
#include "output/damage/damage.h"
#include "output/damage/pack.h"
#include "tools/dev/bench/counted/stages.h"

struct pipeline {
	struct counted_job job;
	struct source_view view;
	struct frame frame;
	struct picture picture;
	struct damage *damage;
	struct address address;
	uint8_t *screen, *staged;
};

/* The counter finds this name in the emulator's trace. */
__attribute__((noinline)) static void end_stage(void)
{
	__asm__ volatile("" : : : "memory");
}

static bool open_pipeline(struct pipeline *pipeline, struct error *error)
{
	const struct counted_job *job = &pipeline->job;
	const struct pixel_format *format = pixel_format_find(job->format);
	int width = job->rotation % 180 ? job->height : job->width;
	int height = job->rotation % 180 ? job->width : job->height;

	pipeline->screen = pixels_allocate((size_t)(width * height * format->bytes), error);
	pipeline->staged = pixels_allocate((size_t)(job->chunk_bytes + 3 * width), error);
	pipeline->damage = damage_create(width, height, error);
	pipeline->address = ADDRESS_UNKNOWN;
	pipeline->view = (struct source_view){ .pixels = pipeline->screen,
					       .width = job->width,
					       .height = job->height,
					       .stride_bytes = (size_t)(job->width * format->bytes),
					       .format = *format };
	frame_init(&pipeline->frame, &(struct placement){ .panel_width = width,
							  .panel_height = height,
							  .rotation = job->rotation });
	if (!pipeline->screen || !pipeline->staged || !pipeline->damage)
		return false;
	pipeline->damage->may_scroll = true;
	pipeline->damage->planner.costs = job->costs;
	pipeline->damage->round_limits = job->round_limits;
	return picture_init(&pipeline->picture, width, height, job->pixel_bits, error);
}

static void pack_windows(struct pipeline *pipeline)
{
	const struct damage *damage = pipeline->damage;
	int pixel_bytes = pipeline->job.pixel_bits == 16 ? 2 : 3;

	for (int i = 0; i < damage->plan.count; i++) {
		struct rect area = damage->plan.windows[i].area;
		int rows = divide_up(pipeline->job.chunk_bytes, area.width * pixel_bytes);

		address_move(&pipeline->address, area, damage->shadow.width);
		for (int y = 0; y < area.height; y += rows)
			pack_area(damage->planner.kernels, pipeline->staged, &damage->shadow,
				  (struct rect){ area.x, area.y + y, area.width,
						 min_int(rows, area.height - y) },
				  8 * pixel_bytes);
	}
}

/* Of the whole picture against the frame before, which is the most that a round measures. */
static void measure_error(const struct pipeline *pipeline, const struct picture *before)
{
	const struct picture *picture = &pipeline->picture;
	const struct kernels *kernels = pipeline->damage->planner.kernels;
	uint32_t errors[MEMORY_SIDE_MAX / ERROR_RUN_PIXELS] = { 0 };
	int runs = picture->stride / ERROR_RUN_PIXELS;

	for (int y = 0; y < picture->height; y++)
		if (picture_is_narrow(picture))
			kernels->visible_error_narrow(errors, picture_at(picture, 0, y),
						      picture_at(before, 0, y), runs);
		else
			kernels->visible_error(errors, picture_at(picture, 0, y),
					       picture_at(before, 0, y), runs);
}

static bool run_frame(struct pipeline *pipeline, struct error *error)
{
	const struct source_view *view = &pipeline->view;

	if (fread(pipeline->screen, view->stride_bytes * (size_t)view->height, 1, stdin) != 1)
		return FAIL(error, 0, "a frame is missing from the input");
	end_stage();
	if (!frame_capture(&pipeline->frame, view, error))
		return false;
	end_stage();
	frame_render(&pipeline->frame, &pipeline->picture);
	end_stage();
	measure_error(pipeline, &pipeline->damage->shadow);
	end_stage();
	damage_plan(pipeline->damage, &pipeline->picture, pipeline->address);
	end_stage();
	damage_commit(pipeline->damage, &pipeline->picture);
	pack_windows(pipeline);
	end_stage();
	if (!frame_capture(&pipeline->frame, view, error))
		return false;
	end_stage();
	return true;
}

int main(void)
{
	static struct pipeline pipeline;
	struct error error;
	bool well = (fread(&pipeline.job, sizeof(pipeline.job), 1, stdin) == 1 ||
		     FAIL(&error, 0, "there is no job on the input; `make bench` runs this")) &&
		    open_pipeline(&pipeline, &error);

	for (int frame = 0; well && frame < pipeline.job.frames; frame++)
		well = run_frame(&pipeline, &error);
	if (!well)
		fprintf(stderr, "paneld-counted: %s\n", error.text);
	return well ? EXIT_SUCCESS : EXIT_FAILURE;
}
