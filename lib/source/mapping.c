#include "source/mapping.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

/* Asking after the path can cost as much as comparing a small frame. */
enum { POLLS_A_WALK = 8 };

bool mapping_follow(struct mapping *mapping, const char *path)
{
	struct stat now;

	if (mapping->fd >= 0 && !mapping->restless && ++mapping->polls % POLLS_A_WALK)
		return true;
	if (stat(path, &now) < 0)
		return false;
	if (mapping->fd >= 0 && now.st_ino == mapping->status.st_ino &&
	    now.st_dev == mapping->status.st_dev) {
		mapping->status = now;
		return true;
	}
	mapping->restless |= mapping->fd >= 0;
	mapping_close(mapping);
	/* Non-blocking, in case the path names a FIFO. */
	mapping->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	return mapping->fd >= 0 && fstat(mapping->fd, &mapping->status) == 0;
}

bool mapping_map(struct mapping *mapping, size_t size)
{
	if (mapping->bytes && mapping->size == size)
		return true;
	mapping_unmap(mapping);

	void *bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, mapping->fd, 0);

	if (bytes == MAP_FAILED)
		return false;
	mapping->bytes = bytes;
	mapping->size = size;
	return true;
}

void mapping_unmap(struct mapping *mapping)
{
	if (mapping->bytes)
		munmap((void *)mapping->bytes, mapping->size);
	mapping->bytes = NULL;
}

void mapping_close(struct mapping *mapping)
{
	mapping_unmap(mapping);
	if (mapping->fd >= 0)
		close(mapping->fd);
	mapping->fd = -1;
}
