/* The GPIO registers, through the gpiomem device of Raspberry Pi's kernel. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "os/linux/parts.h"

struct mapped_window {
	struct register_window window;
	void *start;
	size_t size_bytes;
};

int linux_registers_map(struct os *os, const char *path, size_t size_bytes,
			struct register_window **window)
{
	int fd = open(path, O_RDWR | O_SYNC | O_CLOEXEC);

	(void)os;
	if (fd < 0)
		return -errno;

	void *start = mmap(NULL, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	int code = errno;

	close(fd);
	if (start == MAP_FAILED)
		return -code;

	struct mapped_window *mapped = malloc(sizeof(*mapped));

	if (!mapped) {
		munmap(start, size_bytes);
		return -ENOMEM;
	}
	*mapped = (struct mapped_window){ { .words = start }, start, size_bytes };
	*window = &mapped->window;
	return 0;
}

void linux_registers_unmap(struct os *os, struct register_window *window)
{
	struct mapped_window *mapped = (struct mapped_window *)window;

	(void)os;
	munmap(mapped->start, mapped->size_bytes);
	free(mapped);
}
