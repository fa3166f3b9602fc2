/*
 * What the panel should show: at rotation 0, and at the panel's precision. An unscaled 16-bit
 * source keeps its own "narrow" pixels, which halves the work of every stage up to the wire.
 */
#ifndef PANELD_FRAME_PICTURE_H
#define PANELD_FRAME_PICTURE_H

#include <stddef.h>

#include "base/error.h"
#include "base/rect.h"

enum picture_layout { PICTURE_XRGB8888, PICTURE_RGB565, PICTURE_BGR565 };

struct picture {
	int width, height;
	int stride;    /* in pixels, a multiple of 16; the padding stays 0 */
	uint32_t mask; /* the bits of 0x00RRGGBB that the panel keeps; the rest are 0 */
	enum picture_layout layout;
	int gain; /* that whoever draws must give each pixel; BLEND_ONE leaves it as it is */
	void *pixels;
	/* Marked by whoever draws, and cleared by whoever has taken the picture. */
	bool *dirty_rows;
	struct span dirty_columns;
};

/* Starts black and dirty. pixel_bits is 16, 18 or 24. */
bool picture_init(struct picture *picture, int width, int height, int pixel_bits,
		  struct error *error);
void picture_finish(struct picture *picture);

/* Both make it black and dirty. */
void picture_clear(struct picture *picture);
void picture_set_layout(struct picture *picture, enum picture_layout layout);
void picture_mark_dirty(struct picture *picture, struct rect area);
void picture_mark_clean(struct picture *picture);
bool picture_is_black(const struct picture *picture);

/* Gives pixels of a row as 0x00RRGGBB within the mask, whatever the layout. */
void picture_read(const struct picture *picture, int y, struct span columns, uint32_t *to);
uint32_t picture_pixel(const struct picture *picture, int x, int y);

static inline bool picture_is_narrow(const struct picture *picture)
{
	return picture->layout != PICTURE_XRGB8888;
}

static inline int picture_pixel_bytes(const struct picture *picture)
{
	return picture_is_narrow(picture) ? 2 : 4;
}

/* A uint16_t if the picture is narrow, and else a uint32_t. */
static inline void *picture_at(const struct picture *picture, int x, int y)
{
	return (uint8_t *)picture->pixels +
	       (y * picture->stride + x) * picture_pixel_bytes(picture);
}

#endif
