/* What the glass should show: at rotation 0, and at the panel's precision. */
#ifndef PANELD_FRAME_PICTURE_H
#define PANELD_FRAME_PICTURE_H

#include "base/error.h"
#include "base/rect.h"

struct picture {
	int width, height;
	int stride;    /* in pixels, a multiple of 16; the padding stays 0 */
	uint32_t mask; /* the bits of 0x00RRGGBB that the panel keeps; the rest are 0 */
	uint32_t *pixels;
	/* Marked by whoever draws, and cleared by whoever has taken the picture. */
	bool *dirty_rows;
	struct span dirty_columns;
};

/* Starts black and dirty. pixel_bits is 16, 18 or 24. */
bool picture_init(struct picture *picture, int width, int height, int pixel_bits,
		  struct error *error);
void picture_finish(struct picture *picture);

/* Makes it black and dirty. */
void picture_clear(struct picture *picture);
void picture_mark_dirty(struct picture *picture, struct rect area);
void picture_mark_clean(struct picture *picture);

static inline uint32_t *picture_row(const struct picture *picture, int y)
{
	return picture->pixels + y * picture->stride;
}

#endif
