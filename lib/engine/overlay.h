/* A picture of paneld's own, of the view's size, that takes the source's place for a while. */
#ifndef PANELD_ENGINE_OVERLAY_H
#define PANELD_ENGINE_OVERLAY_H

#include "engine/canvas.h"
#include "frame/frame.h"

struct overlay {
	struct canvas canvas; /* its pixels are NULL while the overlay is closed */
	struct frame frame;
	bool redrawn; /* set it after drawing */
};

/* Does nothing when it is open already. */
bool overlay_open(struct overlay *overlay, const struct placement *placement, struct error *error);
void overlay_close(struct overlay *overlay);
void overlay_render(struct overlay *overlay, struct picture *picture);

static inline bool overlay_is_open(const struct overlay *overlay)
{
	return overlay->canvas.pixels != NULL;
}

#endif
