#include "damage/comparison.h"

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

	/* A row that nobody has drawn in equals the memory that it was last sent to. */
	if (!picture->dirty_rows[row] && memory_row == scroll_memory_row(comparer->present, row)) {
		*line = (struct bit_line){ { 0 } };
		return 0;
	}
	return comparer->kernels->diff(line->words, picture_row(picture, row),
				       picture_row(comparer->shadow, memory_row), picture->stride)
		       ? estimate_line(comparer, line)
		       : 0;
}

int compare_row(const struct comparer *comparer, int row, int memory_row)
{
	struct bit_line line = { { 0 } };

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

int comparison_floor(const struct comparison *comparison, int height)
{
	int pixels = 0;

	for (int row = 0; row < height; row++)
		for (int word = 0; word < BITMAP_WORDS; word++)
			if (comparison->changed.lines[row].words[word])
				pixels += __builtin_popcountll(
					comparison->changed.lines[row].words[word]);
	return pixels * PIXEL_COST;
}
