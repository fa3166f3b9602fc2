#include "output/damage/comparison.h"

/* A typical window is this many rows high, so a row bears this share of its commands. */
enum { ROWS_A_WINDOW = 8 };

/* Counts runs of eight pixels that have a change: nearby changes share a window anyway. */
static int estimate_line(const struct comparer *comparer, const struct bit_line *line)
{
	const uint64_t low_bits = UINT64_C(0x0101010101010101), rest = 0x7f * low_bits;
	uint64_t counts = 0;

#pragma GCC unroll 8
	for (int word = 0; word < BITMAP_WORDS; word++)
		counts += (((line->words[word] & rest) + rest) | line->words[word]) >> 7 & low_bits;
	return (int)(counts * low_bits >> 56) * 8 * PIXEL_COST +
	       (comparer->costs->address + comparer->costs->write) / ROWS_A_WINDOW;
}

static int compare_into(const struct comparer *comparer, int row, int memory_row,
			struct bit_line *line)
{
	const struct picture *picture = comparer->picture;
	int start = 0, end = picture->stride;

	*line = (struct bit_line){ { 0 } };
	/* What nobody has drawn in equals the memory that it was last sent to. */
	if (memory_row == scroll_memory_row(comparer->present, row)) {
		if (!picture->dirty_rows[row])
			return 0;
		start = picture->dirty_columns.start & ~63;
		end = (picture->dirty_columns.end + 15) & ~15;
	}
	return comparer->kernels->diff(line->words + start / 64, picture_row(picture, row) + start,
				       picture_row(comparer->shadow, memory_row) + start,
				       end - start)
		       ? estimate_line(comparer, line)
		       : 0;
}

int compare_row(const struct comparer *comparer, int row, int memory_row)
{
	struct bit_line line;

	return compare_into(comparer, row, memory_row, &line);
}

int scroll_change_cost(const struct comparer *comparer, struct scroll scroll)
{
	if (!scroll_same_area(scroll, comparer->present))
		return comparer->costs->scroll_area + comparer->costs->scroll;
	return scroll.offset != comparer->present.offset ? comparer->costs->scroll : 0;
}

void compare(const struct comparer *comparer, struct scroll scroll, struct comparison *comparison)
{
	int estimate = scroll_change_cost(comparer, scroll);

	for (int row = 0; row < comparer->picture->height; row++) {
		int memory_row = scroll_memory_row(scroll, row);

		comparison->row_estimates[row] = compare_into(
			comparer, row, memory_row, &comparison->changed.lines[memory_row]);
		estimate += comparison->row_estimates[row];
	}
	comparison->scroll = scroll;
	comparison->estimate = estimate;
}

bool comparison_costs_at_least(const struct comparison *comparison, int height, int cost)
{
	for (int row = 0; row < height && cost > 0; row++)
		for (int word = 0; word < BITMAP_WORDS; word++)
			if (comparison->changed.lines[row].words[word])
				cost -= __builtin_popcountll(
						comparison->changed.lines[row].words[word]) *
					PIXEL_COST;
	return cost <= 0;
}
