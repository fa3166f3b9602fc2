/* A picture of paneld's own, of the view's size, that takes the source's place for a while. */
#ifndef PANELD_ENGINE_SCREENS_BUILTIN_SCREEN_H
#define PANELD_ENGINE_SCREENS_BUILTIN_SCREEN_H

#include "engine/screens/canvas.h"
#include "frame/frame.h"

struct builtin_screen {
	struct canvas canvas; /* its pixels are NULL while it is closed */
	struct frame frame;
	bool redrawn; /* since the last render */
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

/* Only while it is open. What is drawn there is shown with the next frame. */
static inline const struct canvas *builtin_screen_draw(struct builtin_screen *screen)
{
	screen->redrawn = true;
	return &screen->canvas;
}

static inline bool builtin_screen_is_redrawn(const struct builtin_screen *screen)
{
	return screen->redrawn;
}

#endif
