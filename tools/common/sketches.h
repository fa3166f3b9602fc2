/* Made-up screens of the kinds that people show, for the benchmark and the tests. */
#ifndef PANELD_TOOLS_COMMON_SKETCHES_H
#define PANELD_TOOLS_COMMON_SKETCHES_H

#include "engine/canvas.h"

/* Each draws the whole of one frame, at any size. */
typedef void sketch(const struct canvas *canvas, int frame);

sketch sketch_log;    /* a terminal that scrolls by a line or two */
sketch sketch_typing; /* a character and a cursor */
sketch sketch_menu;   /* a highlight that moves down a list */
sketch sketch_chart;  /* two curves that drift over a fixed grid */
sketch sketch_game;   /* nearly everything changes, above a status bar */
/* A page between a header and a footer, with a scrollbar; it goes down, then back up. */
sketch sketch_page;

/* The planner's worst cases. */
sketch sketch_noise;
sketch sketch_checkerboard;
sketch sketch_dots;

#endif
