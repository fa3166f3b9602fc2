#include <errno.h>
#include <png.h>
#include <string.h>

#include "tools/common/image.h"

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
