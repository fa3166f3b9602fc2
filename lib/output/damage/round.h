/*
 * With motion = "fluid", a change that is too large for the bus is sent in rounds. Each takes the
 * tiles that remove the most visible error for their cost, and a band that sweeps the panel, so
 * that faint errors are put right in one piece and none waits for long.
 */
#ifndef PANELD_OUTPUT_DAMAGE_ROUND_H
#define PANELD_OUTPUT_DAMAGE_ROUND_H

#include "output/damage/comparison.h"

struct round_limits {
	int cost; /* of the tiles, or with few of them, of the whole round; 0 allows no round */
	int sweep_rows; /* the least that the band must move on by */
	int most_cost;	/* of a change; beyond it, the band would leave no time for tiles */
};

struct round {
	int next_sweep_row; /* of memory: where the band of the round after this one starts */
	int waiting_pixels; /* in the tiles that were put off; 0 when nothing was */
};

/*
 * Cuts the comparison's bitmap down to one round, whose band starts at sweep_row. The comparison
 * is left whole where the change nearly fits a round, or most of it is plain to see.
 */
struct round round_choose(const struct comparer *comparer, struct comparison *comparison,
			  struct round_limits limits, int sweep_row);

#endif
