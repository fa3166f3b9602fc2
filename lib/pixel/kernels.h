/*
 * The inner loops, in plain C as the reference, in machine words, and for each vector unit. All
 * give the same results.
 *
 * A pixel is 0xXXRRGGBB, and a narrow one RGB565 or BGR565. Strides count pixels and may be
 * negative. Where a contract says "slack", the kernel may touch up to KERNEL_SLACK_BYTES past the
 * end; pixels_allocate() leaves that room.
 */
#ifndef PANELD_PIXEL_KERNELS_H
#define PANELD_PIXEL_KERNELS_H

#include <stddef.h>

#include "base/error.h"
#include "base/pixel_format.h"
#include "base/rect.h"

enum {
	KERNEL_SLACK_BYTES = 64,
	SYNC_CHUNK_BYTES = 64,
	/* The weights of one blended pixel add up to this. */
	BLEND_ONE = 256,
	BLEND_COLUMNS_TAP_GROUP = 4,
	ERROR_RUN_PIXELS = 16,
	/* Of a channel's 64. A difference of so many is a camera's noise, and is not seen in
	   motion. */
	FAINT_LEVELS = 4,
};

struct kernels {
	const char *name;
	/* What an instruction takes on the small boards that run this set. Fixed, so plans repeat.
	 */
	double instruction_ns;

	/*
	 * Makes the rows of copy equal those of source, which is read in wide loads and next to
	 * never twice: it may be uncached. Strides count bytes. Each row's span in `changed` grows
	 * to hold its chunks that differed. Returns whether any did.
	 */
	bool (*sync)(uint8_t *copy, ptrdiff_t copy_stride, const uint8_t *source,
		     ptrdiff_t source_stride, int bytes, int rows, struct span *changed);

	/* Widens each channel to 8 bits by repeating it, and clears X. Reads slack. */
	void (*unpack)(uint32_t *to, const uint8_t *from, int count,
		       const struct pixel_format *format);

	/* These three AND each pixel with the mask. */
	void (*copy)(uint32_t *to, const uint32_t *from, int count, uint32_t mask);
	void (*reverse)(uint32_t *to, const uint32_t *from, int count, uint32_t mask);
	/* Row y of the width x height pixels at `from` becomes column y at `to`. */
	void (*transpose)(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
			  ptrdiff_t from_stride, int width, int height, uint32_t mask);

	/* Each pixel is the weighted mean of `taps` rows. Weights that add up to less darken it. */
	void (*blend_rows)(uint32_t *to, const uint32_t *from, ptrdiff_t stride,
			   const uint16_t *weights, int taps, int count);
	/*
	 * Pixel i is the weighted mean of `taps` pixels from firsts[i] on. Taps come in groups, and
	 * each weight stands four times, once for each channel. Reads slack.
	 */
	void (*blend_columns)(uint32_t *to, const uint32_t *from, const int *firsts,
			      const uint16_t *weights, int taps, int count);

	/*
	 * Sets bit i where pixel i differs. Count is a multiple of 16. Returns whether any does.
	 * A set that has sharpen() is only rough here: a byte is 0 just when its 8 pixels are
	 * equal.
	 */
	bool (*diff)(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count);
	/* Makes the bits from either diff exact. NULL where they are so already. */
	void (*sharpen)(uint64_t *bits, const void *a, const void *b, int count, bool narrow);
	/*
	 * Adds to errors[i] the visible error of the i-th run of pixels: for each of their
	 * channels, the levels by which it differs beyond FAINT_LEVELS. Pixels have no bits outside
	 * 0xfcfcfc.
	 */
	void (*visible_error)(uint32_t *errors, const uint32_t *a, const uint32_t *b, int runs);

	/* Rows to the bytes on the wire, with no gap between rows. Read and write slack. */
	void (*pack565)(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows);
	void (*pack666)(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows);

	/* The same for narrow pixels. pack666_narrow() widens as unpack() does, to 6 bits. */
	void (*reverse_narrow)(uint16_t *to, const uint16_t *from, int count);
	void (*transpose_narrow)(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
				 ptrdiff_t from_stride, int width, int height);
	bool (*diff_narrow)(uint64_t *bits, const uint16_t *a, const uint16_t *b, int count);
	/* A step of a 5-bit channel is two levels. */
	void (*visible_error_narrow)(uint32_t *errors, const uint16_t *a, const uint16_t *b,
				     int runs);
	void (*pack565_narrow)(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width,
			       int rows, bool red_is_low);
	void (*pack666_narrow)(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width,
			       int rows, bool red_is_low);
};

extern const struct kernels plain_kernels, word_kernels;
/* NULL where the build or the processor lacks the unit. */
const struct kernels *avx2_kernels(void);
const struct kernels *neon_kernels(void);

/* The fastest set that this processor can run. */
const struct kernels *best_kernels(void);

/* Zeroed, aligned to a cache line, with slack. Release it with free(). */
void *pixels_allocate(size_t bytes, struct error *error);
/* The same, but not zeroed, so that pages take no memory until they are written. */
void *pixels_reserve(size_t bytes, struct error *error);

#endif
