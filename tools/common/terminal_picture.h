/* Shows pictures in the terminal, two pixels to a character. */
#ifndef PANELD_TOOLS_COMMON_TERMINAL_PICTURE_H
#define PANELD_TOOLS_COMMON_TERMINAL_PICTURE_H

#include "tools/common/image.h"

struct terminal_size {
	int columns, lines;
};

/* Start with zeros. */
struct terminal_picture {
	bool has_256_colours; /* for a terminal that lacks 24-bit ones */
	struct terminal_size size;
	struct terminal_cell *cells; /* what the terminal shows */
};

bool terminal_is_present(void);
struct terminal_size terminal_measure(void);

/*
 * Shrinks the image to leave so many lines free, and sends what differs from the last one. The
 * cursor starts and ends on the line under the picture; the first starts where the cursor is.
 */
bool terminal_picture_show(struct terminal_picture *picture, const struct image *image,
			   int spare_lines, struct error *error);
/* Frees the cells, so that the next picture is a first one. */
void terminal_picture_forget(struct terminal_picture *picture);

#endif
