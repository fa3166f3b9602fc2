/* What paneld itself puts on the panel. */
#ifndef PANELD_ENGINE_SCREENS_PATTERNS_H
#define PANELD_ENGINE_SCREENS_PATTERNS_H

#include "engine/screens/canvas.h"

/* A cross whose middle is the pixel (x, y). The first target is number 1. */
void draw_target(const struct canvas *canvas, int x, int y, int number, int count);

/* Labelled colours and corners, an arrow, and fine detail that shows a clock which is too fast. */
void draw_pattern(const struct canvas *canvas);

/* A bar across the whole picture, which goes to and fro as the step rises. */
void draw_moving_bar(const struct canvas *canvas, bool is_upright, int step);

void draw_starting_screen(const struct canvas *canvas);

/* What paneld waits for and how to fix that, in the largest letters that fit. */
void draw_waiting_screen(const struct canvas *canvas, const char *host, const char *problem);

#endif
