#include "source/mapping.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

bool mapping_follow(struct mapping *mapping, const char *path, struct stat *now)
{
	if (stat(path, now) < 0)
		return false;
	if (mapping->fd >= 0 && now->st_ino == mapping->opened.st_ino &&
	    now->st_dev == mapping->opened.st_dev)
		return true;
	mapping_close(mapping);
	/* Non-blocking, in case the path names a FIFO. */
	mapping->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (mapping->fd < 0 || fstat(mapping->fd, now) < 0)
		return false;
	mapping->opened = *now;
	return true;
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
	*mapping = MAPPING_CLOSED;
}
