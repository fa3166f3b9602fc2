#include "tools/demo/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Left for the summary. */
enum { SPARE_LINES = 7 };

bool terminal_is_present(void)
{
	const char *kind = getenv("TERM");

	return isatty(STDOUT_FILENO) && kind && strcmp(kind, "dumb") != 0;
}

/* Sets the foreground (38) or background (48) to the mean of a square of the image. */
static void set_colour(int layer, const struct image *image, int column, int row, int side)
{
	int sums[3] = { 0 }, count = side * side;

	for (int y = row * side; y < (row + 1) * side; y++)
		for (int x = column * side; x < (column + 1) * side; x++)
			for (int channel = 0; channel < 3; channel++)
				sums[channel] += image->rgb[(y * image->width + x) * 3 + channel];
	printf("\033[%d;2;%d;%d;%dm", layer, sums[0] / count, sums[1] / count, sums[2] / count);
}

void terminal_show(struct terminal *terminal, const struct image *image)
{
	struct winsize size = { 0 };

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0 || !size.ws_col)
		size = (struct winsize){ .ws_row = 24, .ws_col = 80 };

	int side = max_int(divide_up(image->width, size.ws_col),
			   divide_up(image->height, 2 * max_int(size.ws_row - SPARE_LINES, 1)));

	if (terminal->lines_drawn)
		printf("\033[%dF", terminal->lines_drawn);
	terminal->lines_drawn = image->height / side / 2;
	for (int line = 0; line < terminal->lines_drawn; line++) {
		for (int column = 0; column < image->width / side; column++) {
			set_colour(38, image, column, 2 * line, side);
			set_colour(48, image, column, 2 * line + 1, side);
			fputs("\u2580", stdout); /* the upper half block */
		}
		fputs("\033[0m\n", stdout);
	}
	fflush(stdout);
}
