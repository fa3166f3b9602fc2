#include "tools/dev/common/synthetic_scenes.h"

#include <math.h>
#include <stdlib.h>

enum { BLACK = 0x000000, WHITE = 0xffffff, GREY = 0xc0c0c0, BLUE = 0x2050b0, LIGHT = 0xe8e8e8 };
enum { LINE_PIXELS = 12, LINE_SIZE = 128 };

static uint32_t scramble(int a, int b)
{
	uint32_t value = (uint32_t)a * 0x9e3779b1U + (uint32_t)b * 0x85ebca6bU + 1;

	value = (value ^ value >> 15) * 0x2c1b3c6dU;
	value = (value ^ value >> 12) * 0x297a2d39U;
	return value ^ value >> 15;
}

/* Words of random letters; the same for the same number. */
static void draw_line(const struct canvas *canvas, int x, int y, int number, int length,
		      uint32_t colour)
{
	char text[LINE_SIZE] = "";

	for (int i = 0; i < min_int(length, LINE_SIZE - 1); i++) {
		uint32_t pick = scramble(number, i) % 32;

		text[i] = (char)(pick < 26 ? 'a' + pick : ' ');
	}
	canvas_text(canvas, x, y, 1, colour, text);
}

/* Ragged lines, of which the first `scrolled` pixels have gone off the top. */
static void draw_prose(const struct canvas *canvas, int scrolled, uint32_t colour)
{
	int columns = canvas->width / GLYPH_WIDTH;

	for (int line = scrolled / LINE_PIXELS; line * LINE_PIXELS - scrolled < canvas->height;
	     line++)
		draw_line(canvas, 2, line * LINE_PIXELS - scrolled + 2, line,
			  min_int((int)(scramble(line, -1) % (uint32_t)(columns * 3 / 2 + 1)),
				  columns - 2),
			  colour);
}

void synthetic_log(const struct canvas *canvas, int frame)
{
	canvas_clear(canvas, BLACK);
	draw_prose(canvas, (frame + frame / 3) * LINE_PIXELS, GREY);
}

void synthetic_typing(const struct canvas *canvas, int frame)
{
	int y = canvas->height / 2;

	canvas_clear(canvas, BLACK);
	draw_prose(canvas, 0, GREY);
	canvas_fill(canvas, (struct rect){ 0, y, canvas->width, LINE_PIXELS }, BLACK);
	draw_line(canvas, 2, y + 2, -1, frame, GREY);
	canvas_fill(canvas, (struct rect){ 2 + frame * GLYPH_WIDTH, y, GLYPH_WIDTH, LINE_PIXELS },
		    GREY);
}

void synthetic_menu(const struct canvas *canvas, int frame)
{
	int items = max_int(canvas->height / 20 - 1, 1);

	canvas_clear(canvas, BLUE);
	canvas_fill(canvas, (struct rect){ 4, frame % items * 20, canvas->width / 2, 20 },
		    0x00a0a0);
	for (int item = 0; item < items; item++)
		draw_line(canvas, 8, item * 20 + 6, item, canvas->width / 16, WHITE);
	draw_line(canvas, 8, canvas->height - 12, frame % items, 12, GREY);
}

static void draw_curve(const struct canvas *canvas, double phase, double waves, uint32_t colour)
{
	for (int x = 24, previous = 0; x < canvas->width - 8; x++) {
		double angle = waves * x / canvas->width + phase;
		int y = (int)(canvas->height * (0.5 + 0.28 * sin(angle) + 0.1 * sin(2.3 * angle)));

		if (x > 24)
			canvas_fill(
				canvas,
				(struct rect){ x, min_int(y, previous), 1, abs(y - previous) + 1 },
				colour);
		previous = y;
	}
}

void synthetic_chart(const struct canvas *canvas, int frame)
{
	canvas_clear(canvas, WHITE);
	for (int y = 12; y < canvas->height; y += 30) {
		draw_line(canvas, 2, y - 3, y, 3, BLACK);
		for (int x = 24; x < canvas->width - 8; x += 5)
			canvas_fill(canvas, (struct rect){ x, y, 1, 1 }, BLACK);
	}
	draw_curve(canvas, frame * 0.11, 11, 0x9400d3);
	draw_curve(canvas, frame * 0.07, 7, 0x009e73);
}

void synthetic_game(const struct canvas *canvas, int frame)
{
	int field = canvas->height * 5 / 6;
	double zoom = 1 + frame * 0.02;

	canvas_clear(canvas, 0x404040);
	for (int y = 0; y < field; y++)
		for (int x = 0; x < canvas->width; x++)
			canvas->pixels[y * canvas->width + x] =
				scramble((int)(x / zoom / 2) + frame, (int)(y / zoom / 2)) % 8 *
				0x140c06;
	draw_line(canvas, 8, field + 8, frame / 4, 6, 0xff2020);
}

void synthetic_page(const struct canvas *canvas, int frame)
{
	int step = frame % 40 < 20 ? frame % 40 : 40 - frame % 40,
	    scrolled = 17 * step + step % 3 * 4;

	canvas_clear(canvas, WHITE);
	draw_prose(canvas, scrolled, 0x202020);
	canvas_fill(canvas, (struct rect){ canvas->width - 8, 0, 8, canvas->height }, LIGHT);
	canvas_fill(canvas, (struct rect){ canvas->width - 8, 40 + scrolled / 5, 8, 60 }, 0x808080);
	canvas_fill(canvas, (struct rect){ 0, 0, canvas->width, 40 }, BLUE);
	canvas_text(canvas, 8, 10, 3, WHITE, "header");
	canvas_fill(canvas, (struct rect){ 0, canvas->height - 28, canvas->width, 28 }, LIGHT);
	canvas_text(canvas, 8, canvas->height - 20, 2, BLUE, "back  menu  next");
}

/* From 0 to 1, and smooth within each square of that side. */
static double texture(double x, double y, int side)
{
	double across = x / side - floor(x / side), down = y / side - floor(y / side), sum = 0;

	for (int corner = 0; corner < 4; corner++)
		sum += scramble((int)floor(x / side) + corner % 2,
				(int)floor(y / side) + corner / 2) %
		       256 * (corner % 2 ? across : 1 - across) * (corner / 2 ? down : 1 - down);
	return sum / 255;
}

static uint32_t filmed(double red, double green, double blue, uint32_t noise)
{
	int grain = (int)(noise % 9) - 4;

	return (uint32_t)(min_int((int)red + grain, 255) << 16 |
			  min_int((int)green + grain, 255) << 8 | min_int((int)blue + grain, 255));
}

void synthetic_camera(const struct canvas *canvas, int frame)
{
	int width = canvas->width, height = canvas->height;
	int head_x = (int)(width * (0.42 + 0.3 * sin(frame * 0.23))), rail_y = height / 3;

	for (int i = 0; i < width * height; i++) {
		int x = i % width, y = i / width;
		double light = y > height * 2 / 3 ? 30 + 50 * texture(x, 3 * y, 5)
						  : 130 + 60 * texture(x, y, 90);

		canvas->pixels[i] = filmed(light, light, 0.9 * light, scramble(frame, i));
	}
	canvas_fill(canvas, (struct rect){ 0, rail_y, width, 8 }, 0x303038);
	canvas_fill(canvas, (struct rect){ width * 2 / 5, rail_y + 70, width / 5, height / 3 - 60 },
		    0xe06020);
	canvas_fill(canvas, (struct rect){ head_x, rail_y - 20, 72, 76 }, 0x182028);
	canvas_fill(canvas, (struct rect){ head_x + 30, rail_y + 56, 12, 14 }, 0xe0c040);
	canvas_text(canvas, head_x + 12, rail_y + 8, 2, WHITE, "215");
}

void synthetic_film(const struct canvas *canvas, int frame)
{
	int width = canvas->width, height = canvas->height, side = min_int(width, height) / 2;
	double left = width * (0.33 + 0.25 * sin(frame * 0.09)),
	       top = height * (0.25 + 0.15 * sin(frame * 0.13));

	for (int i = 0; i < width * height; i++) {
		int x = i % width, y = i / width;
		double u = x - left, v = y - top,
		       wall = 120 + 20 * sin(frame * 0.05) + 50 * texture(x, y, 150);
		bool is_inside = u >= 0 && u < side && v >= 0 && v < side;

		canvas->pixels[i] =
			is_inside ? filmed(20 + 230 * texture(u, v, 30),
					   20 + 200 * texture(u + 500, v, 18),
					   20 + 90 * texture(u, v + 500, 40), scramble(frame, i))
				  : filmed(wall, wall, wall + 15, scramble(frame, i));
	}
	canvas_text(canvas, (int)left + 10, (int)top + side / 2 - 12, 3, WHITE, "paneld");
}

void synthetic_noise(const struct canvas *canvas, int frame)
{
	for (int i = 0; i < canvas->width * canvas->height; i++)
		canvas->pixels[i] = scramble(frame, i) & WHITE;
}

/* Only the light squares change, so the damage is a checkerboard too. */
void synthetic_checkerboard(const struct canvas *canvas, int frame)
{
	for (int i = 0; i < canvas->width * canvas->height; i++)
		canvas->pixels[i] = (i % canvas->width + i / canvas->width) % 2
					    ? scramble(frame, 0) & WHITE
					    : BLACK;
}

void synthetic_dots(const struct canvas *canvas, int frame)
{
	for (int i = 0; i < canvas->width * canvas->height; i++)
		canvas->pixels[i] = scramble(frame, i) % 256 ? BLACK : WHITE;
}
