#include "output/dbi/painter.h"

#include <stdlib.h>
#include <string.h>

#include "output/damage/pack.h"
#include "output/dbi/dbi.h"

bool painter_init(struct painter *painter, struct bus *bus, const struct panel_config *panel,
		  const struct damage *damage, struct error *error)
{
	*painter = (struct painter){
		.bus = bus, .panel = panel, .damage = damage, .address = ADDRESS_UNKNOWN
	};
	/* Whole rows are packed, so one may reach past the chunk. */
	painter->staged = pixels_allocate((size_t)(bus->chunk_bytes + 3 * panel->width), error);
	painter->windows = allocate(PLAN_WINDOWS_MAX, sizeof(struct window), error);
	return painter->staged && painter->windows;
}

void painter_finish(struct painter *painter)
{
	free(painter->staged);
	free(painter->windows);
}

static bool scroll_differs(const struct painter *painter)
{
	struct scroll wanted = painter->damage->scroll;

	/* With no offset, one area shows the same as another. */
	return wanted.offset != painter->scroll.offset ||
	       (wanted.offset && !scroll_same_area(wanted, painter->scroll));
}

static void start_on(struct painter *painter, int count)
{
	painter->scroll_is_due = scroll_differs(painter);
	painter->busy = painter->scroll_is_due || count > 0;
	painter->origin_ns = painter->resume_ns = painter->waited_ns = 0;
	painter->next_window = painter->windows;
	painter->end_window = painter->windows + count;
	painter->window = NULL;
}

struct address painter_start(struct painter *painter)
{
	const struct plan *plan = &painter->damage->plan;
	struct address address = painter->address;

	for (int i = 0; i < plan->count; i++) {
		painter->windows[i] = plan->windows[i];
		address_move(&address, plan->windows[i].area, painter->panel->width);
	}
	start_on(painter, plan->count);
	return address;
}

void painter_repaint(struct painter *painter, struct span rows)
{
	struct rect area = { 0, rows.start, painter->panel->width, rows.end - rows.start };

	painter->windows[0] =
		(struct window){ .area = area, .pixel_count = area.width * area.height };
	start_on(painter, 1);
}

static bool has_more(const struct painter *painter)
{
	return painter->window || painter->next_window < painter->end_window;
}

static struct dbi_command command_of_words(uint8_t opcode, int count, int first, int second,
					   int third)
{
	struct dbi_command command = { .opcode = opcode };
	const int words[] = { first, second, third };

	for (int i = 0; i < count; i++) {
		command.parameters[command.parameter_count++] = (uint8_t)(words[i] >> 8);
		command.parameters[command.parameter_count++] = (uint8_t)words[i];
	}
	return command;
}

static bool send(struct painter *painter, struct dbi_command command, struct error *error)
{
	return painter->bus->ops->command(painter->bus, command.opcode, command.parameters,
					  command.parameter_count, error);
}

uint8_t painter_pixel_format(const struct painter *painter)
{
	if (painter->three_bit)
		return DBI_3_BITS;
	return dbi_pixel_format(painter->bus->pixel_bits);
}

static struct dbi_command format_command(const struct painter *painter)
{
	return (struct dbi_command){ DBI_PIXEL_FORMAT, 1, { painter_pixel_format(painter) }, 0 };
}

enum { SCROLL_COMMANDS_MAX = 4 };

/*
 * Takes the scroll registers as set, and gives the commands for that. Two scroll commands in a row
 * are reported to stall the ILI9341, so a command that changes nothing follows each, unless a
 * window will.
 */
static int scroll_commands(struct painter *painter, bool window_follows,
			   struct dbi_command *commands)
{
	const struct dbi_command spacer = { .opcode = DBI_IDLE_OFF };
	struct scroll scroll = painter->damage->scroll;
	int above = painter->panel->y_offset + scroll.top, count = 0;

	if (!scroll_same_area(scroll, painter->scroll)) {
		commands[count++] =
			command_of_words(DBI_SCROLL_AREA, 3, above, scroll.height,
					 painter->panel->memory_height - above - scroll.height);
		commands[count++] = spacer;
	}
	commands[count++] = command_of_words(DBI_SCROLL_START, 1, above + scroll.offset, 0, 0);
	if (!window_follows)
		commands[count++] = spacer;
	painter->scroll = scroll;
	return count;
}

void painter_forget(struct painter *painter)
{
	painter->busy = painter->three_bit = false;
	painter->address = ADDRESS_UNKNOWN;
	painter->scroll = (struct scroll){ 0, 0, 0 };
}

void painter_restore(struct painter *painter, struct script *script)
{
	struct dbi_command commands[SCROLL_COMMANDS_MAX] = { { .opcode = DBI_NORMAL_MODE } };

	script_add_step(script, format_command(painter));

	/* Normal mode ends scrolling, which would be seen on a panel that is scrolled. */
	int count = scroll_differs(painter) ? scroll_commands(painter, false, commands) : 1;

	for (int i = 0; i < count; i++)
		script_add_step(script, commands[i]);
}

static bool send_scroll(struct painter *painter, struct error *error)
{
	struct dbi_command commands[SCROLL_COMMANDS_MAX];
	int count = scroll_commands(painter, has_more(painter), commands);

	painter->scroll_is_due = false;
	for (int i = 0; i < count; i++)
		if (!send(painter, commands[i], error))
			return false;
	return true;
}

/* Always both ends: the ILI9488 and ILI9486 ignore a start with no end. */
static bool send_range(struct painter *painter, int opcode, struct span range, int offset,
		       struct error *error)
{
	int first = offset + range.start, last = offset + range.end - 1;
	struct dbi_command in_bytes = { (uint8_t)opcode, 2, { (uint8_t)first, (uint8_t)last }, 0 };

	return send(painter,
		    painter->panel->commands.address_bytes == 1
			    ? in_bytes
			    : command_of_words((uint8_t)opcode, 2, first, last, 0),
		    error);
}

static bool open_window(struct painter *painter, const struct window *window, struct error *error)
{
	const struct panel_config *panel = painter->panel;
	const struct command_set *commands = &panel->commands;
	struct rect area = window->area;
	bool has_format = painter->three_bit == window->three_bit;
	bool has_columns = !commands->whole_windows && address_has_columns(&painter->address, area);
	bool has_row = !commands->whole_windows && painter->address.first_row == area.y;

	address_move(&painter->address, area, panel->width);
	painter->three_bit = window->three_bit;
	painter->window = window;
	painter->packed_pixels = painter->staged_bytes = 0;
	return (has_format || send(painter, format_command(painter), error)) &&
	       (has_columns || send_range(painter, commands->columns, painter->address.columns,
					  panel->x_offset, error)) &&
	       (has_row ||
		send_range(painter, commands->rows, (struct span){ area.y, panel->height },
			   panel->y_offset, error)) &&
	       painter->bus->ops->command(painter->bus, (uint8_t)commands->write, NULL, 0, error);
}

/* Packs rows until a chunk is staged or the window ends. */
static void stage(struct painter *painter)
{
	struct rect area = painter->window->area;
	int wanted_bytes = painter->bus->chunk_bytes - painter->staged_bytes;
	int left = painter->window->pixel_count - painter->packed_pixels, wire_bits = 24;

	if (wanted_bytes <= 0 || !left)
		return;
	if (painter->three_bit)
		wire_bits = 4;
	else if (painter->bus->pixel_bits == 16)
		wire_bits = 16;

	int pixels =
		min_int(divide_up(8 * wanted_bytes, area.width * wire_bits) * area.width, left);

	area.y += painter->packed_pixels / area.width;
	area.height = divide_up(pixels, area.width);
	pack_area(painter->damage->planner.kernels, painter->staged + painter->staged_bytes,
		  &painter->damage->shadow, area, wire_bits);
	painter->packed_pixels += pixels;
	painter->staged_bytes += pixels * wire_bits / 8;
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

static bool must_wait(struct painter *painter, int not_before_ns)
{
	uint64_t now_ns = painter->origin_ns ? os_now_ns(painter->bus->os) : NEVER_NS;
	uint64_t due_ns = painter->origin_ns + (uint64_t)(int64_t)not_before_ns;

	if (now_ns >= due_ns)
		return false;
	if (painter->resume_ns != due_ns)
		painter->waited_ns += due_ns - now_ns;
	painter->resume_ns = due_ns;
	return true;
}

static bool flush(struct painter *painter, struct error *error)
{
	return !painter->bus->ops->flush || painter->bus->ops->flush(painter->bus, error);
}

bool painter_run(struct painter *painter, uint64_t until_ns, struct error *error)
{
	if (painter->scroll_is_due && must_wait(painter, painter->scroll_not_before_ns))
		return true;
	if (painter->scroll_is_due &&
	    (!send_scroll(painter, error) || (painter->origin_ns && !flush(painter, error))))
		return false;
	while (has_more(painter)) {
		if (!painter->window && must_wait(painter, painter->next_window->not_before_ns))
			return true;
		painter->resume_ns = 0;
		if ((!painter->window && !open_window(painter, painter->next_window++, error)) ||
		    !send_chunk(painter, error))
			return false;
		/* A bus that holds bytes back would put a timed window out late. */
		if (painter->origin_ns && !painter->window && !flush(painter, error))
			return false;
		if (os_now_ns(painter->bus->os) >= until_ns && has_more(painter))
			return true;
	}
	painter->busy = false;
	return flush(painter, error);
}
