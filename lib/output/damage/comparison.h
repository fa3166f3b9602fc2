/* The picture against the shadow, as they would differ with the scroll registers set one way. */
#ifndef PANELD_OUTPUT_DAMAGE_COMPARISON_H
#define PANELD_OUTPUT_DAMAGE_COMPARISON_H

#include "output/damage/plan.h"
#include "output/damage/scroll.h"
#include "pixel/kernels.h"

struct comparison {
	/* By row of memory. Until it is sharpened, it tells only which runs of 8 pixels differ. */
	struct bitmap changed;
	int sharp_rows;	 /* of the panel, from the top */
	bool is_partial; /* the bitmap has been cut down to a round */
	struct scroll scroll;
	/* A rough price, much quicker than planning. */
	int row_estimates[MEMORY_SIDE_MAX]; /* by row of the panel; 0 only for an equal row */
	int estimate;
};

struct comparer {
	const struct kernels *kernels;
	const struct picture *picture, *shadow;
	struct scroll present;
	const struct costs *costs;
};

/* The estimate includes the scroll commands. */
void compare(const struct comparer *comparer, struct scroll scroll, struct comparison *comparison);
void comparison_sharpen(const struct comparer *comparer, struct comparison *comparison);
/* The estimate for one row of the picture against any row of memory. */
int compare_row(const struct comparer *comparer, int row, int memory_row);

/* What the commands cost that set the registers so. */
int scroll_change_cost(const struct comparer *comparer, struct scroll scroll);
/* Whether the changed pixels alone cost as much, so that no plan can cost less. */
bool comparison_costs_at_least(const struct comparer *comparer, struct comparison *comparison,
			       int cost);

#endif
