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

/* Swaps the off-diagonal quarters of the block, then those of each quarter, and so on. */
void transpose_64_bits(uint64_t block[64])
{
	uint64_t low = UINT32_MAX;

#pragma GCC unroll 6
	for (int side = 32; side; side /= 2, low ^= low << side) {
		for (int first = 0; first < 64; first += 2 * side) {
			for (int i = first; i < first + side; i++) {
				uint64_t swapped = (block[i] >> side ^ block[i + side]) & low;

				block[i] ^= swapped << side;
				block[i + side] ^= swapped;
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

			for (int i = 0; i < 64; i++) {
				block[i] = from->lines[y * 64 + i].words[x];
				any |= block[i];
			}
			if (!any)
				continue;
			transpose_64_bits(block);
			for (int i = 0; i < 64; i++)
				to->lines[x * 64 + i].words[y] = block[i];
		}
	}
}
