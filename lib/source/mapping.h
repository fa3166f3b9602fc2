/* A file or device that is mapped for reading, and that may be replaced at any time. */
#ifndef PANELD_SOURCE_MAPPING_H
#define PANELD_SOURCE_MAPPING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

struct mapping {
	int fd; /* -1 while closed */
	struct stat status;
	unsigned polls;
	bool restless; /* the file has been replaced before */
	const uint8_t *bytes;
	size_t size;
};

#define MAPPING_CLOSED ((struct mapping){ .fd = -1 })

/*
 * Leaves the mapping open on what the path names, with its status. The first replacement is
 * noticed within a few calls, and later ones at once. Like mapping_map(), it sets errno.
 */
bool mapping_follow(struct mapping *mapping, const char *path);
/* Does nothing when this size is mapped already. */
bool mapping_map(struct mapping *mapping, size_t size);
void mapping_unmap(struct mapping *mapping);
void mapping_close(struct mapping *mapping);

#endif
