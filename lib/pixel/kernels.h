/*
 * The inner loops, once in plain C and once for each vector unit. All give the same results.
 *
 * A pixel is 0xXXRRGGBB. Strides count pixels and may be negative. Where a contract says "slack",
 * the kernel may touch up to KERNEL_SLACK_BYTES past the end; pixels_allocate() leaves that room.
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
};

struct kernels {
	const char *name;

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

	/* Each pixel is the weighted mean of `taps` rows. */
	void (*blend_rows)(uint32_t *to, const uint32_t *from, ptrdiff_t stride,
			   const uint16_t *weights, int taps, int count);
	/*
	 * Pixel i is the weighted mean of `taps` pixels from firsts[i] on. Taps come in groups, and
	 * each weight stands four times, once for each channel. Reads slack.
	 */
	void (*blend_columns)(uint32_t *to, const uint32_t *from, const int *firsts,
			      const uint16_t *weights, int taps, int count);

	/* Sets bit i where pixel i differs. Count is a multiple of 16. Returns whether any does. */
	bool (*diff)(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count);

	/* Rows to the bytes on the wire, with no gap between rows. Read and write slack. */
	void (*pack565)(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows);
	void (*pack666)(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows);

	/*
	 * The planner's inner loop: the cost of covering each band's set bits with windows, when a
	 * gap of up to `reach` (0 to 63) is cheaper to paint than to skip. Each run is lengthened
	 * by the reach, which closes just those gaps; then a bit costs cell_cost and a run
	 * run_cost.
	 */
	void (*band_costs)(uint32_t *costs, const uint64_t *bands, int count, int reach,
			   uint32_t cell_cost, uint32_t run_cost);
};

extern const struct kernels plain_kernels;
/* NULL where the build or the processor lacks the unit. */
const struct kernels *avx2_kernels(void);
const struct kernels *neon_kernels(void);

/* The fastest set that this processor can run. */
const struct kernels *best_kernels(void);

/* Zeroed, aligned to a cache line, with slack. Release it with free(). */
void *pixels_allocate(size_t bytes, struct error *error);

#endif
