#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/text.h"
#include "os/linux/parts.h"

enum { DEFAULT_BUFSIZ = 4096, TRANSFERS_MAX = 511 };

int linux_spi_set_mode(struct os *os, int handle, int mode)
{
	uint8_t flags = 0;

	(void)os;
	if (ioctl(handle, IOCTL_REQUEST(SPI_IOC_RD_MODE), &flags) < 0)
		return -errno;
	/* The chip select's polarity belongs to the device tree, and is left as it is. */
	flags = (uint8_t)((flags & (SPI_CS_HIGH | SPI_NO_CS)) | (unsigned)mode);
	return ioctl(handle, SPI_IOC_WR_MODE, &flags) < 0 ? -errno : 0;
}

static int configure(struct os *os, int fd)
{
	uint8_t bits = 8;
	/* The lock comes first, so that a second daemon changes nothing. */
	int result = flock(fd, LOCK_EX | LOCK_NB) < 0 ? -errno : linux_spi_set_mode(os, fd, 0);

	return result == 0 && ioctl(fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0 ? -errno : result;
}

int linux_spi_open(struct os *os, const char *path)
{
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	if (fd < 0)
		return -errno;

	int result = configure(os, fd);

	if (result < 0) {
		close(fd);
		return result;
	}
	return fd;
}

void linux_spi_close(struct os *os, int handle)
{
	(void)os;
	close(handle);
}

int linux_spi_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
		      int count)
{
	(void)os;
	/* A larger count would wrap the request's size field, and silently send nothing. */
	if (count < 1 || count > TRANSFERS_MAX)
		return -EINVAL;

	/* SPI_IOC_MESSAGE(), without its variable-length array. */
	size_t size = (size_t)count * sizeof(*transfers);
	int result =
		ioctl(handle, IOCTL_REQUEST(_IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size)), transfers);

	return result < 0 ? -errno : result;
}

int linux_spi_bufsiz(struct os *os)
{
	char text[16] = "";
	int fd = open("/sys/module/spidev/parameters/bufsiz", O_RDONLY | O_CLOEXEC);

	(void)os;
	if (fd < 0)
		return DEFAULT_BUFSIZ;

	long bytes = read(fd, text, sizeof(text) - 1) > 0 ? strtol(text, NULL, 10) : 0;

	close(fd);
	return bytes > 0 && bytes < INT32_MAX ? (int)bytes : DEFAULT_BUFSIZ;
}

bool linux_spi_rival(struct os *os, const char *path, char *driver, size_t size)
{
	static const char prefix[] = "/dev/spidev";
	char link[128], target[256] = "";

	(void)os;
	if (!text_starts_with(path, prefix))
		return false;
	text_format(link, sizeof(link), "/sys/bus/spi/devices/spi%s/driver", path + strlen(prefix));
	if (readlink(link, target, sizeof(target) - 1) < 0)
		return false;
	text_copy(driver, size, path_file_name(target));
	return strcmp(driver, "spidev") != 0;
}
