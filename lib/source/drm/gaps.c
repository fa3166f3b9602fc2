#include "source/drm/gaps.h"

#include <drm_mode.h>

#include "pixel/kernels.h"
#include "source/drm/blend.h"

/* Whether all of `inner` that is on the screen lies within `outer`. */
static bool covers(const struct screen_state *screen, struct rect outer, struct rect inner)
{
	int64_t left = max_int(inner.x, 0), top = max_int(inner.y, 0);
	int64_t right = (int64_t)inner.x + inner.width, bottom = (int64_t)inner.y + inner.height;

	right = right < screen->width ? right : screen->width;
	bottom = bottom < screen->height ? bottom : screen->height;
	return left >= right || top >= bottom ||
	       (outer.x <= left && outer.y <= top && (int64_t)outer.x + outer.width >= right &&
		(int64_t)outer.y + outer.height >= bottom);
}

/* Whether a monitor would show any of it. Unreadable video counts as opaque. */
static bool is_in_sight(const struct screen_state *screen, const struct found_plane *found,
			const struct found_plane *end)
{
	for (const struct found_plane *above = found + 1; above < end; above++)
		if ((above->is_readable || above->is_video) && blend_is_opaque(&above->plane) &&
		    covers(screen, above->plane.to, found->plane.to))
			return false;
	return found->plane.opacity && !covers(screen, (struct rect){ 0 }, found->plane.to);
}

/* It hides what the video hides, so that no button shows where a press would miss it. */
static void add_black_for(struct screen_state *screen, const struct plane *video)
{
	static const uint32_t black[SYNC_CHUNK_BYTES / sizeof(uint32_t)];
	struct plane plane = { .pixels = (const uint8_t *)black,
			       .pitch_bytes = sizeof(black),
			       .format = named_pixel_formats[0].format,
			       .from = { 0, 0, 1, 1 },
			       .to = video->to,
			       .rotation = DRM_MODE_ROTATE_0,
			       .opacity = video->opacity };

	if (screen->plane_count && plane_fits(&plane, sizeof(black)))
		screen->planes[screen->plane_count++] = plane;
}

bool screen_take_planes(struct screen_state *screen, const struct found_plane *found, int count)
{
	const struct found_plane *end = found + count;
	bool has_picture = false, picture_is_in_sight = false;

	for (const struct found_plane *each = found; each < end; each++) {
		if (each->is_readable && !each->is_cursor) {
			has_picture = true;
			picture_is_in_sight |= is_in_sight(screen, each, end);
		}
	}
	screen->plane_count = 0;
	screen->may_hide_controls = false;
	for (const struct found_plane *each = found; each < end; each++) {
		if (each->is_readable)
			screen->planes[screen->plane_count++] = each->plane;
		else if (each->is_cursor || !is_in_sight(screen, each, end))
			continue;
		else if (each->is_video && picture_is_in_sight)
			add_black_for(screen, &each->plane);
		else
			screen->may_hide_controls = true;
	}
	return has_picture || !screen->may_hide_controls;
}
