#include "output/damage/bands.h"

#include <string.h>

/* Each is at most twice the one before. Others come about when neighbouring windows merge. */
static const int thicknesses[BAND_THICKNESSES] = {
	1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 24, 28, 32, 48, 64, 128, 256
};

/* A choice is a cost with the thickness's level in its low bits, so that one minimum finds both. */
enum { LEVEL_BITS = 5, LEVEL_MASK = (1 << LEVEL_BITS) - 1, NO_LEVEL = LEVEL_MASK };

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

/*
 * scratch[level][i] becomes the cost of the band of that thickness which starts at line i. Lines
 * past the end are clear. Returns how many levels are of use.
 */
static int price_bands(struct bands *bands, uint64_t *cells, int count, int cell_pixels,
		       const struct costs *costs, const struct kernels *kernels)
{
	int level = 0;

	for (; level < BAND_THICKNESSES && (!level || thicknesses[level - 1] < count); level++) {
		int thickness = thicknesses[level];
		int growth = level ? thickness - thicknesses[level - 1] : 0;
		int cell_cost = thickness * cell_pixels * PIXEL_COST;
		/* On average, a run's two end cells hold this much that needs no painting. */
		int window_cost = max_int(costs->address + costs->write -
						  thickness * (cell_pixels - 1) * PIXEL_COST,
					  0);
		int reach = min_int(window_cost / cell_cost, 63);

		for (int i = 0; i < count; i += BAND_BLOCK_LINES) {
			uint64_t later[BAND_BLOCK_LINES];

			memcpy(later, cells + i + growth, sizeof(later));
			for (int k = 0; k < BAND_BLOCK_LINES; k++)
				cells[i + k] |= later[k];
		}
		kernels->band_costs(bands->scratch[level], cells, count, reach, (uint32_t)cell_cost,
				    (uint32_t)(window_cost - reach * cell_cost));
	}
	return level;
}

/*
 * best[line] becomes the best choice for all from that line on, for a block of lines. Bands that
 * reach past the block are weighed for all its lines at once, which the compiler turns into
 * vector code.
 */
static void choose_block(const struct bands *bands, int levels, int first, int band_cost, int *best)
{
	int least[BAND_BLOCK_LINES] = { INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX };

	for (int level = BAND_BLOCK_LINES - 1; level < levels; level++)
		for (int k = 0; k < BAND_BLOCK_LINES; k++)
			least[k] = min_int(
				least[k],
				(int)(bands->scratch[level][first + k] << LEVEL_BITS) + level +
					(best[first + k + thicknesses[level]] & ~LEVEL_MASK));
	for (int line = first + BAND_BLOCK_LINES - 1; line >= first; line--) {
		int choice = least[line - first];

		for (int level = 0; level < min_int(levels, BAND_BLOCK_LINES - 1); level++)
			choice = min_int(choice, (int)(bands->scratch[level][line] << LEVEL_BITS) +
							 level +
							 (best[line + level + 1] & ~LEVEL_MASK));
		best[line] = bands->scratch[0][line] ? choice + (band_cost << LEVEL_BITS)
						     : best[line + 1] | NO_LEVEL;
	}
}

int bands_choose(struct bands *bands, const struct direction *direction, const struct costs *costs,
		 const struct kernels *kernels)
{
	enum { ROOM = MEMORY_SIDE_MAX + 256 + BAND_BLOCK_LINES }; /* the thickest may overhang */
	int first = direction->lines.start, end = direction->lines.end;
	int count = divide_up(end - first, BAND_BLOCK_LINES) * BAND_BLOCK_LINES;
	int cell_pixels = divide_up(direction->length.end - direction->length.start, 64);
	uint64_t cells[ROOM] = { 0 };
	int best[ROOM] = { 0 };

	coarsen(cells, direction, cell_pixels);

	int levels = price_bands(bands, cells + first, count, cell_pixels, costs, kernels);

	for (int line = count - BAND_BLOCK_LINES; line >= 0; line -= BAND_BLOCK_LINES)
		choose_block(bands, levels, line, costs->address, best);
	bands->count = 0;
	for (int line = first; line < end;) {
		int level = best[line - first] & LEVEL_MASK;

		if (level == NO_LEVEL) {
			line++;
			continue;
		}
		bands->spans[bands->count++] =
			(struct span){ line, min_int(line + thicknesses[level], end) };
		line += thicknesses[level];
	}
	return best[0] >> LEVEL_BITS;
}
