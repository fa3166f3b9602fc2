/* Pictures that the daemon sends. */
#ifndef PANELD_TOOLS_COMMON_IMAGE_H
#define PANELD_TOOLS_COMMON_IMAGE_H

#include "base/error.h"

struct image {
	int width, height;
	uint8_t *rgb; /* release it with free() */
};

/* For a request whose reply is a PPM. */
bool image_ask(struct image *image, const char *socket_path, const char *request,
	       struct error *error);
bool image_write_png(const struct image *image, const char *path, struct error *error);

#endif
