/*
 * Broadcom's T-tiling, in which the GPU of a Raspberry Pi up to the 3 draws. Counted in bytes, it
 * is the same at 16 and at 32 bits a pixel.
 */
#ifndef PANELD_SOURCE_DRM_TILING_H
#define PANELD_SOURCE_DRM_TILING_H

#include <stddef.h>
#include <stdint.h>

enum { TILE_WIDTH_BYTES = 128, TILE_ROWS = 32 };

/* Writes `count` tiles of a row of tiles, from column `first` on, as TILE_ROWS linear rows. */
void tiles_to_rows(uint8_t *rows, size_t stride_bytes, const uint8_t *buffer, size_t pitch_bytes,
		   int tile_row, int first, int count);

#endif
