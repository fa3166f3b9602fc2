#include "tests/support/planes.h"

#include <drm_mode.h>
#include <math.h>
#include <string.h>

size_t t_tiled_offset(int x, int y, int pixel_bytes, size_t pitch_bytes)
{
	int block_width = pixel_bytes == 4 ? 4 : 8, subtile_width = 4 * block_width,
	    tile_width = 2 * subtile_width;
	int tiles_across = (int)pitch_bytes / pixel_bytes / tile_width;
	bool odd = y / 32 % 2, right = x / subtile_width % 2, lower = y / 16 % 2;
	int tile =
		y / 32 * tiles_across + (odd ? tiles_across - 1 - x / tile_width : x / tile_width);
	/* The order of the subtiles is a Gray code, which odd rows enter half-way. */
	int subtile = (2 * right + (right != lower) + 2 * odd) % 4;
	int block = y % 16 / 4 * 4 + x % subtile_width / block_width;
	int pixel = y % 4 * block_width + x % block_width;
	int offset = 4096 * tile + 1024 * subtile + 64 * block + pixel_bytes * pixel;

	return (size_t)offset;
}

/* Undoes the turn a quarter at a time, then the mirroring, and takes the pixel under the centre. */
static uint32_t sample(const struct plane *plane, int x, int y)
{
	int width = plane->to.width, height = plane->to.height, bytes = plane->format.bytes;
	int quarters = __builtin_ctz(plane->rotation & DRM_MODE_ROTATE_MASK);
	int columns = quarters % 2 ? plane->from.height : plane->from.width;
	int rows = quarters % 2 ? plane->from.width : plane->from.height;
	uint32_t pixel = 0;

	x = (2 * x + 1) * columns / (2 * width);
	y = (2 * y + 1) * rows / (2 * height);
	while (quarters--) {
		int turned_x = rows - 1 - y, turned_rows = columns;

		y = x;
		x = turned_x;
		columns = rows;
		rows = turned_rows;
	}
	x = plane->from.x + (plane->rotation & DRM_MODE_REFLECT_X ? columns - 1 - x : x);
	y = plane->from.y + (plane->rotation & DRM_MODE_REFLECT_Y ? rows - 1 - y : y);
	memcpy(&pixel,
	       plane->pixels + (plane->t_tiled
					? t_tiled_offset(x, y, bytes, plane->pitch_bytes)
					: (size_t)y * plane->pitch_bytes + (size_t)(x * bytes)),
	       (size_t)bytes);
	return pixel;
}

/* From 0 to 255, by repeating the channel's bits. */
static double level(uint32_t pixel, struct channel channel)
{
	uint32_t widened = 0;

	for (int bit = 0; bit < 8; bit++)
		widened =
			widened << 1 |
			(pixel >> (channel.offset + channel.length - 1 - bit % channel.length) & 1);
	return widened;
}

uint32_t screen_pixel(const struct screen_state *screen, int x, int y)
{
	double shown[3] = { 0 };

	for (const struct plane *plane = screen->planes;
	     plane < screen->planes + screen->plane_count; plane++) {
		struct channel channels[3] = { plane->format.red, plane->format.green,
					       plane->format.blue };
		struct rect to = plane->to;

		if (x < to.x || x >= to.x + to.width || y < to.y || y >= to.y + to.height)
			continue;

		uint32_t pixel = sample(plane, x - to.x, y - to.y);
		double opacity = plane->opacity / 65535.0;
		double alpha = plane->alpha.length && plane->blend != BLEND_NONE
				       ? level(pixel, plane->alpha) / 255
				       : 1;
		double weight = plane->blend == BLEND_COVERAGE ? opacity * alpha : opacity;

		for (int i = 0; i < 3; i++)
			shown[i] = fmin(255, weight * level(pixel, channels[i]) +
						     (1 - opacity * alpha) * shown[i]);
	}
	return (uint32_t)(lround(shown[0]) << 16 | lround(shown[1]) << 8 | lround(shown[2]));
}
