/* One of the pictures that a display controller lays over each other. */
#ifndef PANELD_SOURCE_DRM_PLANE_H
#define PANELD_SOURCE_DRM_PLANE_H

#include "base/error.h"
#include "base/pixel_format.h"
#include "base/rect.h"

enum { PLANES_MAX = 16, PLANE_OPAQUE = 0xffff };

/* The values are those of the property "pixel blend mode". */
enum blend_mode { BLEND_PREMULTIPLIED, BLEND_COVERAGE, BLEND_NONE };

struct plane {
	const uint8_t *pixels; /* the buffer's first; they may be uncached */
	size_t pitch_bytes;
	bool t_tiled;
	struct pixel_format format;
	struct channel alpha; /* of length 0 where the format has none */

	struct rect from;  /* in the buffer */
	struct rect to;	   /* on the screen, which it may overhang */
	uint32_t rotation; /* DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* */
	uint16_t opacity;
	enum blend_mode blend;
};

/* What an output shows: planes over black, the lowest first. */
struct screen_state {
	int width, height;
	int plane_count;
	struct plane planes[PLANES_MAX];
};

/* Sets format, alpha and t_tiled. The error names what cannot be read, and the remedy. */
bool plane_set_layout(struct plane *plane, uint32_t fourcc, uint64_t modifier, struct error *error);

/* Whether both rectangles are of a sane size, and all of `from` lies within so many bytes. */
bool plane_fits(const struct plane *plane, uint64_t size_bytes);

/* Whether it is neither scaled, turned nor mirrored. */
bool plane_is_one_to_one(const struct plane *plane);

/* Whether the screen is just one linear plane's `from`, which then needs no composing. */
bool screen_is_plain(const struct screen_state *screen);

#endif
