#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "os/linux/parts.h"

int linux_i2c_open(struct os *os, const char *path, int address)
{
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	(void)os;
	if (fd >= 0 && ioctl(fd, I2C_SLAVE, (unsigned long)address) == 0)
		return fd;

	int code = errno;

	if (fd >= 0)
		close(fd);
	return -code;
}

void linux_i2c_close(struct os *os, int handle)
{
	(void)os;
	close(handle);
}

/* As an SMBus word, which every adapter can do. Its first byte is the low one. */
int linux_i2c_ask(struct os *os, int handle, uint8_t command)
{
	union i2c_smbus_data data = { 0 };
	struct i2c_smbus_ioctl_data request = { I2C_SMBUS_READ, command, I2C_SMBUS_WORD_DATA,
						&data };

	(void)os;
	if (ioctl(handle, I2C_SMBUS, &request) < 0)
		return errno == EREMOTEIO ? -ENXIO : -errno; /* adapters differ */
	return __builtin_bswap16(data.word);
}
