/* A pen on the simulated touchscreen, and what a program gets of it. */
#ifndef PANELD_TOOLS_DEV_DEMO_STROKE_H
#define PANELD_TOOLS_DEV_DEMO_STROKE_H

#include "base/error.h"
#include "engine/screens/canvas.h"

struct stroke {
	int count;
	struct {
		int x, y;
	} points[2048];
};

/* Moves the pen to where it is at this frame, and collects the events so far. */
bool stroke_advance(struct stroke *stroke, const char *socket_path, int frame, struct error *error);
void stroke_draw(const struct stroke *stroke, const struct canvas *canvas);

#endif
