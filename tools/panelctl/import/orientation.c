/* From the old driver's size, offsets and MADCTL to paneld's size, mirrors and rotation. */
#include <errno.h>
#include <stdlib.h>

#include "output/dbi/dbi.h"
#include "tools/panelctl/import/parts.h"

enum { EXCHANGE_AXES = 0x20, FLIP_BITS = 0x03 };

static bool settle_size(struct import *import, bool is_exchanged)
{
	struct panel_config *panel = &import->module.panel;
	int width = import->options.width ? import->options.width : import->width;
	int height = import->options.height ? import->options.height : import->height;

	if (!width || !height)
		return FAIL(import->error, ENODATA,
			    "%s does not say the panel's size; give --width and --height, as the "
			    "old driver was given them",
			    import->path);
	if (min_int(width, height) < 1 || max_int(width, height) > MEMORY_SIDE_MAX)
		return FAIL(import->error, 0,
			    "%s is for a panel of %dx%d, and paneld takes up to %d a side; if that "
			    "is wrong, give --width and --height",
			    import->path, width, height, MEMORY_SIDE_MAX);

	/* Nearly every controller is taller than wide, so there the size may be given either way
	 * round. */
	bool is_swapped =
		width > height && is_exchanged && (import->options.width || import->size_is_turned);

	panel->width = is_swapped ? height : width;
	panel->height = is_swapped ? width : height;
	if (panel->width > panel->height)
		import_note(
			import,
			"With its MADCTL, %dx%d is a controller that is wider than tall, as few "
			"are. If the picture is torn, import it with the size the other way round.",
			width, height);
	return true;
}

/* With the rows reversed, a scroll brings later addresses into view. */
static int scrolled_offset(struct import *import, int offset, int madctl)
{
	bool is_reversed = !(madctl & DBI_MIRROR_ROWS) != !(madctl & DBI_REFRESH_UPWARD);
	int moved = offset + (is_reversed ? import->scroll_start : -import->scroll_start);

	if (import->scroll_start <= 0)
		return offset;
	if (moved < 0 || moved + import->module.panel.height > MEMORY_SIDE_MAX) {
		import_note(import,
			    "It scrolls by %d rows, and what that shows could not be told. If the "
			    "picture is shifted, set y_offset.",
			    import->scroll_start);
		return offset;
	}
	import_note(import, "Its scroll by %d rows is in y_offset.", import->scroll_start);
	return moved;
}

/* A panel lies in the middle of the columns, give or take one where its width is odd. */
static int guess_memory_width(int width, int offset)
{
	static const int usual[] = { 128, 132, 240, 320 };

	for (size_t i = 0; offset && i < ARRAY_LENGTH(usual); i++)
		if (abs(width + 2 * offset - usual[i]) <= 1)
			return usual[i];
	return width + 2 * offset;
}

static bool fills_a_memory(const struct panel_config *panel)
{
	static const int sizes[][2] = { { 128, 160 }, { 240, 320 }, { 320, 480 } };

	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++)
		if (panel->width == sizes[i][0] && panel->height == sizes[i][1])
			return !panel->x_offset && !panel->y_offset;
	return false;
}

/*
 * A quarter turn in software stands for the exchange of axes, and reverses the columns. The rows
 * keep their direction unless the panel fills the memory, since no file says how many rows that
 * has.
 */
bool orientation_settle(struct import *import)
{
	struct config *module = &import->module;
	struct panel_config *panel = &module->panel;
	const struct import_options *options = &import->options;
	int madctl = import->madctl == UNSAID ? 0 : import->madctl;
	bool is_exchanged = madctl & EXCHANGE_AXES;
	int column = is_exchanged ? options->y_offset : options->x_offset;

	if (!settle_size(import, is_exchanged))
		return false;
	panel->y_offset = scrolled_offset(
		import, is_exchanged ? options->x_offset : options->y_offset, madctl);
	panel->memory_width =
		is_exchanged ? guess_memory_width(panel->width, column) : panel->width + column;
	panel->memory_height = panel->height + panel->y_offset;
	panel->x_offset = panel->memory_width - panel->width - (is_exchanged ? column : 0);
	if (max_int(panel->memory_width, panel->memory_height) > MEMORY_SIDE_MAX)
		return FAIL(import->error, 0,
			    "with those offsets the panel lies beyond the %d pixels that a "
			    "controller may have; lower them",
			    MEMORY_SIDE_MAX);
	if (is_exchanged && column)
		import_note(import,
			    "The controller's width is taken to be %d. If the picture is shifted, "
			    "correct x_offset.",
			    panel->memory_width);

	panel->bgr = madctl & DBI_BGR;
	panel->invert = import->invert == 1;
	panel->normally_black = panel->invert;
	panel->mirror_x = (bool)(madctl & DBI_MIRROR_COLUMNS) == is_exchanged;
	panel->mirror_y = madctl & DBI_MIRROR_ROWS;
	module->rotation = is_exchanged ? 90 : 0;
	if (panel->mirror_y && fills_a_memory(panel)) {
		panel->mirror_x = !panel->mirror_x;
		panel->mirror_y = false;
		module->rotation += 180;
	}
	/* An ILI9481 flips by these, and others ignore them. */
	panel->commands.upright |= madctl & FLIP_BITS;
	if (import->madctl == UNSAID)
		import_note(import, "It sets no orientation (36), so that of the reset is kept.");
	if (!fills_a_memory(panel) && !options->x_offset && !options->y_offset &&
	    !import->has_wiring)
		import_note(import, "A panel of this size often has offsets. If the old driver had "
				    "any, import it again with --x-offset and --y-offset.");
	return true;
}
