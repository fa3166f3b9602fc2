#include "output/damage/scroll_area.h"

#include <limits.h>
#include <stdlib.h>

/* One row in so many is sampled: a prime, which lines of text are unlikely to keep step with. */
enum { SAMPLE_ROWS = 7, FAIR_SHARE_PARTS = 8 };

bool shift_is_promising(const struct comparer *comparer, int shift, const struct comparison *still)
{
	int end = comparer->picture->height - max_int(shift, 0), gain = 0;

	for (int row = max_int(-shift, 0); row < end; row += SAMPLE_ROWS) {
		gain = max_int(gain, 0) + still->row_estimates[row] -
		       compare_row(comparer, row,
				   scroll_memory_row(comparer->present, row + shift));
		if (gain * SAMPLE_ROWS >= still->estimate / FAIR_SHARE_PARTS)
			return true;
	}
	return false;
}

/* Counting rows from the end that the picture moves toward makes both directions one case. */
static int panel_row(const struct comparer *comparer, int shift, int index)
{
	return shift > 0 ? index : comparer->picture->height - 1 - index;
}

static int estimate_taking(const struct comparer *comparer, const struct comparison *moved, int row,
			   int from_row)
{
	int memory_row = scroll_memory_row(comparer->present, from_row);

	return scroll_memory_row(moved->scroll, row) == memory_row
		       ? moved->row_estimates[row]
		       : compare_row(comparer, row, memory_row);
}

int best_offset(struct scroll present, struct scroll area, int shift)
{
	int best = 0, longest = 0, length = 0, previous = INT_MIN;

	for (int row = area.top; row < area.top + area.height; row++) {
		if (!scroll_contains(area, row + shift))
			continue;

		int distance = scroll_memory_row(present, row + shift) - row;

		length = distance == previous ? length + 1 : 1;
		previous = distance;
		if (length > longest) {
			longest = length;
			best = distance;
		}
	}
	return scroll_moved(area, best).offset;
}

struct ideal_area find_ideal_area(const struct comparer *comparer, int shift,
				  const struct comparison *still, const struct comparison *moved)
{
	int height = comparer->picture->height, distance = abs(shift);
	int gain = 0, start = 0, uncovered = 0, best_gain = INT_MIN;
	struct span best = { 0, height };

	/*
	 * The run of rows that gains most from moving. After it come the rows that the move
	 * uncovers: they are repainted in any case, so what they cost now is a gain too. Of equals
	 * the larger area wins, since rows that are blank now may scroll later.
	 */
	for (int i = 0; i < distance; i++)
		uncovered += still->row_estimates[panel_row(comparer, shift, i)];
	for (int i = 0; i + distance < height; i++) {
		int row = panel_row(comparer, shift, i);

		if (gain < 0) {
			gain = 0;
			start = i;
		}
		gain += still->row_estimates[row] -
			estimate_taking(comparer, moved, row, row + shift);
		uncovered += still->row_estimates[row + shift] - still->row_estimates[row];
		if (gain + uncovered >= best_gain) {
			best_gain = gain + uncovered;
			best = (struct span){ start, i + 1 + distance };
		}
	}

	struct ideal_area ideal = {
		.scroll = { shift > 0 ? best.start : height - best.end, best.end - best.start, 0 },
		.estimate = still->estimate - best_gain + comparer->costs->scroll,
	};

	for (int i = 0; i < distance; i++)
		ideal.estimate += estimate_taking(
			comparer, moved, panel_row(comparer, shift, best.end - distance + i),
			panel_row(comparer, shift, best.start + i));
	ideal.scroll.offset = best_offset(comparer->present, ideal.scroll, shift);
	return ideal;
}
