#include "output/damage/bitmap.h"

#include <string.h>

struct rect bitmap_bounds(const struct bitmap *bitmap, int height)
{
	struct span rows = { 0, height };

	while (!span_is_empty(rows) && line_is_clear(&bitmap->lines[rows.start]))
		rows.start++;
	while (!span_is_empty(rows) && line_is_clear(&bitmap->lines[rows.end - 1]))
		rows.end--;

	struct bit_line merged = bitmap_merge(bitmap, rows);
	int left = line_find(&merged, 0, MEMORY_SIDE_MAX, true);

	return (struct rect){ left, rows.start,
			      line_find_end(&merged, left, MEMORY_SIDE_MAX) - left,
			      rows.end - rows.start };
}

INLINE void swap_quarters(uint64_t *upper, uint64_t *lower, int side)
{
	uint64_t swapped = (*upper >> side ^ *lower) & UINT64_MAX / ((UINT64_C(1) << side) + 1);

	*upper ^= swapped << side;
	*lower ^= swapped;
}

/*
 * Swaps the off-diagonal quarters of the block, then those of each quarter, and so on. Each pass
 * takes two of these steps, on four lines at a time; four clear lines need none.
 */
void transpose_64_bits(uint64_t block[64])
{
#pragma GCC unroll 3
	for (int side = 16; side; side /= 4) {
		for (uint64_t *first = block; first < block + 64; first += 4 * side) {
			for (uint64_t *at = first; at < first + side; at++) {
				uint64_t a = at[0], b = at[side], c = at[2 * side],
					 d = at[3 * side];

				if (!(a | b | c | d))
					continue;
				swap_quarters(&a, &c, 2 * side);
				swap_quarters(&b, &d, 2 * side);
				swap_quarters(&a, &b, side);
				swap_quarters(&c, &d, side);
				at[0] = a;
				at[side] = b;
				at[2 * side] = c;
				at[3 * side] = d;
			}
		}
	}
}

void bitmap_transpose(struct bitmap *to, const struct bitmap *from, struct rect bounds)
{
	for (int x = bounds.x / 64; x * 64 < bounds.x + bounds.width; x++) {
		memset(&to->lines[x * 64], 0, 64 * sizeof(struct bit_line));
		for (int y = bounds.y / 64; y * 64 < bounds.y + bounds.height; y++) {
			uint64_t block[64], any = 0;

#pragma GCC unroll 8
			for (int i = 0; i < 64; i++) {
				block[i] = from->lines[y * 64 + i].words[x];
				any |= block[i];
			}
			if (!any)
				continue;
			transpose_64_bits(block);
#pragma GCC unroll 8
			for (int i = 0; i < 64; i++)
				to->lines[x * 64 + i].words[y] = block[i];
		}
	}
}
