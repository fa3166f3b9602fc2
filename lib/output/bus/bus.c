#include <stdlib.h>

#include "output/bus/kinds.h"

/* About a Raspberry Pi 3; a configured message cost goes with this GPIO cost. */
#define ASSUMED_MESSAGE_NS 15000.0
#define ASSUMED_GPIO_NS 2000.0

static bus_opener *const openers[BUS_TYPE_COUNT] = {
	[BUS_SPI4] = spi4_open,
	[BUS_SPI3] = spi3_open,
	[BUS_SPI_SHIFT16] = spi4_open,
	[BUS_I8080] = i8080_open,
};

int bus_pixel_bits(const struct config *config)
{
	/* On more than 8 lines, the format that fills them is both the fastest and the finest. */
	if (config->bus.type == BUS_I8080 && config->gpio.data_count > 8)
		return config->gpio.data_count == 16 ? 16 : 18;
	return config->interfaces[config->bus.type].pixel_bits;
}

struct bus *bus_open(const struct config *config, const struct wiring *wiring, struct os *os,
		     struct error *error)
{
	double message_us = config->bus.message_cost_us;
	struct bus base = {
		.os = os,
		.has_fixed_prices = message_us >= 0,
		.pixel_bits = bus_pixel_bits(config),
		.pixel_hz = config->bus.speed_hz,
		.command_hz = min_int(config->bus.speed_hz,
				      config->interfaces[config->bus.type].rated_hz),
		.nop = (uint8_t)config->panel.commands.nop,
		.costs = { .message_ns =
				   message_us < 0 ? ASSUMED_MESSAGE_NS : message_us * NS_PER_US,
			   .gpio_ns = ASSUMED_GPIO_NS },
	};

	return openers[config->bus.type](&base, config, wiring, error);
}

int bus_wire_hz(const struct bus *bus)
{
	return bus->meter && bus->meter->slowness > 0 ? (int)(bus->pixel_hz / bus->meter->slowness)
						      : 0;
}

double bus_byte_price_ns(const struct bus *bus, int speed_hz)
{
	return byte_time_ns(speed_hz) *
	       (bus->has_fixed_prices ? 1 : wire_meter_slowness(bus->meter));
}

double bus_message_price_ns(const struct bus *bus)
{
	return bus->has_fixed_prices || bus->meter->message_ns <= 0 ? bus->costs.message_ns
								    : bus->meter->message_ns;
}

int bus_chunk_bytes(double byte_ns, int limit_bytes)
{
	int bytes = min_int((int)((double)BUS_CHUNK_NS / byte_ns), limit_bytes);

	return max_int(bytes / BUS_CHUNK_UNIT_BYTES, 1) * BUS_CHUNK_UNIT_BYTES;
}

static int compare_times(const void *a, const void *b)
{
	uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;

	return (first > second) - (first < second);
}

bool bus_time_call(struct bus *bus, bool (*call)(struct bus *bus, int count, struct error *error),
		   double *median_ns, struct error *error)
{
	uint64_t times_ns[BUS_TIMED_CALLS];

	for (int i = 0; i < BUS_TIMED_CALLS; i++) {
		uint64_t start_ns = os_now_ns(bus->os);

		if (!call(bus, i, error))
			return false;
		times_ns[i] = os_now_ns(bus->os) - start_ns;
	}
	qsort(times_ns, BUS_TIMED_CALLS, sizeof(times_ns[0]), compare_times);

	uint64_t middle_ns = times_ns[BUS_TIMED_CALLS / 2];

	*median_ns = (double)middle_ns;
	return true;
}
