#include "frame/picture.h"

#include <stdlib.h>
#include <string.h>

#include "pixel/kernels.h"

static size_t size_in_bytes(const struct picture *picture)
{
	return (size_t)(picture->stride * picture->height) * sizeof(uint32_t);
}

static uint32_t precision_mask(int pixel_bits)
{
	if (pixel_bits == 16)
		return 0xf8fcf8;
	return pixel_bits == 18 ? 0xfcfcfc : 0xffffff;
}

bool picture_init(struct picture *picture, int width, int height, int pixel_bits,
		  struct error *error)
{
	*picture = (struct picture){ .width = width,
				     .height = height,
				     .stride = divide_up(width, 16) * 16,
				     .mask = precision_mask(pixel_bits) };
	picture->pixels = pixels_allocate(size_in_bytes(picture), error);
	picture->dirty_rows = allocate((size_t)height, sizeof(bool), error);
	if (!picture->pixels || !picture->dirty_rows) {
		picture_finish(picture);
		return false;
	}
	picture_clear(picture);
	return true;
}

void picture_finish(struct picture *picture)
{
	free(picture->pixels);
	free(picture->dirty_rows);
	*picture = (struct picture){ 0 };
}

void picture_clear(struct picture *picture)
{
	memset(picture->pixels, 0, size_in_bytes(picture));
	picture_mark_dirty(picture, (struct rect){ 0, 0, picture->width, picture->height });
}

void picture_mark_dirty(struct picture *picture, struct rect area)
{
	memset(picture->dirty_rows + area.y, true, (size_t)area.height);
	picture->dirty_columns =
		span_join(picture->dirty_columns, (struct span){ area.x, area.x + area.width });
}

void picture_mark_clean(struct picture *picture)
{
	memset(picture->dirty_rows, false, (size_t)picture->height);
	picture->dirty_columns = (struct span){ 0, 0 };
}
