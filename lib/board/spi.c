#include "board/spi.h"

#include <errno.h>
#include <string.h>

/* The longest transfer that the Raspberry Pi's and Rockchip's controllers both take. */
enum { PORTABLE_TRANSFER_BYTES = 65532 };

static bool fail_to_open(struct os *os, const char *path, const char *setting, int code,
			 struct error *error)
{
	const char *remedy = "check the kernel's log";
	char driver[64];

	if (code == ENOENT && os->ops->spi_rival(os, path, driver, sizeof(driver)))
		return FAIL(error, code,
			    "%s: %s is missing because the kernel driver %s has that chip select; "
			    "remove the overlay that loads it, and reboot",
			    setting, path, driver);
	if (code == EWOULDBLOCK)
		return FAIL(error, code,
			    "%s: another paneld is using %s; stop that one first (systemctl stop "
			    "paneld)",
			    setting, path);
	if (code == ENOENT)
		remedy = "enable SPI (on a Raspberry Pi, dtparam=spi=on in config.txt; elsewhere, "
			 "the board's spidev overlay), or correct the path";
	else if (code == EACCES || code == EPERM)
		remedy = "run as root or as the paneld service, or join the group that owns it";
	else if (code == ENOTTY || code == EISDIR)
		remedy = "it is no spidev node: correct the path";
	return FAIL(error, code, "%s: cannot open %s: %s; %s", setting, path, strerror(code),
		    remedy);
}

bool spi_open(struct spi *spi, struct os *os, const char *path, const char *setting,
	      int max_message_bytes, struct error *error)
{
	int handle = os->ops->spi_open(os, path);

	if (handle < 0)
		return fail_to_open(os, path, setting, -handle, error);

	int limit = os->ops->spi_bufsiz(os);

	if (limit > SPI_TRANSFER_ALIGNMENT)
		limit -= limit % SPI_TRANSFER_ALIGNMENT;
	limit = min_int(limit, max_message_bytes ? max_message_bytes : PORTABLE_TRANSFER_BYTES);
	*spi = (struct spi){ os, handle, path, limit };
	return true;
}

void spi_close(struct spi *spi)
{
	if (spi->os)
		spi->os->ops->spi_close(spi->os, spi->handle);
	spi->os = NULL;
}

bool spi_message(struct spi *spi, const struct spi_ioc_transfer *transfers, int count,
		 struct error *error)
{
	int result = spi->os->ops->spi_message(spi->os, spi->handle, transfers, count);
	int64_t total = 0;

	for (int i = 0; i < count; i++)
		total += transfers[i].len;
	if (result == total)
		return true;

	int code = result < 0 ? -result : EIO;

	return FAIL(error, code, "%s: a transfer failed: %s; %s", spi->path, strerror(code),
		    code == EMSGSIZE || code == EINVAL
			    ? "lower bus.max_message_bytes or bus.speed_hz, or raise spidev.bufsiz"
			    : "check the kernel's log");
}

bool spi_lower_limit(struct spi *spi, int size, const struct error *error)
{
	if (error->code != EMSGSIZE)
		return false;
	/* To a power of two, which is what a controller's FIFO holds. */
	spi->message_limit_bytes = 1 << (31 - __builtin_clz((unsigned)size - 1));
	return true;
}

bool spi_write(struct spi *spi, const uint8_t *bytes, int count, int unit_bytes, int speed_hz,
	       struct error *error)
{
	while (count > 0) {
		int units = max_int(spi->message_limit_bytes / unit_bytes, 1);
		int size = min_int(count, units * unit_bytes);
		struct spi_ioc_transfer transfer = spi_transfer(bytes, NULL, size, speed_hz);

		if (spi_message(spi, &transfer, 1, error)) {
			bytes += size;
			count -= size;
		} else if (size <= unit_bytes || !spi_lower_limit(spi, size, error)) {
			return false;
		}
	}
	return true;
}
