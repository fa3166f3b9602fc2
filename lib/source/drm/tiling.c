/*
 * A block is 16 bytes by 4 rows. 4x4 blocks, in raster order, make a subtile, and 2x2 subtiles a
 * tile. Even rows of tiles run from the left and odd ones from the right, and within a tile the
 * subtiles follow a U that opens the other way in odd rows.
 */
#include "source/drm/tiling.h"

#include <string.h>

enum {
	BLOCK_WIDTH_BYTES = 16,
	BLOCK_ROWS = 4,
	BLOCKS_A_SIDE = 4,
	SUBTILE_WIDTH_BYTES = TILE_WIDTH_BYTES / 2,
	SUBTILE_ROWS = TILE_ROWS / 2,
	SUBTILE_BYTES = SUBTILE_WIDTH_BYTES * SUBTILE_ROWS,
	TILE_BYTES = TILE_WIDTH_BYTES * TILE_ROWS,
};

static void subtile_to_rows(uint8_t *to, size_t stride_bytes, const uint8_t *subtile)
{
	uint8_t cached[SUBTILE_BYTES];

	memcpy(cached, subtile, sizeof(cached)); /* one wide read of what may be uncached */
	for (int y = 0; y < SUBTILE_ROWS; y++, to += stride_bytes) {
		const uint8_t *from = cached + y / BLOCK_ROWS * BLOCK_ROWS * SUBTILE_WIDTH_BYTES +
				      y % BLOCK_ROWS * BLOCK_WIDTH_BYTES;

		for (int block = 0; block < BLOCKS_A_SIDE; block++)
			memcpy(to + block * BLOCK_WIDTH_BYTES,
			       from + block * BLOCK_WIDTH_BYTES * BLOCK_ROWS, BLOCK_WIDTH_BYTES);
	}
}

void tiles_to_rows(uint8_t *rows, size_t stride_bytes, const uint8_t *buffer, size_t pitch_bytes,
		   int tile_row, int first, int count)
{
	static const struct {
		uint8_t x, y;
	} order[2][4] = {
		{ { 0, 0 }, { 0, 1 }, { 1, 1 }, { 1, 0 } },
		{ { 1, 1 }, { 1, 0 }, { 0, 0 }, { 0, 1 } },
	};
	const uint8_t *row_start = buffer + (size_t)tile_row * TILE_ROWS * pitch_bytes;
	int odd = tile_row % 2, last = (int)(pitch_bytes / TILE_WIDTH_BYTES) - 1;

	for (int column = first; column < first + count; column++, rows += TILE_WIDTH_BYTES) {
		const uint8_t *tile =
			row_start + (size_t)(odd ? last - column : column) * TILE_BYTES;

		for (int i = 0; i < 4; i++)
			subtile_to_rows(rows + stride_bytes * order[odd][i].y * SUBTILE_ROWS +
						order[odd][i].x * SUBTILE_WIDTH_BYTES,
					stride_bytes, tile + i * SUBTILE_BYTES);
	}
}
