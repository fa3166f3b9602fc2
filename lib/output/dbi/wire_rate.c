#include "output/dbi/wire_rate.h"

#include <math.h>
#include <stdlib.h>

#include "board/pins.h"
#include "board/spi.h"

enum {
	UNIT_BYTES = 18, /* whole 9-bit and 16-bit words */
	/* A Pi sends less than 96 bytes without DMA, at nine clocks a byte. */
	SHORT_BYTES_MIN = 6 * UNIT_BYTES,
	LONG_TO_SHORT = 3,
	LONG_MESSAGES_PER_S = 250,
	ROUNDS = 12,
};

struct stopwatch {
	struct spi spi;
	const uint8_t *zeros;
	int speed_hz;
};

/* Whatever else runs can only add to a message's time, so the least is the truest. */
static bool time_message(struct stopwatch *watch, int bytes, uint64_t *least_ns,
			 struct error *error)
{
	uint64_t start_ns = os_now_ns(watch->spi.os);

	if (!spi_write(&watch->spi, watch->zeros, bytes, UNIT_BYTES, watch->speed_hz, error))
		return false;
	*least_ns = min_u64(*least_ns, os_now_ns(watch->spi.os) - start_ns);
	return true;
}

/* The difference between two lengths leaves out what a message costs. */
static bool compare_lengths(struct stopwatch *watch, int short_bytes, int *wire_hz,
			    struct error *error)
{
	uint64_t short_ns = NEVER_NS, long_ns = NEVER_NS;

	for (int i = 0; i < ROUNDS; i++)
		if (!time_message(watch, short_bytes, &short_ns, error) ||
		    !time_message(watch, short_bytes * LONG_TO_SHORT, &long_ns, error))
			return false;

	double bits = 8.0 * short_bytes * (LONG_TO_SHORT - 1);
	double extra_ns = fmax((double)long_ns - (double)short_ns, 1);

	/* Drivers round a clock down, so anything more is the timer's error. */
	*wire_hz = (int)fmin(bits * NS_PER_S / extra_ns, watch->speed_hz);
	return true;
}

bool wire_rate_measure(const struct config *config, const struct wiring *wiring, struct os *os,
		       int *wire_hz, struct error *error)
{
	struct stopwatch watch = { .speed_hz = config->bus.speed_hz };
	struct pins dc = { 0 };

	*wire_hz = 0;
	if (config->panel.commands.nop)
		return true;
	if (!spi_open(&watch.spi, os, config, wiring, SPI_CHIP_PANEL, error))
		return false;

	int long_bytes = min_int(
		watch.spi.message_limit_bytes,
		max_int(watch.speed_hz / 8 / LONG_MESSAGES_PER_S, SHORT_BYTES_MIN * LONG_TO_SHORT));
	int short_bytes = long_bytes / LONG_TO_SHORT / UNIT_BYTES * UNIT_BYTES;
	uint8_t *zeros = allocate((size_t)long_bytes, 1, error);

	watch.zeros = zeros;

	bool measured = zeros && pins_request_output(&dc, os, &wiring->lines[LINE_DC], 0, error) &&
			(short_bytes < SHORT_BYTES_MIN ||
			 compare_lengths(&watch, short_bytes, wire_hz, error));

	free(zeros);
	pins_release(&dc);
	spi_close(&watch.spi);
	return measured;
}
