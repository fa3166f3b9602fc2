#include <stdlib.h>
#include <string.h>

#include "frame/frame.h"
#include "source/sigbus.h"

void frame_init(struct frame *frame, const struct placement *placement)
{
	*frame = (struct frame){ .kernels = best_kernels(), .placement = *placement };
}

void frame_finish(struct frame *frame)
{
	free(frame->copy);
	free(frame->changed_bytes);
	free(frame->unpacked);
	free(frame->blended);
	free(frame->strip);
	scale_axis_finish(&frame->columns);
	scale_axis_finish(&frame->rows);
	*frame = (struct frame){ .kernels = frame->kernels,
				 .yield_hook = frame->yield_hook,
				 .placement = frame->placement };
}

void frame_invalidate(struct frame *frame)
{
	frame->redraw_all = frame->changed = true;
}

bool frame_is_new_mode(const struct frame *frame, const struct source_view *view)
{
	return !frame->copy || view->width != frame->geometry.source_width ||
	       view->height != frame->geometry.source_height ||
	       !pixel_format_equal(&view->format, &frame->format);
}

/* Rows are aligned for wide loads, and those of the usual widths have no gap between them. */
enum { ROW_UNIT_BYTES = 32 };

static uint32_t *allocate_rows(int width, int rows, struct error *error)
{
	return pixels_allocate((size_t)(width * rows) * sizeof(uint32_t), error);
}

static bool allocate_for_mode(struct frame *frame, struct error *error)
{
	struct rect from = frame->geometry.from, to = frame->geometry.to;

	if (!scale_axis_init(&frame->columns, SCALE_COLUMNS, from.width, to.width, error) ||
	    !scale_axis_init(&frame->rows, SCALE_ROWS, from.height, to.height, error))
		return false;
	frame->copy_stride_bytes =
		divide_up(from.width * frame->format.bytes, ROW_UNIT_BYTES) * ROW_UNIT_BYTES;
	frame->copy = pixels_allocate((size_t)(frame->copy_stride_bytes * from.height), error);
	frame->changed_bytes = allocate((size_t)from.height, sizeof(struct span), error);
	frame->unpacked = allocate_rows(from.width, frame->rows.taps, error);
	frame->blended = allocate_rows(from.width + frame->columns.taps, 1, error);
	frame->strip = allocate_rows(to.width, STRIP_ROWS, error);
	return frame->copy && frame->changed_bytes && frame->unpacked && frame->blended &&
	       frame->strip;
}

/* Every panel shows all 16 bits of these two formats, so they need no mask. */
static enum picture_layout layout_for(const struct pixel_format *format, bool scaled)
{
	if (!scaled && pixel_format_equal(format, pixel_format_find("rgb565")))
		return PICTURE_RGB565;
	if (!scaled && pixel_format_equal(format, pixel_format_find("bgr565")))
		return PICTURE_BGR565;
	return PICTURE_XRGB8888;
}

static bool change_mode(struct frame *frame, const struct source_view *view, struct error *error)
{
	frame_finish(frame);
	frame->format = view->format;
	if (!geometry_init(&frame->geometry, &frame->placement, view->width, view->height, error) ||
	    !allocate_for_mode(frame, error)) {
		frame_finish(frame);
		return false;
	}
	frame->layout = layout_for(&frame->format, geometry_is_scaled(&frame->geometry));
	frame_invalidate(frame);
	return true;
}

/* About a millisecond of the slowest boards' uncached memory. */
enum { BATCH_BYTES = 64 * 1024 };

struct capture {
	struct frame *frame;
	const struct source_view *view;
	struct span rows; /* of the copy */
};

static void sync_rows(void *context)
{
	const struct capture *capture = context;
	const struct source_view *view = capture->view;
	struct frame *frame = capture->frame;
	struct rect from = frame->geometry.from;
	const uint8_t *left_edge = view->pixels + from.x * view->format.bytes;

	int batch_rows = max_int(BATCH_BYTES / frame->copy_stride_bytes, 1);

	/* A batch also ends where the picture wraps round the end of a ring. */
	for (int y = capture->rows.start, count; y < capture->rows.end; y += count) {
		int row = view->first_row + from.y + y;

		count = min_int(capture->rows.end - y, batch_rows);
		yield(&frame->yield_hook);
		if (row < view->ring_rows)
			count = min_int(count, view->ring_rows - row);
		else
			row -= view->ring_rows;
		frame->differed |= frame->kernels->sync(
			frame->copy + y * frame->copy_stride_bytes, frame->copy_stride_bytes,
			left_edge + (size_t)row * view->stride_bytes, (ptrdiff_t)view->stride_bytes,
			from.width * view->format.bytes, count, frame->changed_bytes + y);
	}
}

bool frame_capture(struct frame *frame, const struct source_view *view, struct error *error)
{
	frame->differed = false;
	if (frame_is_new_mode(frame, view) && !change_mode(frame, view, error))
		return false;
	if (view->format.indexed &&
	    memcmp(frame->palette, view->palette, sizeof(frame->palette)) != 0) {
		memcpy(frame->palette, view->palette, sizeof(frame->palette));
		frame_invalidate(frame);
		frame->differed = true;
	}

	struct rect from = frame->geometry.from;
	struct capture capture = { frame, view, { 0, from.height } };

	if (frame->copy_is_whole && !span_is_empty(view->changed_rows))
		capture.rows =
			(struct span){ max_int(view->changed_rows.start - from.y, 0),
				       min_int(view->changed_rows.end - from.y, from.height) };
	frame->copy_is_whole = sigbus_try_call(sync_rows, &capture);
	frame->changed |= frame->differed;
	if (!frame->copy_is_whole) {
		frame_invalidate(frame);
		return FAIL(error, 0,
			    "the source's memory went away while it was read; a program that draws "
			    "into a file should overwrite it in place, not truncate it");
	}
	return true;
}
