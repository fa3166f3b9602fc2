/*
 * 4-wire SPI: a GPIO line tells opcodes from data, so each change of kind is a new message.
 * The shift-register bridge is the same with 16-bit words: each byte of a command has a zero
 * before it, a pixel is one word, and no message may end inside a word.
 */
#include <math.h>
#include <stdlib.h>

#include "board/pins.h"
#include "board/spi.h"
#include "output/bus/kinds.h"

enum { DC_OPCODE = 0, DC_DATA = 1 };

struct spi4 {
	struct bus bus;
	struct spi spi;
	struct pins dc;
	int word_bytes;
};

static bool send(struct bus *bus, uint32_t dc, const uint8_t *bytes, int count, int speed_hz,
		 struct error *error)
{
	struct spi4 *spi4 = (struct spi4 *)bus;

	bus->bytes_sent += (uint64_t)count;
	return pins_set(&spi4->dc, dc, error) &&
	       spi_write(&spi4->spi, bytes, count, spi4->word_bytes, speed_hz, error);
}

static bool send_words(struct bus *bus, uint32_t dc, const uint8_t *bytes, int count,
		       struct error *error)
{
	uint8_t words[2 * INIT_PARAMETERS_MAX];

	if (((struct spi4 *)bus)->word_bytes == 1)
		return send(bus, dc, bytes, count, bus->command_hz, error);
	for (int i = 0; i < count; i++) {
		words[2 * i] = 0;
		words[2 * i + 1] = bytes[i];
	}
	return send(bus, dc, words, 2 * count, bus->command_hz, error);
}

static bool command(struct bus *bus, uint8_t opcode, const uint8_t *parameters, int count,
		    struct error *error)
{
	return send_words(bus, DC_OPCODE, &opcode, 1, error) &&
	       (!count || send_words(bus, DC_DATA, parameters, count, error));
}

static void size_chunks(struct spi4 *spi4)
{
	spi4->bus.chunk_bytes = bus_chunk_bytes(byte_time_ns(spi4->bus.pixel_hz) *
							wire_meter_slowness(&spi4->spi.meter),
						spi4->spi.message_limit_bytes);
}

static bool pixels(struct bus *bus, const uint8_t *bytes, int count, struct error *error)
{
	bool sent = send(bus, DC_DATA, bytes, count, bus->pixel_hz, error);

	size_chunks((struct spi4 *)bus);
	return sent;
}

/* One message, since the chip select must stay low from the opcode to the reply's end. */
static bool read_register(struct bus *bus, uint8_t opcode, uint8_t *bytes, int count,
			  struct error *error)
{
	struct spi4 *spi4 = (struct spi4 *)bus;
	struct spi_ioc_transfer transfers[] = { spi_transfer(&opcode, NULL, 1, bus->read_hz),
						spi_transfer(NULL, bytes, count, bus->read_hz) };

	return pins_set(&spi4->dc, DC_OPCODE, error) &&
	       spi_message(&spi4->spi, transfers, 2, error);
}

static bool send_nop(struct bus *bus, int count, struct error *error)
{
	(void)count;
	return command(bus, bus->nop, NULL, 0, error);
}

static bool toggle_dc(struct bus *bus, int count, struct error *error)
{
	return pins_set(&((struct spi4 *)bus)->dc, count % 2 ? DC_OPCODE : DC_DATA, error);
}

static double command_word_ns(const struct bus *bus)
{
	return ((const struct spi4 *)bus)->word_bytes * bus_byte_price_ns(bus, bus->command_hz);
}

static bool measure(struct bus *bus, struct error *error)
{
	uint64_t before_ns = bus->os->ops->processor_ns(bus->os);
	double nop_ns;

	if (!bus_time_call(bus, send_nop, &nop_ns, error))
		return false;

	double processor_ns =
		(double)(bus->os->ops->processor_ns(bus->os) - before_ns) / BUS_TIMED_CALLS;

	bus->costs.processor_share = fmin(processor_ns / fmax(nop_ns, 1), 1);
	bus->costs.message_ns = fmax(nop_ns - command_word_ns(bus), 0);
	return bus_time_call(bus, toggle_dc, &bus->costs.gpio_ns, error);
}

static struct bus_timing timing(const struct bus *bus)
{
	double switch_ns = bus->costs.gpio_ns + bus_message_price_ns(bus);

	return (struct bus_timing){
		.opcode_ns = switch_ns + command_word_ns(bus),
		.data_start_ns = switch_ns,
		.parameter_ns = command_word_ns(bus),
		.pixel_byte_ns = bus_byte_price_ns(bus, bus->pixel_hz) +
				 bus_message_price_ns(bus) / bus->chunk_bytes,
		.call_processor_ns = switch_ns * bus->costs.processor_share,
	};
}

static void destroy(struct bus *bus)
{
	struct spi4 *spi4 = (struct spi4 *)bus;

	pins_release(&spi4->dc);
	spi_close(&spi4->spi);
	free(spi4);
}

struct bus *spi4_open(const struct bus *base, const struct config *config,
		      const struct wiring *wiring, struct error *error)
{
	static const struct bus_ops ops = { .command = command,
					    .pixels = pixels,
					    .read = read_register,
					    .measure = measure,
					    .timing = timing,
					    .destroy = destroy };
	struct spi4 *spi4 = allocate(1, sizeof(*spi4), error);

	if (!spi4)
		return NULL;
	spi4->bus = *base;
	spi4->bus.ops = &ops;
	spi4->bus.read_hz = min_int(config->interfaces[BUS_SPI4].read_hz, base->command_hz);
	spi4->word_bytes = config->bus.type == BUS_SPI_SHIFT16 ? 2 : 1;
	if (!spi_open(&spi4->spi, base->os, config, wiring, SPI_CHIP_PANEL, error) ||
	    !pins_request_output(&spi4->dc, base->os, &wiring->lines[LINE_DC], DC_DATA, error)) {
		destroy(&spi4->bus);
		return NULL;
	}
	spi4->bus.meter = &spi4->spi.meter;
	size_chunks(spi4);
	return &spi4->bus;
}
