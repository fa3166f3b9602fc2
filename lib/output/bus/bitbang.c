/* Mode 0, highest bit first. Each line has its own request, so that any chip may have any. */
#include "output/bus/bitbang.h"

#include <stdlib.h>

#include "board/pins.h"

struct bitbang {
	struct bus bus;
	struct pins sclk, mosi, cs, dc;
	uint64_t half_period_ns, next_edge_ns;
};

/* A GPIO write nearly always outlasts half a period, so this seldom sleeps. */
static bool set_clock(struct bitbang *spi, bool high, struct error *error)
{
	struct os *os = spi->bus.os;

	os->ops->sleep_until_ns(os, spi->next_edge_ns);
	spi->next_edge_ns = os_now_ns(os) + spi->half_period_ns;
	return pins_set(&spi->sclk, high, error);
}

/* With no D/C line, that bit goes before the byte. */
static bool send_byte(struct bitbang *spi, bool is_data, uint8_t byte, struct error *error)
{
	unsigned word = (unsigned)is_data << 8 | byte;

	if (!pins_set(&spi->dc, is_data, error))
		return false;
	for (int bit = pins_are_wired(&spi->dc) ? 7 : 8; bit >= 0; bit--)
		if (!pins_set(&spi->mosi, word >> bit & 1, error) || !set_clock(spi, true, error) ||
		    !set_clock(spi, false, error))
			return false;
	spi->bus.bytes_sent++;
	return true;
}

static bool command(struct bus *bus, uint8_t opcode, const uint8_t *parameters, int count,
		    struct error *error)
{
	struct bitbang *spi = (struct bitbang *)bus;
	/* The first two cost nothing, unless a failure left half a word: CS then discards it. */
	bool sent = pins_set(&spi->cs, 1, error) && pins_set(&spi->sclk, 0, error) &&
		    pins_set(&spi->cs, 0, error) && send_byte(spi, false, opcode, error);

	for (int i = 0; sent && i < count; i++)
		sent = send_byte(spi, true, parameters[i], error);
	return sent && pins_set(&spi->cs, 1, error);
}

static void destroy(struct bus *bus)
{
	struct bitbang *spi = (struct bitbang *)bus;

	pins_release(&spi->dc);
	pins_release(&spi->mosi);
	pins_release(&spi->sclk);
	pins_release(&spi->cs);
	free(spi);
}

struct bus *bitbang_open(const struct config *config, const struct wiring *wiring, struct os *os,
			 struct error *error)
{
	static const struct bus_ops ops = { .command = command, .destroy = destroy };
	int speed_hz = min_int(config->bus.speed_hz, config->interfaces[config->bus.type].rated_hz);
	struct bitbang *spi = allocate(1, sizeof(*spi), error);

	if (!spi)
		return NULL;
	spi->bus = (struct bus){ .ops = &ops, .os = os, .command_hz = speed_hz };
	spi->half_period_ns = (uint64_t)divide_up(NS_PER_S / 2, speed_hz);
	if (pins_request_output(&spi->cs, os, &wiring->lines[LINE_CS], true, error) &&
	    pins_request_output(&spi->sclk, os, &wiring->lines[LINE_SCLK], false, error) &&
	    pins_request_output(&spi->mosi, os, &wiring->lines[LINE_MOSI], false, error) &&
	    pins_request_output(&spi->dc, os, &wiring->lines[LINE_DC], true, error))
		return &spi->bus;
	destroy(&spi->bus);
	return NULL;
}
