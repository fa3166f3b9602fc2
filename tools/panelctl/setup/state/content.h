/* A small file's bytes, or the fact that there is no such file. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_STATE_CONTENT_H
#define PANELD_TOOLS_PANELCTL_SETUP_STATE_CONTENT_H

#include "base/error.h"

struct content {
	char *bytes; /* NULL: no file. Terminated; release it with free() */
	size_t size;
};

bool content_read(struct content *content, const char *path, struct error *error);
/* Replaces the file; with no bytes, removes it. */
bool content_write(const char *path, const char *bytes, size_t size, struct error *error);
/* A new file gets the other's owner, and no more than its permissions and those of `like`. */
bool content_copy_file(const char *from, const char *to, const char *like, struct error *error);

/* Two missing files are the same. A file that cannot be read is like no other. */
bool content_is_in(const char *path, const char *bytes, size_t size);
bool content_is_same(const char *path, const char *other_path);

#endif
