/* Covers the damage with the windows that take the least bus time it can find. */
#ifndef PANELD_OUTPUT_DAMAGE_PLANNER_H
#define PANELD_OUTPUT_DAMAGE_PLANNER_H

#include "output/damage/bands.h"
#include "pixel/kernels.h"

struct planner {
	const struct kernels *kernels;
	struct costs costs;
	bool rows_only;	   /* bands of columns cannot follow the scan */
	int width, height; /* of the panel */
	/* Scratch */
	struct bitmap columns;
	struct bands bands[2];
	struct plan rival;
};

/* Lines past the panel's height, and bits past its width, must be clear. */
void planner_plan(struct planner *planner, const struct bitmap *rows, struct address address,
		  struct plan *plan);

#endif
