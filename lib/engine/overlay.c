#include "engine/overlay.h"

#include <stdlib.h>

static bool capture(struct overlay *overlay, struct error *error)
{
	const struct canvas *canvas = &overlay->canvas;
	struct source_view view = { .pixels = (const uint8_t *)canvas->pixels,
				    .width = canvas->width,
				    .height = canvas->height,
				    .stride_bytes = (size_t)canvas->width * sizeof(uint32_t),
				    .format = named_pixel_formats[0].format };

	return frame_capture(&overlay->frame, &view, error);
}

bool overlay_open(struct overlay *overlay, const struct placement *placement, struct error *error)
{
	struct placement whole = placement_of_whole_view(placement);
	int width = placement_view_width(placement), height = placement_view_height(placement);

	if (overlay_is_open(overlay))
		return true;
	frame_init(&overlay->frame, &whole);
	overlay->canvas =
		(struct canvas){ allocate((size_t)(width * height), sizeof(uint32_t), error), width,
				 height };
	if (overlay_is_open(overlay) && capture(overlay, error))
		return true;
	overlay_close(overlay);
	return false;
}

void overlay_close(struct overlay *overlay)
{
	free(overlay->canvas.pixels);
	frame_finish(&overlay->frame);
	*overlay = (struct overlay){ 0 };
}

void overlay_render(struct overlay *overlay, struct picture *picture)
{
	struct error unused; /* only the first capture allocates, so only that can fail */

	capture(overlay, &unused);
	frame_invalidate(&overlay->frame);
	frame_render(&overlay->frame, picture);
	overlay->redrawn = false;
}
