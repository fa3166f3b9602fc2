#include "board/spi.h"

#include <errno.h>
#include <string.h>

#include "base/parts.h"
#include "board/spi_share.h"
#include "config/touch_traits.h"
#include "os/worker.h"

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
			    "%s: another paneld is using %s; stop that one first (" SERVICE_COMMAND(
				    "stop") "), or give a second panel a node of its own",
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

static int message_limit_bytes(struct os *os, int max_message_bytes)
{
	int limit = os->ops->spi_bufsiz(os);

	if (limit > SPI_TRANSFER_ALIGNMENT)
		limit -= limit % SPI_TRANSFER_ALIGNMENT;
	return min_int(limit, max_message_bytes ? max_message_bytes : PORTABLE_TRANSFER_BYTES);
}

static bool set_mode(struct spi *spi, struct error *error)
{
	struct spi_share *node = spi->node;
	int result = node->handle < 0 || node->mode == spi->mode
			     ? 0
			     : spi->os->ops->spi_set_mode(spi->os, node->handle, spi->mode);

	node->mode = result < 0 ? -1 : spi->mode;
	return result >= 0 ||
	       FAIL(error, -result, "%s: cannot use SPI mode %d: %s; %s", spi->path, spi->mode,
		    strerror(-result),
		    result == -EINVAL
			    ? "this SPI controller lacks it, so use another or change bus.mode"
			    : "check the kernel's log");
}

static bool open_chip(struct spi *spi, struct os *os, const struct config *config,
		      const struct wiring *wiring, enum spi_chip chip, struct error *error)
{
	bool is_panel = chip == SPI_CHIP_PANEL;
	const char *path = is_panel ? output_spi_node(config) : config->touch.device;
	const struct line *select = &wiring->lines[is_panel ? LINE_CS : LINE_TOUCH_CS];
	const struct line *other = &wiring->lines[is_panel ? LINE_TOUCH_CS : LINE_CS];
	struct spi_share *node = NULL;
	struct error ignored; /* it is the other chip's to report */
	int result = spi_share_node(
		&node, os, path, select->wired || (!is_panel && touch_chip_has_backlight(config)));

	if (result < 0)
		return fail_to_open(os, path,
				    is_panel ? output_spi_setting(config) : "touch.device", -result,
				    error);
	*spi = (struct spi){ .os = os,
			     .chip = chip,
			     .node = node,
			     .path = path,
			     .mode = is_panel ? config->bus.mode : 0,
			     .message_limit_bytes = message_limit_bytes(
				     os, is_panel ? config->bus.max_message_bytes : 0) };
	if (!set_mode(spi, error) || !spi_share_select(&spi->select, os, select, error)) {
		spi_close(spi);
		return false;
	}
	if (wiring->cs_is_spidevs)
		spi_share_select(&spi->other_select, os, other, &ignored);
	return true;
}

bool spi_open(struct spi *spi, struct os *os, const struct config *config,
	      const struct wiring *wiring, enum spi_chip chip, struct error *error)
{
	worker_pause(os);

	bool opened = open_chip(spi, os, config, wiring, chip, error);

	worker_resume(os);
	return opened;
}

void spi_close(struct spi *spi)
{
	if (!spi->os)
		return;
	worker_pause(spi->os);
	spi_share_drop(spi->other_select, spi->os);
	spi_share_drop(spi->select, spi->os);
	spi_share_drop(spi->node, spi->os);
	worker_resume(spi->os);
	spi->os = NULL;
}

static bool set_select(struct spi_share *select, bool high, struct error *error)
{
	if (select && !pins_are_wired(&select->pins))
		return FAIL(error, ENODEV, "%s: the line has gone; check the kernel's log",
			    select->line.setting);
	return !select || pins_set(&select->pins, high, error);
}

static bool transfer_all(struct spi *spi, const struct spi_ioc_transfer *transfers, int count,
			 struct error *error)
{
	uint64_t start_ns = os_now_ns(spi->os);
	int handle = spi->node->handle;
	int result =
		handle < 0 ? -ENODEV : spi->os->ops->spi_message(spi->os, handle, transfers, count);
	int64_t total = 0;
	float asked_ns = 0;

	for (int i = 0; i < count; i++) {
		total += transfers[i].len;
		asked_ns +=
			8.0F * NS_PER_S * (float)transfers[i].len / (float)transfers[i].speed_hz;
	}
	if (result == total) {
		spi->os->spi_clock_rests_high = spi->mode & SPI_RESTS_HIGH;
		wire_meter_add(&spi->meter, asked_ns, os_now_ns(spi->os) - start_ns);
		return true;
	}

	int code = result < 0 ? -result : EIO;

	return FAIL(error, code, "%s: a transfer failed: %s; %s", spi->path, strerror(code),
		    code == EMSGSIZE || code == EINVAL
			    ? "lower bus.max_message_bytes or bus.speed_hz, or raise spidev.bufsiz"
			    : "check the kernel's log");
}

/*
 * The kernel moves the clock to its rest before it lowers a chip select of its own, but after we
 * have lowered ours, and the chip would take that for a bit. So a byte goes to nobody first.
 */
static bool rest_clock(struct spi *spi, int speed_hz, struct error *error)
{
	static const uint8_t zero;
	struct spi_ioc_transfer transfer = spi_transfer(&zero, NULL, 1, speed_hz);

	return !spi->select ||
	       spi->os->spi_clock_rests_high == (bool)(spi->mode & SPI_RESTS_HIGH) ||
	       transfer_all(spi, &transfer, 1, error);
}

/* Raising costs no call, unless a failure has left a line low. Touch must not stop the panel. */
static bool select_chip(struct spi *spi, int speed_hz, struct error *error)
{
	return (set_select(spi->other_select, true, error) || spi->chip == SPI_CHIP_PANEL) &&
	       set_select(spi->select, true, error) && set_mode(spi, error) &&
	       rest_clock(spi, speed_hz, error) && set_select(spi->select, false, error);
}

/* The other chip may keep the dead handles for long, since an untouched touchscreen is not read. */
static void mark_stale(struct spi *spi)
{
	struct spi_share *shares[] = { spi->node, spi->select, spi->other_select };

	for (size_t i = 0; i < ARRAY_LENGTH(shares); i++)
		if (shares[i])
			shares[i]->is_stale = true;
}

static bool select_and_transfer(struct spi *spi, const struct spi_ioc_transfer *transfers,
				int count, struct error *error)
{
	struct error ignored;

	if (select_chip(spi, (int)transfers[0].speed_hz, error) &&
	    transfer_all(spi, transfers, count, error) && set_select(spi->select, true, error))
		return true;
	set_select(spi->select, true, &ignored);
	if (error->code == ESHUTDOWN || error->code == ENODEV || error->code == EBADF)
		mark_stale(spi);
	return false;
}

bool spi_message(struct spi *spi, const struct spi_ioc_transfer *transfers, int count,
		 struct error *error)
{
	if (spi->chip == SPI_CHIP_PANEL)
		return select_and_transfer(spi, transfers, count, error);
	worker_pause(spi->os);

	bool sent = select_and_transfer(spi, transfers, count, error);

	worker_resume(spi->os);
	return sent;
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
