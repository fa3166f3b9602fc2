/* The kinds of bus, and what they share. */
#ifndef PANELD_OUTPUT_BUS_KINDS_H
#define PANELD_OUTPUT_BUS_KINDS_H

#include "output/bus/bus.h"

/* Each takes a base that lacks only ops and chunk_bytes. spi4 serves spi-shift16 too. */
struct bus *spi4_open(const struct bus *base, const struct config *config,
		      const struct wiring *wiring, struct error *error);

struct bus *spi3_open(const struct bus *base, const struct config *config, struct error *error);
struct bus *i8080_open(const struct bus *base, const struct config *config,
		       const struct wiring *wiring, struct error *error);

static inline double byte_time_ns(int speed_hz)
{
	return 8.0 * NS_PER_S / speed_hz;
}

/* As much as fits both one message and BUS_CHUNK_NS. */
int bus_chunk_bytes(double byte_ns, int limit_bytes);

/* The median time of a call. It is given a count, so that it can alternate. */
bool bus_time_call(struct bus *bus, bool (*call)(struct bus *bus, int count, struct error *error),
		   double *median_ns, struct error *error);

#endif
