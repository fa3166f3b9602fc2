/* One spidev node. */
#ifndef PANELD_BOARD_SPI_H
#define PANELD_BOARD_SPI_H

#include "base/error.h"
#include "os/os.h"

/* spidev counts each transfer as a multiple of this on arm64, and of less elsewhere. */
enum { SPI_TRANSFER_ALIGNMENT = 128 };

struct spi {
	struct os *os; /* NULL while closed */
	int handle;
	const char *path;
	int message_limit_bytes;
};

/* The setting's name goes into messages. A max_message_bytes of 0 leaves the limit to bufsiz. */
bool spi_open(struct spi *spi, struct os *os, const char *path, const char *setting,
	      int max_message_bytes, struct error *error);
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
