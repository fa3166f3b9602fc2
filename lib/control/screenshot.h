/*
 * A binary PPM of panel pixels, turned as the picture is seen. Taking it is one copy. Converting it
 * would hold up the panel on a small board, so that is done a few rows at a time.
 */
#ifndef PANELD_CONTROL_SCREENSHOT_H
#define PANELD_CONTROL_SCREENSHOT_H

#include "frame/geometry.h"
#include "frame/picture.h"

struct screenshot;

/* mask: the bits that the pixels have. Release it with free(). */
struct screenshot *screenshot_take(const struct config *config, const uint32_t *pixels, int stride,
				   uint32_t mask, struct error *error);
struct screenshot *screenshot_of_picture(const struct config *config, const struct picture *picture,
					 struct error *error);
/* Writes the next part, and returns whether more follow. */
bool screenshot_write_part(struct screenshot *screenshot, FILE *out);

#endif
