/* Makes a module file of another driver's: panel-mipi-dbi's firmware or its text, or an overlay. */
#ifndef PANELD_TOOLS_PANELCTL_IMPORT_IMPORT_H
#define PANELD_TOOLS_PANELCTL_IMPORT_IMPORT_H

#include "tools/panelctl/overlay/tree.h"

enum { IMPORT_BYTES_MAX = OVERLAY_BYTES_MAX };

/* What the old driver was told besides the file, in its own terms. 0 leaves it to the file. */
struct import_options {
	int width, height, x_offset, y_offset;
	int speed_hz;
	bool has_rotate;
	int rotate;
	const char *parameters;	     /* of an overlay's dtoverlay line */
	const char *firmware_folder; /* where panel-mipi-dbi's table is; NULL: nowhere */
};

/*
 * The result is the module's text, to be released with free(), or NULL. The error's code is ENODATA
 * when only the size is missing. The bytes must be aligned as malloc()'s are.
 */
char *import_bytes(const void *bytes, size_t size, const char *path, struct import_options options,
		   struct error *error);
char *import_file(const char *path, struct import_options options, struct error *error);

/* The touch chip of an overlay that may have no display. It is not enabled where there is none. */
struct touch_config import_touch(const struct tree *tree);

#endif
