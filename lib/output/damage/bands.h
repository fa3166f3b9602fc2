/*
 * Cuts the damage into bands of lines, by dynamic programming. Windows in one band share an
 * address, so each costs one address command and not two.
 *
 * A line is first coarsened to one machine word, which makes a band's cost a few bit operations.
 * Lines that are much alike are then joined into slices, and bands are made of whole slices: so the
 * effort goes where the damage has a shape that could be followed.
 */
#ifndef PANELD_OUTPUT_DAMAGE_BANDS_H
#define PANELD_OUTPUT_DAMAGE_BANDS_H

#include "output/damage/bitmap.h"
#include "output/damage/plan.h"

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
};

/* Returns the estimated cost. */
int bands_choose(struct bands *bands, const struct direction *direction, const struct costs *costs);

#endif
