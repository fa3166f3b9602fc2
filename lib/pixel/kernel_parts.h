/* What the sets of kernels share. */
#ifndef PANELD_PIXEL_KERNEL_PARTS_H
#define PANELD_PIXEL_KERNEL_PARTS_H

#include "pixel/kernels.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The pixel kernels need a little-endian processor."
#endif

/* Each set names its functions after the members of struct kernels. */
#define KERNEL_FUNCTIONS                                                                           \
	.sync = sync, .unpack = unpack, .copy = copy, .reverse = reverse, .transpose = transpose,  \
	.blend_rows = blend_rows, .blend_columns = blend_columns, .diff = diff,                    \
	.pack565 = pack565, .pack666 = pack666, .reverse_narrow = reverse_narrow,                  \
	.transpose_narrow = transpose_narrow, .diff_narrow = diff_narrow,                          \
	.pack565_narrow = pack565_narrow, .pack666_narrow = pack666_narrow,                        \
	.visible_error = visible_error, .visible_error_narrow = visible_error_narrow

/* A channel's 8-bit value is ((pixel >> offset & mask) * factor) >> excess, within 16 bits. */
struct widening {
	uint16_t offset, mask, factor, excess;
};

static inline struct widening widening_of(struct channel channel)
{
	int length = min_int(channel.length, 8), bits = 0, factor = 0;

	for (; bits < 8; bits += length)
		factor |= 1 << bits;
	return (struct widening){ (uint16_t)(channel.offset + channel.length - length),
				  (uint16_t)((1 << length) - 1), (uint16_t)factor,
				  (uint16_t)(bits - 8) };
}

static inline bool has_byte_channels(const struct pixel_format *format)
{
	return format->bytes >= 3 && format->red.length == 8 && format->green.length == 8 &&
	       format->blue.length == 8 &&
	       (format->red.offset | format->green.offset | format->blue.offset) % 8 == 0;
}

/* Ends a row of a vector sync that has done the first `done` bytes and found `found` in them. */
static inline bool sync_rest(struct span *changed, struct span found, uint8_t *copy,
			     const uint8_t *source, int done, int bytes)
{
	struct span rest = { 0, 0 };

	if (done < bytes &&
	    plain_kernels.sync(copy + done, 0, source + done, 0, bytes - done, 1, &rest))
		found = span_join(found, (struct span){ done, bytes });
	*changed = span_join(*changed, found);
	return !span_is_empty(found);
}

/* Defines sync() from a sync_row() that does one row of it. */
#define DEFINE_SYNC(specifiers)                                                                    \
	specifiers bool sync(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,          \
			     ptrdiff_t source_stride, int bytes, int rows, struct span *changed)   \
	{                                                                                          \
		bool any = false;                                                                  \
                                                                                                   \
		for (int y = 0; y < rows; y++)                                                     \
			any |= sync_row(copy + y * copy_stride, source + y * source_stride, bytes, \
					changed + y);                                              \
		return any;                                                                        \
	}

enum { SYNC_BLOCK_BYTES = 8 * SYNC_CHUNK_BYTES };

/*
 * The same for a cached source, with a block_is_equal() too. Where the rows have no gaps between
 * them, it passes over what is equal in blocks, and pays nothing for each row.
 */
#define DEFINE_SKIPPING_SYNC(specifiers)                                                           \
	specifiers bool sync(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,          \
			     ptrdiff_t source_stride, int bytes, int rows, struct span *changed)   \
	{                                                                                          \
		bool gapless = copy_stride == bytes && source_stride == bytes, any = false;        \
		ptrdiff_t last_block = (ptrdiff_t)rows * bytes - SYNC_BLOCK_BYTES;                 \
                                                                                                   \
		for (int y = 0; y < rows; y++) {                                                   \
			if (sync_row(copy + y * copy_stride, source + y * source_stride, bytes,    \
				     changed + y)) {                                               \
				any = true;                                                        \
			} else if (gapless && bytes > 0) {                                         \
				ptrdiff_t at = (ptrdiff_t)(y + 1) * bytes;                         \
                                                                                                   \
				while (at <= last_block && block_is_equal(source + at, copy + at)) \
					at += SYNC_BLOCK_BYTES;                                    \
				y = (int)(at / bytes) - 1;                                         \
			}                                                                          \
		}                                                                                  \
		return any;                                                                        \
	}

/* Ends a vector transpose that has done all whole blocks of this side. */
static inline void transpose_rest(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
				  ptrdiff_t from_stride, int width, int height, uint32_t mask,
				  int side)
{
	int done_width = width - width % side, done_height = height - height % side;

	if (done_width < width)
		plain_kernels.transpose(to + done_width * to_stride, to_stride, from + done_width,
					from_stride, width - done_width, done_height, mask);
	if (done_height < height)
		plain_kernels.transpose(to + done_height, to_stride,
					from + done_height * from_stride, from_stride, width,
					height - done_height, mask);
}

static inline void transpose_narrow_rest(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
					 ptrdiff_t from_stride, int width, int height,
					 int done_width, int done_height)
{
	if (done_width < width)
		plain_kernels.transpose_narrow(to + done_width * to_stride, to_stride,
					       from + done_width, from_stride, width - done_width,
					       done_height);
	if (done_height < height)
		plain_kernels.transpose_narrow(to + done_height, to_stride,
					       from + done_height * from_stride, from_stride, width,
					       height - done_height);
}

#endif
