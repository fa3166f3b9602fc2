/*
 * A spidev node or a GPIO chip select that panel, touch and backlight may hold together. The kernel
 * gives each to one holder, and the node's lock would keep out our own second open(), so they are
 * counted here. Private to spi.c.
 */
#ifndef PANELD_BOARD_SPI_SHARE_H
#define PANELD_BOARD_SPI_SHARE_H

#include "board/pins.h"

struct spi_share {
	struct spi_share *next;
	int users;
	bool is_stale; /* its device may have gone, so whoever takes it next opens it afresh */

	char path[CONFIG_PATH_SIZE]; /* a node's; empty for a chip select */
	bool may_be_joined;
	int handle; /* negative while closed */
	int mode;   /* the handle's; negative when unknown */

	struct line line;
	struct pins pins;
};

/* Returns 0 or a negative errno value. A node is shared only if each user `may_share`. */
int spi_share_node(struct spi_share **share, struct os *os, const char *path, bool may_share);
/* The line is high from now on. An unwired one gives NULL, and succeeds. */
bool spi_share_select(struct spi_share **share, struct os *os, const struct line *line,
		      struct error *error);
/* Takes NULL too. */
void spi_share_drop(struct spi_share *share, struct os *os);

#endif
