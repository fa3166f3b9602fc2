/* A file for the file source to read, and what a panel should show of it. */
#ifndef PANELD_TESTS_SUPPORT_SCREEN_H
#define PANELD_TESTS_SUPPORT_SCREEN_H

#include "config/config.h"
#include "engine/screens/canvas.h"

struct screen {
	struct canvas canvas; /* draw here, then call screen_flush() */
	struct source_config source;
	uint8_t *mapped;
	size_t size;
};

void screen_open(struct screen *screen, const struct source_config *source);
void screen_close(struct screen *screen);
/* Writes the canvas to the file, and rounds the canvas to what the format kept of it. */
void screen_flush(struct screen *screen);

void draw_noise(const struct canvas *canvas, struct rect area, uint64_t *seed);
/* Blocks, noise, lines, dots or a shift of what is there. */
void draw_random_change(const struct canvas *canvas, uint64_t *seed);

/* The part of the source that is shown, and where in the turned picture. */
struct layout {
	struct rect from, to;
};

/* These work it out afresh, sharing nothing with lib/frame. */
struct layout expected_layout(const struct config *config, int source_width, int source_height);
/* Where a pixel of the turned picture is in the panel. */
int panel_index(const struct config *config, int x, int y);
/*
 * How many of the panel's pixels are wrong at this precision. A scaled picture may be one step
 * away from the exact mean; any other must be exact.
 */
int count_wrong_pixels(const struct config *config, const struct canvas *source,
		       const uint32_t *shown, int pixel_bits);

#endif
