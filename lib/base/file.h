/* Small files, read whole and replaced whole. */
#ifndef PANELD_BASE_FILE_H
#define PANELD_BASE_FILE_H

#include <sys/types.h>

#include "base/error.h"

/* Reads a regular file of less than `size` bytes, and terminates the text. */
bool file_read(const char *path, char *text, size_t size, size_t *length, struct error *error);

/* Fails for a folder, a device, a pipe or a socket. The two below check this themselves. */
bool file_check_replaceable(const char *path, struct error *error);

/*
 * After a crash or a failure, the path has all of the old content or all of the new. Links are
 * followed. `mode` is for a new file: an old one keeps its permissions, and its owner and group as
 * far as the caller may give those.
 */
bool file_replace(const char *path, const void *bytes, size_t size, mode_t mode,
		  struct error *error);

/* Gives the file, behind any links, a second name: its own, the suffix, and a number if need be. */
bool file_keep_copy(const char *path, const char *suffix, char *copy, size_t size,
		    struct error *error);

#endif
