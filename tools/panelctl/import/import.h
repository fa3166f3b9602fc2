/* Makes a module file of another driver's: panel-mipi-dbi's firmware or its text, or an fbtft
 * overlay. */
#ifndef PANELD_TOOLS_PANELCTL_IMPORT_IMPORT_H
#define PANELD_TOOLS_PANELCTL_IMPORT_IMPORT_H

#include "config/config.h"

enum { IMPORT_BYTES_MAX = 1 << 20 };

/* What the old driver was told besides the file, in its own terms. 0 leaves it to the file. */
struct import_options {
	int width, height, x_offset, y_offset;
	int speed_hz;
	bool has_rotate;
	int rotate;
};

/*
 * The result is the module's text, to be released with free(), or NULL. The error's code is ENODATA
 * when only the size is missing. The bytes must be aligned as malloc()'s are.
 */
char *import_bytes(const void *bytes, size_t size, const char *path, struct import_options options,
		   struct error *error);
char *import_file(const char *path, struct import_options options, struct error *error);

#endif
