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

static struct screenshot *create(const struct config *config, uint32_t mask, struct error *error)
{
	size_t pixels = (size_t)(config->panel.width * config->panel.height);
	struct screenshot *screenshot =
		allocate(1, sizeof(*screenshot) + pixels * sizeof(uint32_t), error);

	if (screenshot) {
		screenshot->placement = placement_of(config);
		screenshot->mask = mask;
	}
	return screenshot;
}

struct screenshot *screenshot_take(const struct config *config, const uint32_t *pixels, int stride,
				   uint32_t mask, struct error *error)
{
	struct screenshot *screenshot = create(config, mask, error);
	int width = config->panel.width;

	for (int y = 0; screenshot && y < config->panel.height; y++)
		memcpy(screenshot->pixels + y * width, pixels + y * stride,
		       (size_t)width * sizeof(*pixels));
	return screenshot;
}

struct screenshot *screenshot_of_picture(const struct config *config, const struct picture *picture,
					 struct error *error)
{
	struct screenshot *screenshot = create(config, picture->mask, error);

	for (int y = 0; screenshot && y < picture->height; y++)
		picture_read(picture, y, (struct span){ 0, picture->width },
			     screenshot->pixels + y * picture->width);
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
	struct point at = placement_view_to_panel(placement, (struct point){ x + 0.5, y + 0.5 });

	return (int)at.y * placement->panel_width + (int)at.x;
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
