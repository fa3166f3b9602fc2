#include "tools/common/terminal_picture.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { FOREGROUND = 38, BACKGROUND = 48, NO_COLOUR = -1 };

/* As 0xRRGGBB, or as a number of the 256. */
struct terminal_cell {
	int upper, lower;
};

/* Where the terminal will write next, and in which colours. */
struct pen {
	int column, line;
	struct terminal_cell colours;
};

bool terminal_is_present(void)
{
	const char *kind = getenv("TERM");

	return isatty(STDOUT_FILENO) && kind && strcmp(kind, "dumb") != 0;
}

struct terminal_size terminal_measure(void)
{
	struct winsize size = { 0 };

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0 || !size.ws_col || !size.ws_row)
		return (struct terminal_size){ 80, 24 };
	return (struct terminal_size){ size.ws_col, size.ws_row };
}

static struct terminal_size fitted_size(const struct image *image, int spare_lines)
{
	struct terminal_size room = terminal_measure();
	double scale = fmin(fmin((double)room.columns / image->width, 1),
			    2.0 * (room.lines - spare_lines) / image->height);

	return (struct terminal_size){ max_int((int)lround(image->width * scale), 1),
				       max_int((int)lround(image->height * scale / 2), 1) };
}

/* The steps of xterm's colour cube are 0, 95, and then 40 apart. */
static int cube_step(int level)
{
	return level < 48 ? 0 : max_int((level - 35) / 40, 1);
}

/* The mean of what half a cell covers. */
static int colour_at(const struct terminal_picture *picture, const struct image *image, int column,
		     int row)
{
	int columns = picture->size.columns, rows = 2 * picture->size.lines;
	int left = column * image->width / columns, top = row * image->height / rows;
	int width = max_int((column + 1) * image->width / columns - left, 1);
	int height = max_int((row + 1) * image->height / rows - top, 1), colour = 0;

	for (int channel = 0; channel < 3; channel++) {
		int64_t sum = 0;

		for (int y = top; y < top + height; y++)
			for (int x = left; x < left + width; x++)
				sum += image->rgb[(y * image->width + x) * 3 + channel];

		int level = (int)(sum / width / height);

		colour = picture->has_256_colours ? colour * 6 + cube_step(level)
						  : colour << 8 | level;
	}
	return picture->has_256_colours ? 16 + colour : colour;
}

static void set_colour(const struct terminal_picture *picture, int layer, int *current, int colour)
{
	if (*current == colour)
		return;
	*current = colour;
	if (picture->has_256_colours)
		printf("\033[%d;5;%dm", layer, colour);
	else
		printf("\033[%d;2;%d;%d;%dm", layer, colour >> 16, colour >> 8 & 0xff,
		       colour & 0xff);
}

static void move(struct pen *pen, int column, int line)
{
	if (line != pen->line)
		printf("\033[%d%c", abs(line - pen->line), line < pen->line ? 'A' : 'B');
	if (column != pen->column)
		printf("\033[%dG", column + 1);
	pen->column = column;
	pen->line = line;
}

static void put_cell(const struct terminal_picture *picture, struct pen *pen,
		     struct terminal_cell cell)
{
	set_colour(picture, BACKGROUND, &pen->colours.lower, cell.lower);
	if (cell.upper != cell.lower)
		set_colour(picture, FOREGROUND, &pen->colours.upper, cell.upper);
	fputs(cell.upper == cell.lower ? " " : "\u2580", stdout); /* the upper half block */
	pen->column++;
}

static bool make_room(struct terminal_picture *picture, struct terminal_size size,
		      struct error *error)
{
	int count = size.columns * size.lines;

	terminal_picture_forget(picture);
	picture->cells = allocate((size_t)count, sizeof(*picture->cells), error);
	if (!picture->cells)
		return false;
	picture->size = size;
	for (int i = 0; i < count; i++)
		picture->cells[i].upper = NO_COLOUR;
	for (int line = 0; line < size.lines; line++)
		putchar('\n');
	return true;
}

bool terminal_picture_show(struct terminal_picture *picture, const struct image *image,
			   int spare_lines, struct error *error)
{
	struct terminal_size size = fitted_size(image, spare_lines);
	struct pen pen = { -1, size.lines, { NO_COLOUR, NO_COLOUR } };

	if ((size.columns != picture->size.columns || size.lines != picture->size.lines) &&
	    !make_room(picture, size, error))
		return false;
	for (int i = 0; i < size.columns * size.lines; i++) {
		int column = i % size.columns, line = i / size.columns;
		struct terminal_cell cell = { colour_at(picture, image, column, 2 * line),
					      colour_at(picture, image, column, 2 * line + 1) };

		if (cell.upper == picture->cells[i].upper && cell.lower == picture->cells[i].lower)
			continue;
		move(&pen, column, line);
		put_cell(picture, &pen, cell);
		picture->cells[i] = cell;
	}
	if (pen.line != size.lines) {
		fputs("\033[0m", stdout);
		move(&pen, 0, size.lines);
	}
	fflush(stdout);
	return true;
}

void terminal_picture_forget(struct terminal_picture *picture)
{
	free(picture->cells);
	picture->cells = NULL;
	picture->size = (struct terminal_size){ 0, 0 };
}
