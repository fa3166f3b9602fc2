#include "tools/common/image.h"

#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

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

bool image_write_png(const struct image *image, const char *path, struct error *error)
{
	png_image png = { .version = PNG_IMAGE_VERSION,
			  .width = (png_uint_32)image->width,
			  .height = (png_uint_32)image->height,
			  .format = PNG_FORMAT_RGB };
	/* Opened here, since libpng would delete a path that it failed to write. */
	FILE *out = fopen(path, "wbe");
	bool written = out && png_image_write_to_stdio(&png, out, false, image->rgb, 0, NULL);

	if (!out || fclose(out) != 0 || !written)
		return FAIL(error, errno, "cannot write %s: %s; choose another path", path,
			    strerror(errno));
	return true;
}
