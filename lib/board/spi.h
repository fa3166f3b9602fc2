/*
 * One chip on a spidev node, selected by the node itself or by a GPIO line. The panel's messages
 * may come from the worker, so that is paused for all that touch does here.
 */
#ifndef PANELD_BOARD_SPI_H
#define PANELD_BOARD_SPI_H

#include "board/wire_meter.h"
#include "board/wiring.h"

/* spidev counts each transfer as a multiple of this on arm64, and of less elsewhere. */
enum { SPI_TRANSFER_ALIGNMENT = 128 };

enum spi_chip { SPI_CHIP_PANEL, SPI_CHIP_TOUCH };

struct spi {
	struct os *os; /* NULL while closed */
	enum spi_chip chip;
	struct spi_share *node;
	struct spi_share *select, *other_select; /* NULL where there is no such line */
	const char *path;
	int mode; /* its owner may change it between messages */
	int message_limit_bytes;
	struct wire_meter meter;
};

/*
 * Also holds the other chip's GPIO select high where it can, so that this never floats while the
 * bus is clocked, whatever becomes of that chip. The configuration must outlive the spi.
 */
bool spi_open(struct spi *spi, struct os *os, const struct config *config,
	      const struct wiring *wiring, enum spi_chip chip, struct error *error);
void spi_close(struct spi *spi);

/* One message, with the chip select held from its first byte to its last. */
bool spi_message(struct spi *spi, const struct spi_ioc_transfer *transfers, int count,
		 struct error *error);

/*
 * After a failed message of this size: if its length was refused, nothing of it was sent, and
 * the limit is halved for good. Returns whether so.
 */
bool spi_lower_limit(struct spi *spi, int size, const struct error *error);

/*
 * Sends the bytes in as few messages as the limit allows, each a multiple of unit_bytes.
 */
bool spi_write(struct spi *spi, const uint8_t *bytes, int count, int unit_bytes, int speed_hz,
	       struct error *error);

static inline struct spi_ioc_transfer spi_transfer(const uint8_t *send, uint8_t *receive, int count,
						   int speed_hz)
{
	return (struct spi_ioc_transfer){ .tx_buf = (uintptr_t)send,
					  .rx_buf = (uintptr_t)receive,
					  .len = (uint32_t)count,
					  .speed_hz = (uint32_t)speed_hz,
					  .bits_per_word = 8 };
}

#endif
