/* SPI made of GPIO writes, for a board whose SPI pins carry the picture. */
#ifndef PANELD_OUTPUT_BUS_BITBANG_H
#define PANELD_OUTPUT_BUS_BITBANG_H

#include "output/bus/bus.h"

/*
 * As bus_open(), for spi4 or spi3. It is far too slow for pixels, so of its operations only
 * command() and destroy() exist.
 */
struct bus *bitbang_open(const struct config *config, const struct wiring *wiring, struct os *os,
			 struct error *error);

#endif
