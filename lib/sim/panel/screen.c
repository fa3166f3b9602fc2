/* The read-out: which cell each pixel of the panel shows, and in what colour. */
#include "sim/panel/controller.h"

static bool scroll_areas_add_up(const struct sim_controller *controller,
				const struct sim_registers *registers)
{
	return registers->top_fixed + registers->scroll_height + registers->bottom_fixed ==
	       controller->height;
}

static bool in_scroll_area(const struct sim_registers *registers, int line)
{
	return line >= registers->top_fixed &&
	       line < registers->top_fixed + registers->scroll_height;
}

void sim_screen_judge_scroll(struct sim_controller *controller)
{
	const struct sim_registers *registers = &controller->registers;

	controller->scroll_changed = false;
	if (controller->modes_lost)
		return;
	if (!scroll_areas_add_up(controller, registers))
		sim_fault(controller->faults, "the scroll areas %d + %d + %d do not make %d lines",
			  registers->top_fixed, registers->scroll_height, registers->bottom_fixed,
			  controller->height);
	else if (registers->scrolling && !in_scroll_area(registers, registers->scroll_start))
		sim_fault(controller->faults, "the scroll start %d is outside the %d lines from %d",
			  registers->scroll_start, registers->scroll_height, registers->top_fixed);
}

/* The row of memory on a line of the panel. ML counts both from the other end (9.2). */
static int scrolled_row(const struct sim_controller *controller,
			const struct sim_registers *registers, int line)
{
	bool reversed = registers->madctl & SIM_ML;
	int last = controller->height - 1;
	int top = registers->top_fixed;
	int row = reversed ? last - line : line;

	if (registers->scrolling && scroll_areas_add_up(controller, registers) &&
	    in_scroll_area(registers, registers->scroll_start) && in_scroll_area(registers, row))
		row = top + (row - top + registers->scroll_start - top) % registers->scroll_height;
	return reversed ? last - row : row;
}

/* The cell at the left end of a row of the panel. The usual panel is wired right to left. */
static const uint32_t *row_start(const struct sim_controller *controller,
				 const struct sim_registers *registers, int y, int *step)
{
	const struct panel_config *panel = &controller->wiring->panel;
	int page = panel->y_offset + y;
	int line = panel->mirror_y ? controller->height - 1 - page : page;
	int x = panel->mirror_x ? panel->x_offset : controller->width - 1 - panel->x_offset;

	*step = panel->mirror_x ? 1 : -1;
	return &controller
			->cells[scrolled_row(controller, registers, line) * controller->width + x];
}

int sim_screen_count_unwritten(const struct sim_controller *controller)
{
	const struct panel_config *panel = &controller->wiring->panel;
	int count = 0;

	for (int y = 0; y < panel->height; y++) {
		int step;
		const uint32_t *cells = row_start(controller, &controller->registers, y, &step);

		for (int x = 0, width = panel->width; x < width; x++)
			count += !(cells[x * step] & SIM_CELL_WRITTEN);
	}
	return count;
}

void sim_screen_render_row(const struct sim_controller *controller,
			   const struct sim_registers *registers, int y, uint32_t *pixels)
{
	const struct panel_config *panel = &controller->wiring->panel;
	int width = panel->width, step;
	bool swapped = (bool)(registers->madctl & SIM_BGR) != panel->bgr;
	bool idle = registers->idle;
	uint32_t negative = registers->inverted != panel->invert ? SIM_CELL_COLOUR : 0;

	if (controller->in_reset || !registers->awake || !registers->display_on) {
		uint32_t blank = panel->normally_black ? 0 : SIM_CELL_COLOUR;

		for (int x = 0; x < width; x++)
			pixels[x] = blank;
		return;
	}

	const uint32_t *cells = row_start(controller, registers, y, &step);

	for (int x = 0; x < width; x++) {
		uint32_t colour = (cells[x * step] & SIM_CELL_COLOUR) ^ negative;

		if (swapped)
			colour = colour >> 16 | (colour & 0xff00) | (colour & 0xff) << 16;
		if (idle) /* only the highest bit of each channel counts */
			colour = (colour >> 7 & 0x010101) * 0xfc;
		pixels[x] = colour;
	}
}

void sim_screen_render(const struct sim_controller *controller, uint32_t *pixels)
{
	const struct panel_config *panel = &controller->wiring->panel;

	for (int y = 0; y < panel->height; y++)
		sim_screen_render_row(controller, &controller->registers, y,
				      pixels + y * panel->width);
}
