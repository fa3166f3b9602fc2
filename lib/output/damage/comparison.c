#include "output/damage/comparison.h"

#include "pixel/word.h"

/* A typical window is this many rows high, so a row bears this share of its commands. */
enum { ROWS_A_WINDOW = 8 };

/* Counts runs of eight pixels that have a change: nearby changes share a window anyway. */
INLINE int estimate_bits(const struct comparer *comparer, const uint64_t *bits, int count)
{
	const word low_bits = (word)-1 / 255, rest = 0x7f * low_bits;
	word counts = 0;

	for (int at = 0; at < count; at += WORD_BITS) {
		word eights = word_load((const uint8_t *)bits + (unsigned)at / 8);

		counts += (((eights & rest) + rest) | eights) >> 7 & low_bits;
	}
	return (int)(counts * low_bits >> (WORD_BITS - 8)) * 8 * PIXEL_COST +
	       (comparer->costs->address + comparer->costs->write) / ROWS_A_WINDOW;
}

/* What nobody has drawn in equals the memory that it was last sent to. */
static struct span columns_in_doubt(const struct comparer *comparer, int row, int memory_row)
{
	const struct picture *picture = comparer->picture;

	if (memory_row != scroll_memory_row(comparer->present, row))
		return (struct span){ 0, picture->stride };
	if (!picture->dirty_rows[row])
		return (struct span){ 0, 0 };
	return (struct span){ picture->dirty_columns.start & ~63,
			      (picture->dirty_columns.end + 15) & ~15 };
}

INLINE int compare_into(const struct comparer *comparer, int row, int memory_row,
			struct bit_line *line)
{
	const struct picture *picture = comparer->picture;
	struct span columns = columns_in_doubt(comparer, row, memory_row);

	if (span_is_empty(columns))
		return 0;

	const struct kernels *kernels = comparer->kernels;
	const void *now = picture_at(picture, columns.start, row);
	const void *before = picture_at(comparer->shadow, columns.start, memory_row);
	uint64_t *bits = line->words + (unsigned)columns.start / 64;
	int count = columns.end - columns.start;

	if (picture_is_narrow(picture) ? !kernels->diff_narrow(bits, now, before, count)
				       : !kernels->diff(bits, now, before, count))
		return 0;
	return estimate_bits(comparer, bits, count);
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

	memset(comparison->changed.lines, 0,
	       (size_t)comparer->picture->height * sizeof(struct bit_line));
	comparison->sharp_rows = 0;
	comparison->is_partial = false;
	for (int row = 0; row < comparer->picture->height; row++) {
		int memory_row = scroll_memory_row(scroll, row);

		comparison->row_estimates[row] = compare_into(
			comparer, row, memory_row, &comparison->changed.lines[memory_row]);
		estimate += comparison->row_estimates[row];
	}
	comparison->scroll = scroll;
	comparison->estimate = estimate;
}

static void sharpen_until(const struct comparer *comparer, struct comparison *comparison,
			  int end_row)
{
	const struct picture *picture = comparer->picture;

	for (int row = comparison->sharp_rows; comparer->kernels->sharpen && row < end_row; row++) {
		if (!comparison->row_estimates[row])
			continue;

		int memory_row = scroll_memory_row(comparison->scroll, row);

		comparer->kernels->sharpen(comparison->changed.lines[memory_row].words,
					   picture_at(picture, 0, row),
					   picture_at(comparer->shadow, 0, memory_row),
					   picture->stride, picture_is_narrow(picture));
	}
	comparison->sharp_rows = max_int(comparison->sharp_rows, end_row);
}

void comparison_sharpen(const struct comparer *comparer, struct comparison *comparison)
{
	sharpen_until(comparer, comparison, comparer->picture->height);
}

bool comparison_costs_at_least(const struct comparer *comparer, struct comparison *comparison,
			       int cost)
{
	for (int row = 0; row < comparer->picture->height && cost > 0; row++) {
		if (!comparison->row_estimates[row])
			continue;
		sharpen_until(comparer, comparison, row + 1);
		cost -= PIXEL_COST *
			line_count(&comparison->changed
					    .lines[scroll_memory_row(comparison->scroll, row)],
				   (struct span){ 0, comparer->picture->width });
	}
	return cost <= 0;
}
