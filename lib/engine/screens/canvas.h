/* Plain drawing on xrgb8888 pixels. Everything is clipped to the canvas. */
#ifndef PANELD_ENGINE_SCREENS_CANVAS_H
#define PANELD_ENGINE_SCREENS_CANVAS_H

#include "base/rect.h"

/* A character's cell at scale 1, with its spacing. */
enum { GLYPH_WIDTH = 6, GLYPH_HEIGHT = 8 };

struct canvas {
	uint32_t *pixels;
	int width, height;
};

void canvas_fill(const struct canvas *canvas, struct rect area, uint32_t colour);
void canvas_clear(const struct canvas *canvas, uint32_t colour);
void canvas_disc(const struct canvas *canvas, int x, int y, int radius, uint32_t colour);
/* Letters, digits and the usual signs. */
void canvas_glyph(const struct canvas *canvas, int x, int y, int scale, uint32_t colour,
		  char character);
/* In capitals. */
void canvas_text(const struct canvas *canvas, int x, int y, int scale, uint32_t colour,
		 const char *text);
/* The same, with x the middle of the text. */
void canvas_text_centred(const struct canvas *canvas, int x, int y, int scale, uint32_t colour,
			 const char *text);

#endif
