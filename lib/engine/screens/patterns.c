#include "engine/screens/patterns.h"

#include <stdlib.h>
#include <string.h>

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

static void draw_bars(const struct canvas *canvas, struct rect area, int scale)
{
	static const struct {
		const char *name;
		uint32_t colour, ink;
	} bars[] = { { "red", RED, WHITE },
		     { "green", 0x00ff00, BLACK },
		     { "blue", 0x0000ff, WHITE },
		     { "white", WHITE, BLACK },
		     { "black", BLACK, WHITE } };
	int height = area.height / (int)ARRAY_LENGTH(bars);

	for (int i = 0; i < (int)ARRAY_LENGTH(bars); i++) {
		int y = area.y + i * height;

		canvas_fill(canvas, (struct rect){ area.x, y, area.width, height }, bars[i].colour);
		canvas_text_centred(canvas, area.x + area.width / 2,
				    y + (height - (GLYPH_HEIGHT - 1) * scale) / 2, scale,
				    bars[i].ink, bars[i].name);
	}
}

static void draw_arrow(const struct canvas *canvas, struct rect area, int scale)
{
	int middle = area.x + area.width / 2, head = min_int(area.width / 2, area.height / 2);
	int label_y = area.y + area.height - GLYPH_HEIGHT * scale;

	for (int row = 0; row < head; row++)
		canvas_fill(canvas, (struct rect){ middle - row, area.y + row, 2 * row + 1, 1 },
			    WHITE);
	canvas_fill(canvas,
		    (struct rect){ middle - head / 3, area.y + head, head / 3 * 2 + 1,
				   label_y - area.y - head - 4 },
		    WHITE);
	canvas_text_centred(canvas, middle, label_y, scale, WHITE, "up");
}

/* A grey ramp over a checkerboard: a bit that slips on the wire spoils one or the other. */
static void draw_detail(const struct canvas *canvas, struct rect area)
{
	for (int y = 0; y < area.height; y++) {
		for (int x = 0; x < area.width; x++) {
			uint32_t ramp = (uint32_t)(x * 256 / area.width) * 0x010101,
				 check = (x + y) % 2 ? WHITE : BLACK;

			canvas_fill(canvas, (struct rect){ area.x + x, area.y + y, 1, 1 },
				    y < area.height / 2 ? ramp : check);
		}
	}
}

void draw_moving_bar(const struct canvas *canvas, bool is_upright, int step)
{
	enum { THICKNESS = 24, STEP_PIXELS = 6 };
	int travel = max_int((is_upright ? canvas->width : canvas->height) - THICKNESS, 1);
	int at = abs(step * STEP_PIXELS % (2 * travel) - travel);

	canvas_clear(canvas, BLACK);
	canvas_fill(canvas,
		    is_upright ? (struct rect){ at, 0, THICKNESS, canvas->height }
			       : (struct rect){ 0, at, canvas->width, THICKNESS },
		    WHITE);
}

void draw_pattern(const struct canvas *canvas)
{
	int width = canvas->width, height = canvas->height,
	    scale = min_int(width, height) >= 200 ? 2 : 1;
	int edge = 4, label = GLYPH_HEIGHT + 2 * edge, body = height - 2 * label,
	    upper = body * 3 / 4;

	canvas_clear(canvas, WHITE);
	canvas_fill(canvas, (struct rect){ 1, 1, width - 2, height - 2 }, BLACK);
	canvas_text(canvas, edge, edge, 1, WHITE, "top left");
	canvas_text(canvas, width - edge - 9 * GLYPH_WIDTH, edge, 1, WHITE, "top right");
	canvas_text(canvas, edge, height - edge - GLYPH_HEIGHT + 1, 1, WHITE, "bottom left");
	canvas_text(canvas, width - edge - 12 * GLYPH_WIDTH, height - edge - GLYPH_HEIGHT + 1, 1,
		    WHITE, "bottom right");
	draw_bars(canvas, (struct rect){ 2 * edge, label, width / 2 - 2 * edge, upper }, scale);
	draw_arrow(canvas, (struct rect){ width * 5 / 8, label, width / 4, upper }, scale);
	draw_detail(canvas, (struct rect){ 2 * edge, label + upper + edge, width - 4 * edge,
					   body - upper - edge });
}

enum { LINE_HEIGHT = GLYPH_HEIGHT + 2, LARGEST_SCALE = 3 };

struct paragraph {
	const char *text;
	int length;
	uint32_t colour;
};

/* How many of the characters go on one line. It breaks at a space where it can. */
static int line_length(const char *text, int length, int columns)
{
	if (length <= columns)
		return length;
	for (int at = columns; at > 0; at--)
		if (text[at] == ' ')
			return at;
	return columns;
}

/* Returns the height that they take. A canvas with no pixels only measures. */
static int write_paragraphs(const struct canvas *canvas, const struct paragraph *paragraphs,
			    int count, int scale)
{
	int margin = GLYPH_WIDTH * scale, y = margin;
	int columns = max_int(canvas->width / (GLYPH_WIDTH * scale) - 2, 1);

	for (const struct paragraph *one = paragraphs; one < paragraphs + count; one++) {
		for (int at = 0; at < one->length; y += LINE_HEIGHT * scale) {
			int length = line_length(one->text + at, one->length - at, columns);

			for (int i = 0; canvas->pixels && i < length; i++)
				canvas_glyph(canvas, margin + i * GLYPH_WIDTH * scale, y, scale,
					     one->colour, one->text[at + i]);
			at += length + (one->text[at + length] == ' ');
		}
		y += LINE_HEIGHT * scale / 2;
	}
	return y;
}

void draw_starting_screen(const struct canvas *canvas)
{
	static const char word[] = "Starting";
	int length = (int)strlen(word),
	    scale = max_int(canvas->width / (3 * length * GLYPH_WIDTH), 1);

	canvas_clear(canvas, BLACK);
	for (int i = 0; i < length; i++)
		canvas_glyph(canvas, (canvas->width + (2 * i - length) * GLYPH_WIDTH * scale) / 2,
			     (canvas->height - GLYPH_HEIGHT * scale) / 2, scale, 0xa0a0a0, word[i]);
}

void draw_waiting_screen(const struct canvas *canvas, const char *host, const char *problem)
{
	const char *fix = strstr(problem, "; ");
	char title[128];
	int scale = LARGEST_SCALE;

	text_format(title, sizeof(title), "paneld on %s is waiting for a picture.", host);

	const struct paragraph paragraphs[] = {
		{ title, (int)strlen(title), 0xffc040 },
		{ problem, (int)(fix ? (size_t)(fix - problem) : strlen(problem)), WHITE },
		{ fix ? fix + 2 : "", fix ? (int)strlen(fix + 2) : 0, 0x80e0ff },
	};
	const struct canvas ruler = { NULL, canvas->width, canvas->height };

	while (scale > 1 && write_paragraphs(&ruler, paragraphs, ARRAY_LENGTH(paragraphs), scale) >
				    canvas->height)
		scale--;
	canvas_clear(canvas, BLACK);
	write_paragraphs(canvas, paragraphs, ARRAY_LENGTH(paragraphs), scale);
}
