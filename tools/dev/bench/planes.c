/* The DRM source's composing, where a frame's way differs from that of a framebuffer's. */
#include <drm_fourcc.h>
#include <drm_mode.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "source/drm/compose.h"
#include "tools/dev/bench/bench.h"

enum { WIDTH = 1920, HEIGHT = 1080, TILED_HEIGHT = 1088, CURSOR_SIDE = 64, RUNS = 15 };
enum { FRAME_BYTES = WIDTH * TILED_HEIGHT * 4 };
enum { COPYING, STILL, CURSOR_MOVES, ALL_CHANGES, TIMINGS };

static bool time_screen(struct screen_state *screen, uint8_t *desktop, uint8_t *copy,
			const char *name, struct error *error)
{
	double least_ns[TIMINGS] = { INFINITY, INFINITY, INFINITY, INFINITY };
	struct composer composer = { 0 };

	for (int i = 0; i < RUNS * TIMINGS; i++) {
		int timing = i % TIMINGS;

		screen->planes[1].to.x += timing == CURSOR_MOVES;
		if (timing == ALL_CHANGES)
			memset(desktop, i, FRAME_BYTES);

		double start_ns = bench_now_ns();

		if (timing == COPYING)
			memcpy(copy, desktop, WIDTH * HEIGHT * 4);
		else if (composer_prepare(&composer, screen, error))
			composer_draw(&composer);
		else
			return false;
		least_ns[timing] = fmin(least_ns[timing], bench_now_ns() - start_ns);
	}
	printf("%-26s %8.1f %13.1f %12.1f\n", name, least_ns[STILL] / least_ns[COPYING],
	       least_ns[CURSOR_MOVES] / least_ns[COPYING],
	       least_ns[ALL_CHANGES] / least_ns[COPYING]);
	composer_finish(&composer);
	return true;
}

static struct plane whole_plane(const uint8_t *pixels, int width, int height)
{
	struct rect all = { 0, 0, width, height };

	return (struct plane){ .pixels = pixels,
			       .pitch_bytes = (size_t)width * 4,
			       .from = all,
			       .to = all,
			       .rotation = DRM_MODE_ROTATE_0,
			       .opacity = PLANE_OPAQUE };
}

bool bench_planes(struct error *error)
{
	uint8_t cursor[CURSOR_SIDE * CURSOR_SIDE * 4];
	uint8_t *desktop = pixels_allocate(FRAME_BYTES, error),
		*copy = pixels_allocate(FRAME_BYTES, error);
	struct screen_state screen = { .width = WIDTH,
				       .height = HEIGHT,
				       .plane_count = 2,
				       .planes = {
					       whole_plane(desktop, WIDTH, HEIGHT),
					       whole_plane(cursor, CURSOR_SIDE, CURSOR_SIDE) } };

	memset(cursor, 0x80, sizeof(cursor));
	printf("\nComposing a 1920x1080 DRM screen with a cursor, in memcpys\n%-26s %8s %13s "
	       "%12s\n",
	       "primary plane", "still", "cursor moves", "all changes");

	bool timed = desktop && copy &&
		     plane_set_layout(&screen.planes[1], DRM_FORMAT_ARGB8888, DRM_FORMAT_MOD_LINEAR,
				      error) &&
		     plane_set_layout(screen.planes, DRM_FORMAT_XRGB8888, DRM_FORMAT_MOD_LINEAR,
				      error) &&
		     time_screen(&screen, desktop, copy, "linear", error) &&
		     plane_set_layout(screen.planes, DRM_FORMAT_XRGB8888,
				      DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED, error) &&
		     time_screen(&screen, desktop, copy, "T-tiled", error);

	free(desktop);
	free(copy);
	return timed;
}
