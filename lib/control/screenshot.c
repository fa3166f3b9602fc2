#include "control/screenshot.h"

#include <string.h>

/* About a millisecond on a Pi Zero. */
enum { PIXELS_A_PART = 4096 };

struct screenshot {
	struct placement placement;
	uint32_t mask;
	int next_row;
	uint32_t pixels[];
};

struct screenshot *screenshot_take(const struct config *config, const uint32_t *pixels, int stride,
				   uint32_t mask, struct error *error)
{
	int width = config->panel.width, height = config->panel.height;
	size_t row_bytes = (size_t)width * sizeof(*pixels);
	struct screenshot *screenshot =
		allocate(1, sizeof(*screenshot) + row_bytes * (size_t)height, error);

	if (!screenshot)
		return NULL;
	screenshot->placement = placement_of(config);
	screenshot->mask = mask;
	for (int y = 0; y < height; y++)
		memcpy(screenshot->pixels + y * width, pixels + y * stride, row_bytes);
	return screenshot;
}

/* The bits that the panel lacks repeat the top ones, so that white is 255. */
static int full_range(uint32_t pixel, uint32_t mask, int shift)
{
	uint32_t kept = mask >> shift & 0xff, value = pixel >> shift & kept;

	return (int)(value | value >> __builtin_popcount(kept));
}

static int index_of(const struct placement *placement, int x, int y)
{
	struct point at = placement_view_to_glass(placement, (struct point){ x + 0.5, y + 0.5 });

	return (int)at.y * placement->glass_width + (int)at.x;
}

bool screenshot_write_part(struct screenshot *screenshot, FILE *out)
{
	const struct placement *placement = &screenshot->placement;
	int width = placement_view_width(placement), height = placement_view_height(placement);
	int end = min_int(screenshot->next_row + divide_up(PIXELS_A_PART, width), height);

	if (screenshot->next_row == 0)
		fprintf(out, "P6\n%d %d\n255\n", width, height);
	for (int y = screenshot->next_row; y < end; y++) {
		int first = index_of(placement, 0, y), step = index_of(placement, 1, y) - first;

		for (int x = 0; x < width; x++)
			for (int shift = 16; shift >= 0; shift -= 8)
				putc_unlocked(full_range(screenshot->pixels[first + x * step],
							 screenshot->mask, shift),
					      out);
	}
	screenshot->next_row = end;
	return end < height;
}
