/* Works in strips of the view's rows, so that each stage finds its input in the cache. */
#include <string.h>

#include "frame/frame.h"

/* The vector kernels are fastest on runs of this many pixels. */
enum { COLUMN_GROUP = 16 };
enum { ROWS_PER_YIELD = 4 };

/* Rows of 0xXXRRGGBB pixels. */
struct rows {
	const uint32_t *pixels;
	ptrdiff_t stride;
};

/* Gives part of the copy: in place where its format allows, else unpacked into scratch. */
static struct rows read_copy(const struct frame *frame, struct span columns, struct span rows,
			     uint32_t *scratch)
{
	const uint8_t *from = frame->copy + rows.start * frame->copy_stride_bytes +
			      columns.start * frame->format.bytes;
	int width = columns.end - columns.start;
	uint32_t *to = scratch;

	if (pixel_format_equal(&frame->format, &named_pixel_formats[0].format))
		return (struct rows){ (const uint32_t *)from, frame->copy_stride_bytes / 4 };
	for (int y = rows.start; y < rows.end; y++, from += frame->copy_stride_bytes, to += width) {
		if (frame->format.indexed)
			for (int x = 0; x < width; x++)
				to[x] = frame->palette[from[x]];
		else
			frame->kernels->unpack(to, from, width, &frame->format);
	}
	return (struct rows){ scratch, width };
}

static struct rows scale_strip(const struct frame *frame, struct span columns, struct span rows)
{
	const struct scale_axis *across = &frame->columns, *down = &frame->rows;
	struct span inputs = scale_inputs_of(across, columns);
	int width = columns.end - columns.start;

	for (int y = rows.start; y < rows.end; y++) {
		struct span input_rows = scale_inputs_of(down, (struct span){ y, y + 1 });
		struct rows from = read_copy(frame, inputs, input_rows, frame->unpacked);

		if (y % ROWS_PER_YIELD == 0)
			yield(&frame->yield_hook);
		frame->kernels->blend_rows(frame->blended + inputs.start, from.pixels, from.stride,
					   down->weights + y * down->weights_per_output,
					   input_rows.end - input_rows.start,
					   inputs.end - inputs.start);
		frame->kernels->blend_columns(frame->strip + (y - rows.start) * width,
					      frame->blended, across->firsts + columns.start,
					      across->weights +
						      columns.start * across->weights_per_output,
					      across->taps, width);
	}
	return (struct rows){ frame->strip, width };
}

static struct rows dim(const struct frame *frame, struct rows from, struct rect at)
{
	uint16_t weight = (uint16_t)frame->gain;

	if (frame->gain == BLEND_ONE)
		return from;
	for (int y = 0; y < at.height; y++)
		frame->kernels->blend_rows(frame->strip + y * at.width,
					   from.pixels + y * from.stride, 0, &weight, 1, at.width);
	return (struct rows){ frame->strip, at.width };
}

/* Puts pixels, which belong at `at` in the view, where they lie on the panel. */
static void turn(const struct frame *frame, struct picture *picture, struct rows from,
		 struct rect at)
{
	const struct kernels *kernels = frame->kernels;
	struct rect on = placement_rect_on_panel(&frame->placement, at);
	uint32_t *top_left = picture_at(picture, on.x, on.y);
	uint32_t *bottom_left = top_left + (on.height - 1) * picture->stride;

	picture_mark_dirty(picture, on);
	switch (frame->placement.rotation) {
	case 90:
		kernels->transpose(top_left, picture->stride,
				   from.pixels + (at.height - 1) * from.stride, -from.stride,
				   at.width, at.height, picture->mask);
		break;
	case 180:
		for (int y = 0; y < at.height; y++)
			kernels->reverse(bottom_left - y * picture->stride,
					 from.pixels + y * from.stride, at.width, picture->mask);
		break;
	case 270:
		kernels->transpose(bottom_left, -picture->stride, from.pixels, from.stride,
				   at.width, at.height, picture->mask);
		break;
	default:
		for (int y = 0; y < at.height; y++)
			kernels->copy(top_left + y * picture->stride, from.pixels + y * from.stride,
				      at.width, picture->mask);
	}
}

/* The same from the copy itself, whose pixels are the picture's. */
static void turn_narrow(const struct frame *frame, struct picture *picture, struct rect at)
{
	const struct kernels *kernels = frame->kernels;
	struct rect on = placement_rect_on_panel(&frame->placement, at), to = frame->geometry.to;
	ptrdiff_t stride = frame->copy_stride_bytes / 2;
	const uint16_t *from = (const uint16_t *)frame->copy + (at.y - to.y) * stride + at.x - to.x;
	uint16_t *top_left = picture_at(picture, on.x, on.y);
	uint16_t *bottom_left = top_left + (on.height - 1) * picture->stride;

	picture_mark_dirty(picture, on);
	switch (frame->placement.rotation) {
	case 90:
		kernels->transpose_narrow(top_left, picture->stride,
					  from + (at.height - 1) * stride, -stride, at.width,
					  at.height);
		break;
	case 180:
		for (int y = 0; y < at.height; y++)
			kernels->reverse_narrow(bottom_left - y * picture->stride,
						from + y * stride, at.width);
		break;
	case 270:
		kernels->transpose_narrow(bottom_left, -picture->stride, from, stride, at.width,
					  at.height);
		break;
	default:
		for (int y = 0; y < at.height; y++)
			memcpy(top_left + y * picture->stride, from + y * stride,
			       (size_t)at.width * sizeof(*from));
	}
}

/* Columns and rows count from the corner of geometry.to. */
static struct span changed_columns(const struct frame *frame, struct span rows)
{
	struct span inputs = scale_inputs_of(&frame->rows, rows), bytes = { 0, 0 };
	int width = frame->geometry.to.width, pixel_bytes = frame->format.bytes;

	if (frame->redraw_all)
		return (struct span){ 0, width };
	for (int y = inputs.start; y < inputs.end; y++)
		bytes = span_join(bytes, frame->changed_bytes[y]);
	if (span_is_empty(bytes))
		return bytes;

	struct span columns = scale_outputs_of(
		&frame->columns,
		(struct span){ bytes.start / pixel_bytes, divide_up(bytes.end, pixel_bytes) });

	return (struct span){ columns.start - columns.start % COLUMN_GROUP,
			      min_int(divide_up(columns.end, COLUMN_GROUP) * COLUMN_GROUP, width) };
}

void frame_render(struct frame *frame, struct picture *picture)
{
	struct rect from = frame->geometry.from, to = frame->geometry.to;
	bool scaled = geometry_is_scaled(&frame->geometry);
	enum picture_layout layout = picture->gain == BLEND_ONE ? frame->layout : PICTURE_XRGB8888;

	if (frame->gain != picture->gain)
		frame_invalidate(frame);
	frame->gain = picture->gain;
	frame->redraw_all |= frame->changed && picture->layout != layout;
	if (frame->redraw_all)
		picture_set_layout(picture, layout);
	for (int y = 0; frame->changed && y < to.height; y += STRIP_ROWS) {
		struct span rows = { y, min_int(y + STRIP_ROWS, to.height) };
		struct span columns = changed_columns(frame, rows);
		struct rect at = { to.x + columns.start, to.y + y, columns.end - columns.start,
				   rows.end - y };

		if (span_is_empty(columns))
			continue;
		if (picture_is_narrow(picture))
			turn_narrow(frame, picture, at);
		else
			turn(frame, picture,
			     dim(frame,
				 scaled ? scale_strip(frame, columns, rows)
					: read_copy(frame, columns, rows, frame->strip),
				 at),
			     at);
	}
	for (int y = 0; y < from.height; y++)
		frame->changed_bytes[y] = (struct span){ 0, 0 };
	frame->changed = frame->redraw_all = false;
}
