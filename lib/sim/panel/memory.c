/* Windows, pixel formats and the way from the wire into frame memory. */
#include <string.h>

#include "sim/noise.h"
#include "sim/panel/controller.h"

void sim_memory_scramble(struct sim_controller *controller)
{
	uint32_t *cells = controller->cells;
	uint32_t noise = controller->noise;

	for (int i = 0, count = controller->width * controller->height; i < count; i++)
		cells[i] = sim_noise(&noise) & SIM_CELL_COLOUR;
	controller->noise = noise;
}

void sim_memory_mark_unwritten(struct sim_controller *controller)
{
	uint32_t *cells = controller->cells;

	for (int i = 0, count = controller->width * controller->height; i < count; i++)
		cells[i] &= SIM_CELL_COLOUR;
}

static bool check_range(struct sim_controller *controller, struct sim_range range, bool is_columns)
{
	bool exchanged = controller->registers.madctl & SIM_MV;
	int size = is_columns == exchanged ? controller->height : controller->width;

	if (range.start <= range.end && range.end < size)
		return true;
	if (!controller->modes_lost && !controller->cut_short)
		sim_fault(controller->faults, "bad window: %s %d to %d, of %d",
			  is_columns ? "columns" : "pages", range.start, range.end, size);
	return false;
}

void sim_memory_set_range(struct sim_controller *controller, struct sim_range range)
{
	struct sim_registers *registers = &controller->registers;
	bool is_columns = controller->opcode == SIM_OP_COLUMNS;

	controller->stream.resumable = false;
	*(is_columns ? &registers->has_new_columns : &registers->has_new_pages) = true;
	if (check_range(controller, range, is_columns))
		*(is_columns ? &registers->columns : &registers->pages) = range;
}

void sim_memory_begin(struct sim_controller *controller)
{
	struct sim_registers *registers = &controller->registers;
	struct sim_stream *stream = &controller->stream;

	if (controller->model->needs_whole_windows && !controller->modes_lost &&
	    !(registers->has_new_columns && registers->has_new_pages))
		sim_fault(controller->faults, "the %s needs its columns and rows before each write",
			  controller->model->name);
	registers->has_new_columns = registers->has_new_pages = false;
	if (controller->opcode == SIM_OP_WRITE) {
		/* MADCTL may have exchanged the axes since the window was set. */
		bool fits = check_range(controller, registers->columns, true) &&
			    check_range(controller, registers->pages, false);

		*stream = (struct sim_stream){
			.columns = registers->columns,
			.pages = registers->pages,
			.column = registers->columns.start,
			.page = registers->pages.start,
			.resumable = fits,
		};
	} else if (!stream->resumable && !controller->modes_lost) {
		sim_fault(controller->faults, "3C needs a 2C first after a reset, 2A, 2B or 36");
	}
	stream->judged = false;
	stream->partial_bytes = 0;
	controller->phase = stream->resumable ? SIM_PHASE_PIXELS : SIM_PHASE_DISCARD;
}

static int format(const struct sim_controller *controller)
{
	return controller->registers.colmod & SIM_FORMAT_MASK;
}

void sim_memory_end(struct sim_controller *controller)
{
	const struct config *wiring = controller->wiring;
	size_t left = controller->stream.partial_bytes;
	bool sixteen_lines = wiring->bus.type == BUS_SPI_SHIFT16 ||
			     (wiring->bus.type == BUS_I8080 && wiring->gpio.data_count == 16);

	/* On 16 lines, an odd number of 18-bit pixels cannot but end with a spare byte. */
	if (left > (sixteen_lines ? 1 : 0) && !controller->cut_short && !controller->modes_lost)
		sim_fault(controller->faults, "a pixel write ended in the middle of a pixel");
}

static bool check_format(struct sim_controller *controller)
{
	const struct config *wiring = controller->wiring;
	bool serial = wiring->bus.type == BUS_SPI4 || wiring->bus.type == BUS_SPI3;
	const char *problem = NULL;

	if (format(controller) == SIM_FORMAT_565) {
		if (serial && controller->model->no_serial_565)
			problem = "this controller cannot take RGB565 over SPI";
	} else if (format(controller) == SIM_FORMAT_111) {
		if (!serial || !wiring->panel.has_three_bit)
			problem = "this panel has no 3-bit format on this bus";
	} else if (format(controller) != SIM_FORMAT_666) {
		problem = "there is no such format";
	}
	if (problem && !controller->modes_lost)
		sim_fault(controller->faults, "pixels with COLMOD %02X: %s",
			  controller->registers.colmod, problem);
	return !problem;
}

/* The cell under the counters, and the step to the next column: exchange, then mirror (9.3). */
static int locate(const struct sim_controller *controller, int *step)
{
	const struct sim_stream *stream = &controller->stream;
	uint8_t madctl = controller->registers.madctl;
	int x = madctl & SIM_MV ? stream->page : stream->column;
	int y = madctl & SIM_MV ? stream->column : stream->page;

	if (madctl & SIM_MX)
		x = controller->width - 1 - x;
	if (madctl & SIM_MY)
		y = controller->height - 1 - y;
	if (madctl & SIM_MV)
		*step = madctl & SIM_MY ? -controller->width : controller->width;
	else
		*step = madctl & SIM_MX ? -1 : 1;
	return y * controller->width + x;
}

static void store_565(uint32_t *cells, int at, int step, const uint8_t *bytes, int count)
{
	for (; count > 0; count--, at += step, bytes += 2) {
		uint32_t word = (uint32_t)bytes[0] << 8 | bytes[1];
		uint32_t red_and_blue = (word & 0xf800) << 8 | (word & 0x001f) << 3;

		/* Five bits become six by repeating the highest. */
		cells[at] = SIM_CELL_WRITTEN | red_and_blue | (red_and_blue & 0x800080) >> 5 |
			    (word & 0x07e0) << 5;
	}
}

static void store_666(uint32_t *cells, int at, int step, const uint8_t *bytes, int count)
{
	for (; count > 0; count--, at += step, bytes += 3) {
		uint32_t colour = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];

		cells[at] = SIM_CELL_WRITTEN | (colour & SIM_CELL_COLOUR);
	}
}

/* As a wire that is only just too fast does: rarely, and one bit. */
static void garble(struct sim_controller *controller, int at, int step, int count)
{
	enum { PIXELS_PER_ERROR = 20000, LOWEST_GREEN_BIT = 0x400 };

	for (; count > 0; count--, at += step)
		if (sim_noise(&controller->noise) % PIXELS_PER_ERROR == 0)
			controller->cells[at] ^= LOWEST_GREEN_BIT;
}

/* Stores whole pixels of two or three bytes, a row of the window at a time. */
static void store(struct sim_controller *controller, const uint8_t *bytes, size_t count,
		  size_t pixel_bytes)
{
	struct sim_stream *stream = &controller->stream;

	controller->pixels += count;
	while (count > 0) {
		int room = stream->columns.end - stream->column + 1;
		int run = count < (size_t)room ? (int)count : room;
		int step;
		int at = locate(controller, &step);

		if (stream->full && !controller->modes_lost)
			sim_fault(controller->faults, "pixels overran the window of %dx%d",
				  stream->columns.end - stream->columns.start + 1,
				  stream->pages.end - stream->pages.start + 1);
		stream->full = false;
		if (pixel_bytes == 2)
			store_565(controller->cells, at, step, bytes, run);
		else
			store_666(controller->cells, at, step, bytes, run);
		if (controller->is_overclocked)
			garble(controller, at, step, run);
		bytes += (size_t)run * pixel_bytes;
		count -= (size_t)run;
		stream->column += run;
		if (run < room)
			return;
		stream->column = stream->columns.start;
		stream->full = stream->page == stream->pages.end;
		stream->page = stream->full ? stream->pages.start : stream->page + 1;
	}
}

/* A byte is x x R1 G1 B1 R2 G2 B2. */
static void write_111(struct sim_controller *controller, const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uint8_t channels[6];

		for (int channel = 0; channel < 6; channel++)
			channels[channel] = bytes[i] & 0x20 >> channel ? 0xfc : 0x00;
		store(controller, channels, 2, 3);
	}
}

static void write_bytes(struct sim_controller *controller, const uint8_t *bytes, size_t length,
			size_t pixel_bytes)
{
	struct sim_stream *stream = &controller->stream;

	for (; stream->partial_bytes > 0 && length > 0; length--) {
		stream->partial[stream->partial_bytes++] = *bytes++;
		if (stream->partial_bytes == pixel_bytes) {
			store(controller, stream->partial, 1, pixel_bytes);
			stream->partial_bytes = 0;
		}
	}
	if (length == 0)
		return;

	size_t count = length / pixel_bytes;

	store(controller, bytes, count, pixel_bytes);
	stream->partial_bytes = length - count * pixel_bytes;
	memcpy(stream->partial, bytes + count * pixel_bytes, stream->partial_bytes);
}

void sim_memory_write(struct sim_controller *controller, const uint8_t *bytes, size_t length)
{
	if (controller->phase != SIM_PHASE_PIXELS || length == 0)
		return;
	if (!controller->stream.judged) {
		controller->stream.judged = true;
		if (controller->scroll_changed)
			sim_screen_judge_scroll(controller);
		if (!check_format(controller)) {
			controller->phase = SIM_PHASE_DISCARD;
			return;
		}
	}
	if (format(controller) == SIM_FORMAT_111)
		write_111(controller, bytes, length);
	else
		write_bytes(controller, bytes, length,
			    format(controller) == SIM_FORMAT_565 ? 2 : 3);
}

void sim_memory_begin_read(struct sim_controller *controller)
{
	const struct sim_registers *registers = &controller->registers;
	bool fits = check_range(controller, registers->columns, true) &&
		    check_range(controller, registers->pages, false);

	controller->stream =
		(struct sim_stream){ .columns = registers->columns, .pages = registers->pages };
	controller->phase = fits ? SIM_PHASE_REPLY : SIM_PHASE_DISCARD;
}

/* A dummy byte, then R, G and B in bits 7:2 whatever COLMOD is (7.6.2). The rest is undefined. */
uint8_t sim_memory_read(struct sim_controller *controller)
{
	struct sim_stream *stream = &controller->stream;
	uint8_t undefined = (uint8_t)sim_noise(&controller->noise);

	if (stream->read_bytes++ == 0)
		return undefined;

	int index = (int)(stream->read_bytes - 2), step;
	int width = stream->columns.end - stream->columns.start + 1;
	int height = stream->pages.end - stream->pages.start + 1;

	stream->column = stream->columns.start + index / 3 % width;
	stream->page = stream->pages.start + index / 3 / width % height;

	uint32_t cell = controller->cells[locate(controller, &step)];

	return (uint8_t)((cell >> (16 - 8 * (index % 3)) & 0xfc) | (undefined & 0x03));
}
