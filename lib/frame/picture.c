#include "frame/picture.h"

#include <stdlib.h>
#include <string.h>

#include "pixel/kernels.h"

static size_t size_in_bytes(const struct picture *picture)
{
	return (size_t)(picture->stride * picture->height) * (size_t)picture_pixel_bytes(picture);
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
				     .mask = precision_mask(pixel_bits),
				     .gain = BLEND_ONE };
	/* A picture that stays narrow never touches the second half, which so takes no memory. */
	picture->pixels = pixels_reserve(size_in_bytes(picture), error);
	picture->dirty_rows = allocate((size_t)height, sizeof(bool), error);
	if (!picture->pixels || !picture->dirty_rows) {
		picture_finish(picture);
		return false;
	}
	picture_set_layout(picture, PICTURE_RGB565);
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
	memset(picture->pixels, 0, size_in_bytes(picture) + KERNEL_SLACK_BYTES);
	picture_mark_dirty(picture, (struct rect){ 0, 0, picture->width, picture->height });
}

void picture_set_layout(struct picture *picture, enum picture_layout layout)
{
	picture->layout = layout;
	picture_clear(picture);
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

bool picture_is_black(const struct picture *picture)
{
	const uint8_t *bytes = picture->pixels;

	return !bytes[0] && memcmp(bytes, bytes + 1, size_in_bytes(picture) - 1) == 0;
}

void picture_read(const struct picture *picture, int y, struct span columns, uint32_t *to)
{
	static const struct pixel_format formats[] = {
		[PICTURE_RGB565] = { 2, false, { 11, 5 }, { 5, 6 }, { 0, 5 } },
		[PICTURE_BGR565] = { 2, false, { 0, 5 }, { 5, 6 }, { 11, 5 } },
	};
	const uint8_t *from = picture_at(picture, columns.start, y);
	int count = columns.end - columns.start;

	if (!picture_is_narrow(picture)) {
		memcpy(to, from, (size_t)count * sizeof(*to));
		return;
	}

	const struct kernels *kernels = best_kernels();
	uint32_t piece[256];

	/* In pieces, so that `to` is only written: it may be a card's uncached memory. */
	for (int done = 0; done < count; done += (int)ARRAY_LENGTH(piece)) {
		int part = min_int(count - done, (int)ARRAY_LENGTH(piece));

		kernels->unpack(piece, from + 2 * done, part, &formats[picture->layout]);
		kernels->copy(to + done, piece, part, picture->mask);
	}
}

uint32_t picture_pixel(const struct picture *picture, int x, int y)
{
	uint32_t pixel = 0;

	picture_read(picture, y, (struct span){ x, x + 1 }, &pixel);
	return pixel;
}
