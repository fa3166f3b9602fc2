#include "engine/screens/builtin_screen.h"

#include <stdlib.h>

static bool capture(struct builtin_screen *screen, struct error *error)
{
	const struct canvas *canvas = &screen->canvas;
	struct source_view view = { .pixels = (const uint8_t *)canvas->pixels,
				    .width = canvas->width,
				    .height = canvas->height,
				    .stride_bytes = (size_t)canvas->width * sizeof(uint32_t),
				    .format = named_pixel_formats[0].format };

	return frame_capture(&screen->frame, &view, error);
}

bool builtin_screen_open(struct builtin_screen *screen, const struct placement *placement,
			 struct error *error)
{
	struct placement whole = placement_of_whole_view(placement);
	int width = placement_view_width(placement), height = placement_view_height(placement);

	if (builtin_screen_is_open(screen))
		return true;
	frame_init(&screen->frame, &whole);
	screen->canvas =
		(struct canvas){ allocate((size_t)(width * height), sizeof(uint32_t), error), width,
				 height };
	if (builtin_screen_is_open(screen) && capture(screen, error))
		return true;
	builtin_screen_close(screen);
	return false;
}

void builtin_screen_close(struct builtin_screen *screen)
{
	free(screen->canvas.pixels);
	frame_finish(&screen->frame);
	*screen = (struct builtin_screen){ 0 };
}

void builtin_screen_render(struct builtin_screen *screen, struct picture *picture)
{
	struct error unused; /* only the first capture allocates, so only that can fail */

	capture(screen, &unused);
	frame_invalidate(&screen->frame);
	frame_render(&screen->frame, picture);
	screen->redrawn = false;
}
