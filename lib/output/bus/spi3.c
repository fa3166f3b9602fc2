/*
 * 3-wire SPI: each word is a D/C bit and a byte. Most SPI controllers have only 8-bit words, so
 * eight words are packed into a block of nine bytes, and a message is whole blocks. With no D/C
 * line to change, one message carries many windows.
 *
 * The only filler is NOP, which ends the command before it: so words wait here until their block
 * is full, and filler goes only where a command is over.
 */
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "board/spi.h"
#include "output/bus/kinds.h"

enum { BLOCK_WORDS = 8, BLOCK_BYTES = 9, TRANSFERS_MAX = 64 };
enum { WORD_IS_DATA = 0x100, WORD_IS_PIXEL = 0x200 /* not sent */, WORD_NOP = 0 };
enum { OPCODE_WRITE = 0x2c };

struct spi3 {
	struct bus bus;
	struct spi spi;
	uint16_t *words; /* waiting */
	int count;
	uint8_t *packed;
};

/* Returns whether the block holds only pixels, and so may go at their clock. */
static bool pack_block(uint8_t *to, const uint16_t *words)
{
	uint64_t first_bytes = words[BLOCK_WORDS - 1] >> 8 & 1;
	unsigned all = words[BLOCK_WORDS - 1];

#pragma GCC unroll 7
	for (int i = 0; i < BLOCK_WORDS - 1; i++) {
		first_bytes |= (uint64_t)(words[i] & 0x1ff) << (55 - 9 * i);
		all &= words[i];
	}
	first_bytes = htobe64(first_bytes);
	memcpy(to, &first_bytes, sizeof(first_bytes));
	to[BLOCK_BYTES - 1] = (uint8_t)words[BLOCK_WORDS - 1];
	return all & WORD_IS_PIXEL;
}

/* Packs as many blocks as one message takes, a transfer for each change of clock. */
static int build_message(struct spi3 *spi3, struct spi_ioc_transfer *transfers, int *blocks)
{
	int most = min_int(spi3->count, spi3->bus.chunk_bytes + BLOCK_WORDS) / BLOCK_WORDS;
	int room = max_int(spi3->spi.message_limit_bytes, BLOCK_BYTES), count = 0;

	for (*blocks = 0; *blocks < most; ++*blocks) {
		uint8_t *block = spi3->packed + *blocks * BLOCK_BYTES;
		int speed_hz = pack_block(block, spi3->words + *blocks * BLOCK_WORDS)
				       ? spi3->bus.pixel_hz
				       : spi3->bus.command_hz;
		bool starts = !count || transfers[count - 1].speed_hz != (uint32_t)speed_hz;

		if (starts && count) {
			room -= divide_up((int)transfers[count - 1].len, SPI_TRANSFER_ALIGNMENT) *
				SPI_TRANSFER_ALIGNMENT;
			room -= room % SPI_TRANSFER_ALIGNMENT;
		}
		if (starts ? room < BLOCK_BYTES || count == TRANSFERS_MAX
			   : room < (int)transfers[count - 1].len + BLOCK_BYTES)
			break;
		if (starts)
			transfers[count++] = spi_transfer(block, NULL, 0, speed_hz);
		transfers[count - 1].len += BLOCK_BYTES;
	}
	return count;
}

static bool send_until_fewer_than(struct spi3 *spi3, int words, struct error *error)
{
	while (spi3->count >= max_int(words, BLOCK_WORDS)) {
		struct spi_ioc_transfer transfers[TRANSFERS_MAX];
		int blocks, count = build_message(spi3, transfers, &blocks);

		if (spi_message(&spi3->spi, transfers, count, error)) {
			spi3->bus.bytes_sent += (uint64_t)blocks * BLOCK_BYTES;
			spi3->count -= blocks * BLOCK_WORDS;
			memmove(spi3->words, spi3->words + blocks * BLOCK_WORDS,
				(size_t)spi3->count * sizeof(*spi3->words));
		} else if (blocks == 1 ||
			   !spi_lower_limit(&spi3->spi, blocks * BLOCK_BYTES, error)) {
			spi3->count = 0;
			return false;
		}
	}
	return true;
}

static void fill_up_to(struct spi3 *spi3, int place_in_block)
{
	while (spi3->count % BLOCK_WORDS != place_in_block)
		spi3->words[spi3->count++] = WORD_NOP;
}

static bool add(struct spi3 *spi3, uint16_t flags, const uint8_t *bytes, int count,
		struct error *error)
{
	for (int i = 0; i < count; i++)
		spi3->words[spi3->count + i] = flags | bytes[i];
	spi3->count += count;
	return send_until_fewer_than(spi3, spi3->bus.chunk_bytes + BLOCK_WORDS, error);
}

static bool command(struct bus *bus, uint8_t opcode, const uint8_t *parameters, int count,
		    struct error *error)
{
	struct spi3 *spi3 = (struct spi3 *)bus;

	/* Nothing, not even filler, may follow a reset or a change of sleep: it ends its block. */
	if (!count && opcode != OPCODE_WRITE)
		fill_up_to(spi3, BLOCK_WORDS - 1);
	spi3->words[spi3->count++] = opcode;
	return add(spi3, WORD_IS_DATA, parameters, count, error);
}

static bool pixels(struct bus *bus, const uint8_t *bytes, int count, struct error *error)
{
	return add((struct spi3 *)bus, WORD_IS_DATA | WORD_IS_PIXEL, bytes, count, error);
}

/* At the slower clock, since many small windows are mostly commands. */
static void size_chunks(struct spi3 *spi3)
{
	double byte_ns = byte_time_ns(spi3->bus.command_hz) * wire_meter_slowness(&spi3->spi.meter);

	spi3->bus.chunk_bytes =
		bus_chunk_bytes(byte_ns * BLOCK_BYTES / BLOCK_WORDS,
				(spi3->spi.message_limit_bytes / BLOCK_BYTES - 1) * BLOCK_WORDS);
}

static bool flush(struct bus *bus, struct error *error)
{
	struct spi3 *spi3 = (struct spi3 *)bus;

	fill_up_to(spi3, 0);

	bool sent = send_until_fewer_than(spi3, BLOCK_WORDS, error);

	size_chunks(spi3);
	return sent;
}

static bool send_nops(struct bus *bus, int count, struct error *error)
{
	(void)count;
	return command(bus, WORD_NOP, NULL, 0, error) && flush(bus, error);
}

static bool measure(struct bus *bus, struct error *error)
{
	double block_ns;

	if (!bus_time_call(bus, send_nops, &block_ns, error))
		return false;
	bus->costs.message_ns = fmax(block_ns - BLOCK_BYTES * byte_time_ns(bus->command_hz), 0);
	return true;
}

static double word_price_ns(const struct bus *bus, int speed_hz)
{
	return bus_byte_price_ns(bus, speed_hz) * BLOCK_BYTES / BLOCK_WORDS;
}

static struct bus_timing timing(const struct bus *bus)
{
	double share_ns = bus_message_price_ns(bus) / bus->chunk_bytes;
	double slow_ns = word_price_ns(bus, bus->command_hz) + share_ns,
	       fast_ns = word_price_ns(bus, bus->pixel_hz) + share_ns;
	/* With two clocks, a window slows a block of pixels and adds two transfers' padding. */
	double window_ns = bus->pixel_hz == bus->command_hz
				   ? 0
				   : BLOCK_WORDS * (slow_ns - fast_ns) +
					     1.5 * SPI_TRANSFER_ALIGNMENT * share_ns;

	return (struct bus_timing){ .opcode_ns = slow_ns,
				    .data_start_ns =
					    window_ns / 2, /* most windows have two commands */
				    .parameter_ns = slow_ns,
				    .pixel_byte_ns = fast_ns };
}

static void destroy(struct bus *bus)
{
	struct spi3 *spi3 = (struct spi3 *)bus;

	spi_close(&spi3->spi);
	free(spi3->words);
	free(spi3->packed);
	free(spi3);
}

struct bus *spi3_open(const struct bus *base, const struct config *config,
		      const struct wiring *wiring, struct error *error)
{
	static const struct bus_ops ops = { .command = command,
					    .pixels = pixels,
					    .flush = flush,
					    .measure = measure,
					    .timing = timing,
					    .destroy = destroy };
	struct spi3 *spi3 = allocate(1, sizeof(*spi3), error);

	if (!spi3)
		return NULL;
	spi3->bus = *base;
	spi3->bus.ops = &ops;
	if (spi_open(&spi3->spi, base->os, config, wiring, SPI_CHIP_PANEL, error)) {
		spi3->bus.meter = &spi3->spi.meter;
		size_chunks(spi3);

		int chunk = spi3->bus.chunk_bytes;
		spi3->words = allocate((size_t)(2 * (chunk + BLOCK_WORDS) + INIT_PARAMETERS_MAX),
				       sizeof(uint16_t), error);
		spi3->packed = allocate((size_t)(chunk / BLOCK_WORDS + 1), BLOCK_BYTES, error);
	}
	if (spi3->words && spi3->packed)
		return &spi3->bus;
	destroy(&spi3->bus);
	return NULL;
}
