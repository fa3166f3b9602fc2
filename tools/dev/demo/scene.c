#include "tools/dev/demo/scene.h"

#include <math.h>

#include "base/text.h"

enum { BACKGROUND = 0x101828, CARD = 0x243048, WHITE = 0xffffff, AMBER = 0xffb020 };
enum { GREEN = 0x30d070, BLUE = 0x2860d8 };

static void draw_nozzle(const struct canvas *canvas, int frame)
{
	canvas_fill(canvas, (struct rect){ 16, 64, 216, 176 }, CARD);
	canvas_disc(canvas, 124 + (int)(84 * cos(frame * 0.11)),
		    152 + (int)(64 * sin(frame * 0.17)), 14, AMBER);
}

static void draw_progress(const struct canvas *canvas, int frame)
{
	int done = frame + 1;
	char text[32];

	canvas_fill(canvas, (struct rect){ 16, 256, 448, 24 }, CARD);
	canvas_fill(canvas, (struct rect){ 16, 256, 448 * done / SCENE_FRAMES, 24 }, GREEN);
	text_format(text, sizeof(text), "layer %3d/%d  %3d%%", done, SCENE_FRAMES,
		    100 * done / SCENE_FRAMES);
	canvas_text(canvas, 16, 292, 2, WHITE, text);
}

void scene_draw(const struct canvas *canvas, int frame)
{
	canvas_clear(canvas, BACKGROUND);
	canvas_fill(canvas, (struct rect){ 0, 0, SCENE_WIDTH, 48 }, BLUE);
	canvas_text(canvas, 16, 10, 4, WHITE, "paneld");
	canvas_text(canvas, 248, 18, 2, WHITE, "simulated ILI9488");
	canvas_fill(canvas, (struct rect){ 248, 64, 216, 176 }, CARD);
	canvas_text(canvas, 256, 72, 2, WHITE, "touch");
	draw_nozzle(canvas, frame);
	draw_progress(canvas, frame);
}
