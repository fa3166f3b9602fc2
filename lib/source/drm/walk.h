/* Which pixel of a scaled, turned or mirrored plane is nearest to each pixel of the screen. */
#ifndef PANELD_SOURCE_DRM_WALK_H
#define PANELD_SOURCE_DRM_WALK_H

#include <drm_mode.h>

#include "source/drm/plane.h"

/* How one axis of a plane's `to` runs along one of its `from`. */
struct walk {
	int origin, direction;
	/* In 32.32 bits, and rounded up so that a centre on a border falls to its far side. */
	uint64_t half_step;
};

struct walks {
	bool sideways; /* `across` runs through the rows, and `down` through the columns */
	struct walk across, down;
};

static inline struct walk walk_of(int length, int screen_length, bool backwards)
{
	return (struct walk){ backwards ? length - 1 : 0, backwards ? -1 : 1,
			      (((uint64_t)length << 31) + (uint64_t)screen_length - 1) /
				      (uint64_t)screen_length };
}

/* DRM mirrors, then turns anticlockwise. */
static inline struct walks walks_of(const struct plane *plane)
{
	uint32_t turn = plane->rotation;
	bool sideways = turn & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
	struct walk columns =
		walk_of(plane->from.width, sideways ? plane->to.height : plane->to.width,
			!(turn & DRM_MODE_REFLECT_X) !=
				!(turn & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_180)));
	struct walk rows =
		walk_of(plane->from.height, sideways ? plane->to.width : plane->to.height,
			!(turn & DRM_MODE_REFLECT_Y) !=
				!(turn & (DRM_MODE_ROTATE_180 | DRM_MODE_ROTATE_270)));

	return (struct walks){ sideways, sideways ? rows : columns, sideways ? columns : rows };
}

/* From a place within `to`, to one within `from`. */
static inline int walk_to(struct walk walk, int index)
{
	return walk.origin +
	       (int)(walk.half_step * (uint64_t)(2 * index + 1) >> 32) * walk.direction;
}

#endif
