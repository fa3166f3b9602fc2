#include "draw/screens.h"

#include "base/text.h"

enum { BLACK = 0x000000, WHITE = 0xffffff, RED = 0xff0000 };

void draw_target(const struct canvas *canvas, int x, int y, int number, int count)
{
	int scale = canvas->width >= 240 ? 2 : 1;
	char progress[32];

	text_format(progress, sizeof(progress), "%d of %d", number, count);
	canvas_clear(canvas, BLACK);
	canvas_text_centred(canvas, canvas->width / 2, canvas->height * 5 / 16, scale, WHITE,
			    "press the cross");
	canvas_text_centred(canvas, canvas->width / 2, canvas->height * 10 / 16, scale, WHITE,
			    progress);
	canvas_disc(canvas, x, y, 9, RED);
	canvas_disc(canvas, x, y, 7, BLACK);
	canvas_fill(canvas, (struct rect){ x - 14, y, 29, 1 }, WHITE);
	canvas_fill(canvas, (struct rect){ x, y - 14, 1, 29 }, WHITE);
}
