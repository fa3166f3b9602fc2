/* A bus carries commands and pixel bytes to the controller. It adds only framing and costs. */
#ifndef PANELD_OUTPUT_BUS_BUS_H
#define PANELD_OUTPUT_BUS_BUS_H

#include "board/wire_meter.h"
#include "board/wiring.h"

/* The most that one call to pixels() should take, so that touch is served in time. */
#define BUS_CHUNK_NS (3 * NS_PER_MS)
/* Whole pixels in every format, and whole 16-bit words. */
enum { BUS_CHUNK_UNIT_BYTES = 6 };

struct bus_timing {
	double opcode_ns;
	double data_start_ns; /* once for a command's parameters or pixels */
	double parameter_ns;
	double pixel_byte_ns;
	/* The processor's time in an opcode, and in the start of data; 0 where it is not counted.
	 */
	double call_processor_ns;
};

/* The model's prices, besides the time on the wire. */
struct call_costs {
	double message_ns, gpio_ns;
	double processor_share; /* of those times; the rest is spent asleep. 0 until measured */
};

struct bus;

struct bus_ops {
	/* Sent at no more than the rated clock. It ends the pixel write in progress. */
	bool (*command)(struct bus *bus, uint8_t opcode, const uint8_t *parameters, int count,
			struct error *error);
	/* Up to chunk_bytes of the pixel write in progress. */
	bool (*pixels)(struct bus *bus, const uint8_t *bytes, int count, struct error *error);
	/* Sends what is held back, and ends the pixel write. NULL when nothing ever is. */
	bool (*flush)(struct bus *bus, struct error *error);
	/* spi4 only, and only where the module has a read clock. */
	bool (*read)(struct bus *bus, uint8_t opcode, uint8_t *bytes, int count,
		     struct error *error);
	/* Times harmless calls of each kind that the bus makes. The panel must take commands. */
	bool (*measure)(struct bus *bus, struct error *error);
	struct bus_timing (*timing)(const struct bus *bus);
	void (*destroy)(struct bus *bus);
};

struct bus {
	const struct bus_ops *ops;
	struct os *os;
	int pixel_bits;	 /* 16: two bytes a pixel; 18: three */
	int chunk_bytes; /* it may shrink and grow again, but not above its first value */
	int pixel_hz, command_hz, read_hz; /* serial buses */
	uint8_t nop;			   /* a command that changes nothing */
	struct call_costs costs;
	bool has_fixed_prices; /* by bus.message_cost_us */
	/* Set for a bus on spidev, whose transfers leave the processor free. */
	const struct wire_meter *meter;
	uint64_t bytes_sent;
};

/* The real clock of pixels, or 0 while that is unknown or there is none. */
int bus_wire_hz(const struct bus *bus);

/* What bus->pixel_bits will be. */
int bus_pixel_bits(const struct config *config);

/* The configuration and the wiring must outlive the bus. */
struct bus *bus_open(const struct config *config, const struct wiring *wiring, struct os *os,
		     struct error *error);

#endif
