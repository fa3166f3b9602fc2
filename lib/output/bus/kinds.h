/* The kinds of bus, and what they share. */
#ifndef PANELD_OUTPUT_BUS_KINDS_H
#define PANELD_OUTPUT_BUS_KINDS_H

#include "output/bus/bus.h"

/* The base lacks only ops and chunk_bytes. */
typedef struct bus *bus_opener(const struct bus *base, const struct config *config,
			       const struct wiring *wiring, struct error *error);

bus_opener spi4_open, spi3_open, i8080_open;

static inline double byte_time_ns(int speed_hz)
{
	return 8.0 * NS_PER_S / speed_hz;
}

/* For a bus with a meter: as it has been of late, unless the prices are fixed. */
double bus_byte_price_ns(const struct bus *bus, int speed_hz);
double bus_message_price_ns(const struct bus *bus);

/* As much as fits both one message and BUS_CHUNK_NS. */
int bus_chunk_bytes(double byte_ns, int limit_bytes);

enum { BUS_TIMED_CALLS = 15 };

/* The median time of a call. It is given a count, so that it can alternate. */
bool bus_time_call(struct bus *bus, bool (*call)(struct bus *bus, int count, struct error *error),
		   double *median_ns, struct error *error);

#endif
