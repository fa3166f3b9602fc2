#include "tools/common/image.h"

#include <stdlib.h>

#include "config/config.h"
#include "tools/common/client.h"

static bool read_ppm(struct image *image, FILE *in, struct error *error)
{
	char magic[8], size[32], depth[8], *rest;

	if (!fgets(magic, sizeof(magic), in) || !fgets(size, sizeof(size), in) ||
	    !fgets(depth, sizeof(depth), in))
		return FAIL(error, 0, "paneld's picture was cut short; try again");
	image->width = clamp_int((int)strtol(size, &rest, 10), 1, SOURCE_SIDE_MAX);
	image->height = clamp_int((int)strtol(rest, NULL, 10), 1, SOURCE_SIDE_MAX);

	size_t pixels = (size_t)(image->width * image->height);

	image->rgb = allocate(pixels, 3, error);
	if (!image->rgb)
		return false;
	if (fread(image->rgb, 3, pixels, in) == pixels)
		return true;
	free(image->rgb);
	return FAIL(error, 0, "paneld's picture was cut short; try again");
}

bool image_ask(struct image *image, const char *socket_path, const char *request,
	       struct error *error)
{
	FILE *reply = client_ask(socket_path, request, error);

	if (!reply)
		return false;

	bool whole = read_ppm(image, reply, error);

	fclose(reply);
	return whole;
}
