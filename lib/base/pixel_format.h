/* How a source lays out a pixel. */
#ifndef PANELD_BASE_PIXEL_FORMAT_H
#define PANELD_BASE_PIXEL_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bits within a little-endian pixel. */
struct channel {
	uint8_t offset, length;
};

struct pixel_format {
	uint8_t bytes; /* 1 to 4 */
	bool indexed;  /* one byte that indexes a palette; the channels are unused */
	struct channel red, green, blue;
};

struct named_pixel_format {
	const char *name; /* as DRM names it, in lower case: highest bits first */
	struct pixel_format format;
};

/* Ends with a NULL name. The first is xrgb8888, the format used inside paneld. */
extern const struct named_pixel_format named_pixel_formats[];

/* Ignores case. NULL when there is no such name. */
const struct pixel_format *pixel_format_find(const char *name);
/* "custom" for a layout with no name. */
const char *pixel_format_name(const struct pixel_format *format);
bool pixel_format_equal(const struct pixel_format *a, const struct pixel_format *b);
/* Whether every channel has 1 to 16 bits and lies inside the pixel. */
bool pixel_format_is_valid(const struct pixel_format *format);

#endif
