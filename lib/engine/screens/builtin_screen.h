/* A picture of paneld's own, of the view's size, that takes the source's place for a while. */
#ifndef PANELD_ENGINE_SCREENS_BUILTIN_SCREEN_H
#define PANELD_ENGINE_SCREENS_BUILTIN_SCREEN_H

#include "engine/screens/canvas.h"
#include "frame/frame.h"

struct builtin_screen {
	struct canvas canvas; /* its pixels are NULL while it is closed */
	struct frame frame;
	bool redrawn; /* set it after drawing */
};

/* Does nothing when it is open already. */
bool builtin_screen_open(struct builtin_screen *screen, const struct placement *placement,
			 struct error *error);
void builtin_screen_close(struct builtin_screen *screen);
void builtin_screen_render(struct builtin_screen *screen, struct picture *picture);

static inline bool builtin_screen_is_open(const struct builtin_screen *screen)
{
	return screen->canvas.pixels != NULL;
}

#endif
