/*
 * Puts planes together as the display controller would. Each plane is read once, into a copy in
 * ordinary memory, and only what differs from that copy, or has moved, is drawn again.
 */
#ifndef PANELD_SOURCE_DRM_COMPOSE_H
#define PANELD_SOURCE_DRM_COMPOSE_H

#include "pixel/kernels.h"
#include "source/drm/video.h"

/* Memory that grows when it must, and is otherwise kept. */
struct room {
	void *bytes;
	size_t size;
};

struct layer {
	struct plane plane;
	struct room copy;   /* of the plane's `from`, linear and in its format */
	int stride_bytes;   /* for RGB */
	struct video video; /* for YUV */
};

/* All zeroes is a composer with nothing drawn. */
struct composer {
	const struct kernels *kernels;
	int width, height;
	struct room picture; /* xrgb8888, with no gap between rows */
	bool picture_is_whole;
	int layer_count;
	struct layer layers[PLANES_MAX];
	struct room stale; /* a span of pixels for each row of the picture */
	struct room tile_rows, gathered, colours;
};

void composer_finish(struct composer *composer);

/* Takes the planes, and reads none. Allocates only for something larger than before. */
bool composer_prepare(struct composer *composer, const struct screen_state *screen,
		      struct error *error);

/*
 * Once after each composer_prepare(), brings the picture up to date, and returns the rows that may
 * have changed. It holds no resource, so SIGBUS may cut it short; composer_invalidate() must then
 * follow.
 */
struct span composer_draw(struct composer *composer);

/* The next drawing is of the whole picture. */
void composer_invalidate(struct composer *composer);

#endif
