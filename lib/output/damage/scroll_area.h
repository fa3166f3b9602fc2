/*
 * Which rows to scroll. While the offset is 0 the area can change for nothing. After that, a new
 * area finds part of memory in the wrong rows; so the old one is kept until what it has wasted
 * would have paid for the change.
 */
#ifndef PANELD_OUTPUT_DAMAGE_SCROLL_AREA_H
#define PANELD_OUTPUT_DAMAGE_SCROLL_AREA_H

#include "output/damage/comparison.h"

struct ideal_area {
	struct scroll scroll; /* its offset lines up as much of memory as one offset can */
	int estimate;	      /* of this frame, had the area been so all along */
};

/* Whether some run of rows would gain a fair share of the frame's cost, going by a sample. */
bool shift_is_promising(const struct comparer *comparer, int shift, const struct comparison *still);

/* An area's moved rows lie in memory in up to two runs. This lines up the longer. */
int best_offset(struct scroll present, struct scroll area, int shift);

/* `still` is the comparison with no move, `moved` the one with the present area moved by shift. */
struct ideal_area find_ideal_area(const struct comparer *comparer, int shift,
				  const struct comparison *still, const struct comparison *moved);

#endif
