#include "output/dbi/memory_test.h"

#include <errno.h>
#include <stdlib.h>

#include "output/dbi/dbi.h"
#include "output/dbi/script.h"

/* On SPI, a dummy byte comes first, and then three bytes a pixel whatever COLMOD says. */
enum { READ_DUMMY_BYTES = 1, READ_PIXEL_BYTES = 3, READ_PIXELS_MAX = 320 };

struct test {
	struct bus *bus;
	int width, height, pixel_bytes;
	uint8_t *sent;
};

static bool run_script(struct script *script, struct error *error)
{
	struct os *os = script->bus->os;

	for (uint64_t next_ns; script_run(script, NEVER_NS, &next_ns, error);
	     os->ops->sleep_until_ns(os, next_ns))
		if (next_ns == NEVER_NS)
			return true;
	return false;
}

bool memory_test_begin(struct bus *bus, struct pins *reset, const struct config *config,
		       struct error *error)
{
	struct script script = { .bus = bus, .reset = reset, .mode = SCRIPT_WAKING };

	script_add_reset(&script, config);
	script_add_init(&script, &config->panel, NULL);
	/* With BGR clear, the channels come back in the order that they were sent. */
	script_add_step(&script, (struct dbi_command){ DBI_ADDRESS_MODE, 1, { 0 }, 0 });
	script_add_step(&script,
			(struct dbi_command){
				DBI_PIXEL_FORMAT, 1, { dbi_pixel_format(bus->pixel_bits) }, 0 });
	script_add_step(&script, (struct dbi_command){ .opcode = DBI_SLEEP_OUT,
						       .wait_ms = DBI_SLEEP_OUT_MS });
	return run_script(&script, error);
}

bool memory_test_end(struct bus *bus, struct error *error)
{
	struct script script = { .bus = bus };

	script_add_command(&script, DBI_SLEEP_IN);
	return run_script(&script, error);
}

/* Rows take turns: noise, an edge at every clock, and lone ones and zeros after a long rest. */
static void make_patterns(const struct test *test, uint32_t seed)
{
	uint8_t *byte = test->sent;
	uint32_t state = seed;

	for (int y = 0; y < test->height; y++) {
		for (int i = 0; i < test->width * test->pixel_bytes; i++) {
			state = state * 1664525 + 1013904223;

			uint8_t noise = (uint8_t)(state >> 24), lone = (uint8_t)(1 << noise % 8);
			const uint8_t kinds[] = { noise, i & 64 ? 0x55 : 0xaa, noise,
						  i & 64 ? lone : (uint8_t)~lone };

			*byte++ = kinds[((uint32_t)y + seed) % ARRAY_LENGTH(kinds)];
		}
	}
}

static bool set_range(struct bus *bus, uint8_t opcode, int start, int count, struct error *error)
{
	int last = start + count - 1;
	const uint8_t bytes[] = { (uint8_t)(start >> 8), (uint8_t)start, (uint8_t)(last >> 8),
				  (uint8_t)last };

	return bus->ops->command(bus, opcode, bytes, sizeof(bytes), error);
}

static bool write_all(const struct test *test, struct error *error)
{
	struct bus *bus = test->bus;
	int total = test->width * test->height * test->pixel_bytes;

	if (!set_range(bus, DBI_SET_COLUMNS, 0, test->width, error) ||
	    !set_range(bus, DBI_SET_ROWS, 0, test->height, error) ||
	    !bus->ops->command(bus, DBI_WRITE, NULL, 0, error))
		return false;
	for (int done = 0, count; done < total; done += count) {
		count = min_int(total - done, bus->chunk_bytes);
		if (!bus->ops->pixels(bus, test->sent + done, count, error))
			return false;
	}
	return true;
}

/* Only the bits that were sent count: how five become six is the controller's affair. */
static bool is_same_pixel(const uint8_t *sent, int pixel_bytes, const uint8_t *read)
{
	if (pixel_bytes == 2)
		return (sent[0] << 8 | sent[1]) ==
		       (read[0] >> 3 << 11 | read[1] >> 2 << 5 | read[2] >> 3);
	return !(((sent[0] ^ read[0]) | (sent[1] ^ read[1]) | (sent[2] ^ read[2])) & 0xfc);
}

/* A read ends when the chip select rises, so each message has a window of its own. */
static bool check_run(const struct test *test, int x, int y, int count, bool *is_whole,
		      struct error *error)
{
	struct bus *bus = test->bus;
	const uint8_t *sent = test->sent + (y * test->width + x) * test->pixel_bytes;
	uint8_t reply[READ_DUMMY_BYTES + READ_PIXELS_MAX * READ_PIXEL_BYTES] = { 0 };

	if (!set_range(bus, DBI_SET_COLUMNS, x, count, error) ||
	    !set_range(bus, DBI_SET_ROWS, y, 1, error) ||
	    !bus->ops->read(bus, DBI_READ, reply, READ_DUMMY_BYTES + count * READ_PIXEL_BYTES,
			    error))
		return false;
	for (int i = 0; i < count; i++)
		*is_whole &= is_same_pixel(sent + i * test->pixel_bytes, test->pixel_bytes,
					   reply + READ_DUMMY_BYTES + i * READ_PIXEL_BYTES);
	return true;
}

static bool check_all(const struct test *test, int most_pixels, bool *is_whole, struct error *error)
{
	*is_whole = true;
	for (int at = 0; *is_whole && at < test->width * test->height;) {
		int x = at % test->width, count = min_int(test->width - x, most_pixels);

		if (check_run(test, x, at / test->width, count, is_whole, error))
			at += count;
		else if (error->code == EMSGSIZE && count > 1)
			most_pixels = count / 2;
		else
			return false;
	}
	return true;
}

bool memory_test_run(struct bus *bus, const struct config *config, uint32_t seed, bool *is_whole,
		     struct error *error)
{
	struct test test = { bus, config->panel.width, config->panel.height,
			     bus->pixel_bits == 16 ? 2 : 3, NULL };
	int limit_bytes = config->bus.max_message_bytes;
	/* The message holds the opcode too. */
	int most_pixels =
		limit_bytes ? clamp_int((limit_bytes - 1 - READ_DUMMY_BYTES) / READ_PIXEL_BYTES, 1,
					READ_PIXELS_MAX)
			    : READ_PIXELS_MAX;

	test.sent =
		allocate((size_t)test.width * (size_t)test.height, (size_t)test.pixel_bytes, error);
	if (!test.sent)
		return false;
	make_patterns(&test, seed);

	bool ran = write_all(&test, error) && check_all(&test, most_pixels, is_whole, error);

	free(test.sent);
	return ran;
}
