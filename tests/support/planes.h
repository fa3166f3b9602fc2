/* A second opinion on planes: a tiler and a display controller that work a pixel at a time. */
#ifndef PANELD_TESTS_SUPPORT_PLANES_H
#define PANELD_TESTS_SUPPORT_PLANES_H

#include "source/drm/plane.h"

/* Where a pixel of 2 or 4 bytes lies in a T-tiled buffer. */
size_t t_tiled_offset(int x, int y, int pixel_bytes, size_t pitch_bytes);

/* What the screen shows there, as 0xRRGGBB. */
uint32_t screen_pixel(const struct screen_state *screen, int x, int y);

#endif
