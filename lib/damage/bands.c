#include "damage/bands.h"

#include <string.h>

/* Each is at most twice the one before. Others come about when neighbouring windows merge. */
static const int thicknesses[BAND_THICKNESSES] = { 1,  2,  3,  4,  5,  6,   7,	 8,  9,	 10,
						   11, 12, 13, 14, 16, 18,  20,	 22, 24, 28,
						   32, 40, 48, 64, 96, 128, 192, 256 };

/* Bit i of cells[line] says whether the line has damage in its i-th run of cell_pixels. */
static void coarsen(uint64_t *cells, const struct direction *direction, int cell_pixels)
{
	struct bit_line merged[64] = { 0 };

	for (int cell = 0, at = direction->length.start; at < direction->length.end;
	     cell++, at += cell_pixels)
		merged[cell] = bitmap_merge(
			direction->across,
			(struct span){ at, min_int(at + cell_pixels, direction->length.end) });
	for (int word = direction->lines.start / 64; word * 64 < direction->lines.end; word++) {
		for (int cell = 0; cell < 64; cell++)
			cells[word * 64 + cell] = merged[cell].words[word];
		transpose_64_bits(&cells[word * 64]);
	}
}

/* scratch[level][i] becomes the cost of the band of that thickness which starts at line i. */
static int price_bands(struct bands *bands, uint64_t *cells, int count, int cell_pixels,
		       const struct costs *costs, const struct kernels *kernels)
{
	int level = 0;

	for (; level < BAND_THICKNESSES && thicknesses[level] <= count; level++) {
		int thickness = thicknesses[level], starts = count - thickness + 1;
		int growth = level ? thickness - thicknesses[level - 1] : 0;
		int cell_cost = thickness * cell_pixels * PIXEL_COST;
		/* On average, a run's two end cells hold this much that needs no painting. */
		int window_cost = max_int(costs->address + costs->write -
						  thickness * (cell_pixels - 1) * PIXEL_COST,
					  0);
		int reach = min_int(window_cost / cell_cost, 63);

		for (int i = 0; i < starts; i++)
			cells[i] |= cells[i + growth];
		kernels->band_costs(bands->scratch[level], cells, starts, reach,
				    (uint32_t)cell_cost,
				    (uint32_t)(window_cost - reach * cell_cost));
	}
	return level;
}

int bands_choose(struct bands *bands, const struct direction *direction, const struct costs *costs,
		 const struct kernels *kernels)
{
	int first = direction->lines.start, count = direction->lines.end - first;
	int cell_pixels = divide_up(direction->length.end - direction->length.start, 64);
	uint64_t cells[MEMORY_SIDE_MAX];
	uint32_t best[MEMORY_SIDE_MAX + 1]; /* the least cost from this line on */
	int taken[MEMORY_SIDE_MAX];	    /* the thickness that gives it; 0 for a clear line */

	coarsen(cells, direction, cell_pixels);

	int levels = price_bands(bands, cells + first, count, cell_pixels, costs, kernels);

	best[count] = 0;
	for (int line = count - 1, fitting = 0; line >= 0; line--) {
		uint64_t least = UINT64_MAX; /* the cost above the thickness */

		if (fitting < levels && thicknesses[fitting] <= count - line)
			fitting++;
		if (!bands->scratch[0][line]) {
			best[line] = best[line + 1];
			taken[line] = 0;
			continue;
		}
		for (int level = fitting - 1; level >= 0; level--) {
			uint64_t cost =
				bands->scratch[level][line] + best[line + thicknesses[level]];

			least = min_u64(least, cost << 16 | (uint64_t)thicknesses[level]);
		}
		best[line] = (uint32_t)(least >> 16) + (uint32_t)costs->address;
		taken[line] = (int)(least & 0xffff);
	}
	bands->count = 0;
	for (int line = 0; line < count; line += max_int(taken[line], 1))
		if (taken[line])
			bands->spans[bands->count++] =
				(struct span){ first + line, first + line + taken[line] };
	return (int)best[0];
}
