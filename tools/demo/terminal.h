/* Shows pictures in the terminal, two pixels to a character. */
#ifndef PANELD_TOOLS_DEMO_TERMINAL_H
#define PANELD_TOOLS_DEMO_TERMINAL_H

#include "tools/common/image.h"

struct terminal {
	int lines_drawn;
};

bool terminal_is_present(void);
/* Draws over the picture before it. */
void terminal_show(struct terminal *terminal, const struct image *image);

#endif
