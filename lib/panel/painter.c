#include "panel/painter.h"

#include <stdlib.h>
#include <string.h>

#include "panel/dbi.h"

bool painter_init(struct painter *painter, struct bus *bus, const struct panel_config *panel,
		  const struct damage *damage, struct error *error)
{
	*painter = (struct painter){
		.bus = bus, .panel = panel, .damage = damage, .address = ADDRESS_UNKNOWN
	};
	/* Whole rows are packed, so one may reach past the chunk. */
	painter->staged = pixels_allocate((size_t)(bus->chunk_bytes + 3 * panel->width), error);
	return painter->staged != NULL;
}

void painter_finish(struct painter *painter)
{
	free(painter->staged);
}

void painter_start(struct painter *painter)
{
	painter->busy = painter->damage->plan.count > 0;
	painter->next_window = 0;
	painter->window = NULL;
}

void painter_abandon(struct painter *painter)
{
	painter->busy = false;
	painter->address = ADDRESS_UNKNOWN;
}

/* Always all four bytes: the ILI9488 and ILI9486 ignore a start with no end. */
static bool send_range(struct bus *bus, uint8_t opcode, struct span range, int offset,
		       struct error *error)
{
	int first = offset + range.start, last = offset + range.end - 1;
	const uint8_t bytes[] = { (uint8_t)(first >> 8), (uint8_t)first, (uint8_t)(last >> 8),
				  (uint8_t)last };

	return bus->ops->command(bus, opcode, bytes, sizeof(bytes), error);
}

static bool open_window(struct painter *painter, const struct window *window, struct error *error)
{
	const struct panel_config *panel = painter->panel;
	struct bus *bus = painter->bus;
	struct rect area = window->area;
	bool has_columns = address_has_columns(&painter->address, area);
	bool has_row = painter->address.first_row == area.y;

	address_move(&painter->address, area, panel->width);
	painter->window = window;
	painter->packed_pixels = painter->staged_bytes = 0;
	return (has_columns || send_range(bus, DBI_SET_COLUMNS, painter->address.columns,
					  panel->x_offset, error)) &&
	       (has_row || send_range(bus, DBI_SET_ROWS, (struct span){ area.y, panel->height },
				      panel->y_offset, error)) &&
	       bus->ops->command(bus, DBI_WRITE, NULL, 0, error);
}

/* Packs rows until a chunk is staged or the window ends. */
static void stage(struct painter *painter)
{
	const struct kernels *kernels = painter->damage->planner.kernels;
	const struct picture *shadow = &painter->damage->shadow;
	struct rect area = painter->window->area;
	int pixel_bytes = painter->bus->pixel_bits == 16 ? 2 : 3;
	int wanted_bytes = painter->bus->chunk_bytes - painter->staged_bytes;
	int left = painter->window->pixel_count - painter->packed_pixels;

	if (wanted_bytes <= 0 || !left)
		return;

	int pixels = min_int(divide_up(wanted_bytes, area.width * pixel_bytes) * area.width, left);

	(pixel_bytes == 2 ? kernels->pack565 : kernels->pack666)(
		painter->staged + painter->staged_bytes,
		picture_row(shadow, area.y + painter->packed_pixels / area.width) + area.x,
		shadow->stride, area.width, divide_up(pixels, area.width));
	painter->packed_pixels += pixels;
	painter->staged_bytes += pixels * pixel_bytes;
}

static bool send_chunk(struct painter *painter, struct error *error)
{
	stage(painter);

	int count = min_int(painter->staged_bytes, painter->bus->chunk_bytes);

	if (!painter->bus->ops->pixels(painter->bus, painter->staged, count, error))
		return false;
	painter->staged_bytes -= count;
	memmove(painter->staged, painter->staged + count, (size_t)painter->staged_bytes);
	if (!painter->staged_bytes && painter->packed_pixels == painter->window->pixel_count)
		painter->window = NULL;
	return true;
}

bool painter_run(struct painter *painter, uint64_t until_ns, struct error *error)
{
	const struct plan *plan = &painter->damage->plan;
	struct bus *bus = painter->bus;

	do {
		if (!painter->window &&
		    !open_window(painter, &plan->windows[painter->next_window++], error))
			return false;
		if (!send_chunk(painter, error))
			return false;
		if (!painter->window && painter->next_window == plan->count) {
			painter->busy = false;
			return !bus->ops->flush || bus->ops->flush(bus, error);
		}
	} while (os_now_ns(bus->os) < until_ns);
	return true;
}
