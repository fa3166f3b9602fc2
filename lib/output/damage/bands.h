/*
 * Cuts the damage into bands of lines, by dynamic programming. Windows in one band share an
 * address, so each costs one address command and not two.
 *
 * A line is first coarsened to one machine word, which makes a band's cost a few bit operations
 * and the time taken independent of the picture.
 */
#ifndef PANELD_OUTPUT_DAMAGE_BANDS_H
#define PANELD_OUTPUT_DAMAGE_BANDS_H

#include "output/damage/bitmap.h"
#include "output/damage/plan.h"
#include "pixel/kernels.h"

enum { BAND_THICKNESSES = 24, BAND_BLOCK_LINES = 4 };

/* The damage as seen in one direction. */
struct direction {
	const struct bitmap *along;  /* its lines are those that bands are made of */
	const struct bitmap *across; /* the same, transposed */
	struct span lines, length;   /* the bounds of the set bits */
	bool lines_are_rows;
};

struct bands {
	int count;
	struct span spans[MEMORY_SIDE_MAX];
	uint32_t scratch[BAND_THICKNESSES][MEMORY_SIDE_MAX + 4 * BAND_BLOCK_LINES];
};

/* Returns the estimated cost. */
int bands_choose(struct bands *bands, const struct direction *direction, const struct costs *costs,
		 const struct kernels *kernels);

#endif
