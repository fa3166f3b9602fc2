/* What is shown, and whether touch may act on it, when some planes cannot be read. */
#ifndef PANELD_SOURCE_DRM_GAPS_H
#define PANELD_SOURCE_DRM_GAPS_H

#include "source/drm/plane.h"

struct found_plane {
	struct plane plane; /* if it is not readable, only its place and opacity count */
	bool is_readable, is_video, is_cursor;
};

/*
 * Fills in the screen's planes and may_hide_controls from those found, lowest first. Returns false
 * when something is missing and no more than a cursor is left to show.
 */
bool screen_take_planes(struct screen_state *screen, const struct found_plane *found, int count);

#endif
