/* One of the pictures that a display controller lays over each other. */
#ifndef PANELD_SOURCE_DRM_PLANE_H
#define PANELD_SOURCE_DRM_PLANE_H

#include "base/error.h"
#include "base/pixel_format.h"
#include "base/rect.h"
#include "source/drm/yuv.h"

enum { PLANES_MAX = 16, PLANE_OPAQUE = 0xffff };

/* The values are those of the property "pixel blend mode". */
enum blend_mode { BLEND_PREMULTIPLIED, BLEND_COVERAGE, BLEND_NONE };

struct plane_part {
	const uint8_t *bytes;
	size_t pitch_bytes;
};

struct plane {
	struct rect from;  /* in the buffer */
	struct rect to;	   /* on the screen, which it may overhang */
	uint32_t rotation; /* DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* */
	enum blend_mode blend;

	const uint8_t *pixels; /* the buffer's first; they may be uncached */
	size_t pitch_bytes;
	uint16_t opacity;
	bool t_tiled;
	struct pixel_format format;
	struct channel alpha; /* of length 0 where the format has none */

	/* For video. `pixels` is then its first part, and `format` what it is converted to. */
	bool full_range;
	enum yuv_encoding encoding;
	const struct yuv_layout *yuv; /* NULL for RGB */
	struct plane_part later_parts[YUV_PARTS_MAX - 1];
};

/* What an output shows: planes over black, the lowest first. */
struct screen_state {
	int width, height;
	int plane_count;
	struct plane planes[PLANES_MAX];
	bool may_hide_controls; /* a plane is missing, so touch must not act on this picture */
};

/* Sets format, alpha, yuv and t_tiled. The error names what cannot be read, and the remedy. */
bool plane_set_layout(struct plane *plane, uint32_t fourcc, uint64_t modifier, struct error *error);

/* RGB has one part. */
int plane_part_count(const struct plane *plane);
struct plane_part plane_part(const struct plane *plane, int part);
/* What `from` takes of a part, in bytes and rows. */
struct rect plane_part_window(const struct plane *plane, int part);

/* Whether both rectangles are of a sane size, and the part's window lies within so many bytes. */
bool plane_part_fits(const struct plane *plane, int part, uint64_t size_bytes);

static inline bool plane_fits(const struct plane *plane, uint64_t size_bytes)
{
	return plane_part_fits(plane, 0, size_bytes);
}

/* Whether it is neither scaled, turned nor mirrored. */
bool plane_is_one_to_one(const struct plane *plane);

/* Whether the screen is just one linear RGB plane's `from`, which then needs no composing. */
bool screen_is_plain(const struct screen_state *screen);

#endif
