/* The demo's moving picture: a printer's status screen. */
#ifndef PANELD_TOOLS_DEV_DEMO_SCENE_H
#define PANELD_TOOLS_DEV_DEMO_SCENE_H

#include "tools/dev/common/simulated_daemon.h"

enum {
	SCENE_WIDTH = SIMULATED_WIDTH,
	SCENE_HEIGHT = SIMULATED_HEIGHT,
	SCENE_FRAMES = 120,
	SCENE_FPS = 30
};

void scene_draw(const struct canvas *canvas, int frame);

#endif
