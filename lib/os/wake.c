#include "os/wake.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/epoll.h>

int os_never_block(int fd)
{
	int flags = fcntl(fd, F_GETFL);

	return flags < 0 || fcntl(fd, F_SETFL, flags | O_NONBLOCK) < 0 ? -errno : 0;
}

int os_wake_on(struct os *os, int fd)
{
	struct epoll_event event = { .events = EPOLLIN };

	if (os_never_block(fd) < 0 || epoll_ctl(os->wake_fd, EPOLL_CTL_ADD, fd, &event) < 0)
		return -errno;
	return 0;
}
