/* Made-up screens of the kinds that people show, for the benchmark and the tests. */
#ifndef PANELD_TOOLS_DEV_COMMON_SYNTHETIC_SCENES_H
#define PANELD_TOOLS_DEV_COMMON_SYNTHETIC_SCENES_H

#include "engine/screens/canvas.h"

/* Each draws the whole of one frame, at any size. */
typedef void scene_painter(const struct canvas *canvas, int frame);

scene_painter synthetic_log;	/* a terminal that scrolls by a line or two */
scene_painter synthetic_typing; /* a character and a cursor */
scene_painter synthetic_menu;	/* a highlight that moves down a list */
scene_painter synthetic_chart;	/* two curves that drift over a fixed grid */
scene_painter synthetic_game;	/* nearly everything changes, above a status bar */
/* A page between a header and a footer, with a scrollbar; it goes down, then back up. */
scene_painter synthetic_page;

/* Videos, with a sensor's noise all over. */
scene_painter synthetic_camera; /* a fixed one, over a printer whose head moves */
scene_painter synthetic_film;	/* a picture that is waved before a wall, in a light that drifts */

/* The planner's worst cases. */
scene_painter synthetic_noise;
scene_painter synthetic_checkerboard;
scene_painter synthetic_dots;

#endif
