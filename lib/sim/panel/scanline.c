/*
 * The refresh: a count of lines that starts with the back porch, goes over the rows of memory and
 * ends with the front porch. It is not worked out until something could tell where it is.
 */
#include <string.h>

#include "sim/noise.h"
#include "sim/panel/controller.h"

enum { ILI_RATE = 0xb1, ILI_PORCHES = 0xb5, ST_RATE = 0xc6, ST_PORCHES = 0xb2 };
enum { STUCK_LINE = 100, COUNTER_MASK = 0x3ff };

#define SPEED_MIN 0.8
#define SPEED_MAX 1.2

static struct sim_timing ili9341_timing(const struct sim_registers *registers)
{
	int clocks = max_int(registers->rate[1] & 0x1f, 16) << (registers->rate[0] & 3);

	return (struct sim_timing){ .line_ns = clocks * 1e9 / 615000,
				    .front_porch = max_int(registers->porches[0] & 0x7f, 2),
				    .back_porch = max_int(registers->porches[1] & 0x7f, 2) };
}

/* With TE on, the blanking has 24 lines at least. Which porch grows is a guess. */
static struct sim_timing ili9488_timing(const struct sim_registers *registers)
{
	int clocks = (19 - min_int(registers->rate[0] >> 4, 13)) << (registers->rate[0] & 3);
	int back_porch = max_int(registers->porches[1] & 0x1f, 2);
	int least_front_porch = max_int(registers->tearing ? 24 - back_porch : 0, 2);

	return (struct sim_timing){ .line_ns = clocks * 1e9 / 546.9 / 484,
				    .front_porch = max_int(registers->porches[0] & 0x1f,
							   least_front_porch),
				    .back_porch = back_porch };
}

static struct sim_timing st7789_timing(const struct sim_registers *registers)
{
	return (struct sim_timing){ .line_ns = (250 + 16 * (registers->rate[0] & 0x1f)) * 100,
				    .back_porch = max_int(registers->porches[0] & 0x7f, 1),
				    .front_porch = max_int(registers->porches[1] & 0x7f, 1) };
}

const struct sim_scanline_model sim_ili9341_timing = {
	ili9341_timing, ILI_RATE, ILI_PORCHES, { 0x00, 0x1b }, { 2, 2 }
};
const struct sim_scanline_model sim_ili9488_timing = {
	ili9488_timing, ILI_RATE, ILI_PORCHES, { 0xb0, 0x11 }, { 2, 2 }
};
const struct sim_scanline_model sim_st7789_timing = {
	st7789_timing, ST_RATE, ST_PORCHES, { 0x0f }, { 12, 12 }
};

void sim_scanline_load_defaults(struct sim_controller *controller)
{
	const struct sim_scanline_model *model = controller->model->scanline;

	if (!model)
		return;
	memcpy(controller->registers.rate, model->rate, sizeof(model->rate));
	memcpy(controller->registers.porches, model->porches, sizeof(model->porches));
}

void sim_scanline_note_parameter(struct sim_controller *controller, uint8_t value)
{
	const struct sim_scanline_model *model = controller->model->scanline;
	int index = controller->parameter_count;

	if (!model || index >= (int)sizeof(model->rate))
		return;
	if (controller->opcode == model->rate_opcode)
		controller->registers.rate[index] = value;
	else if (controller->opcode == model->porches_opcode)
		controller->registers.porches[index] = value;
}

static int line_count(const struct sim_controller *controller)
{
	const struct sim_timing *timing = &controller->scanline.timing;

	return timing->back_porch + controller->height + timing->front_porch;
}

static uint64_t line_start_ns(const struct sim_scanline *scanline, int line)
{
	return scanline->start_ns + (uint64_t)(line * scanline->timing.line_ns);
}

/* The rate, the direction and the scroll hold from here for the whole refresh. */
static void begin_refresh(struct sim_controller *controller, uint64_t at_ns)
{
	const struct sim_scanline_model *model = controller->model->scanline;
	struct sim_scanline *scanline = &controller->scanline;
	double speed = scanline->speed +
		       scanline->drift_per_s * (double)(at_ns - scanline->drifts_from_ns) / 1e9;

	scanline->latched = controller->registers;
	scanline->timing = model ? model->timing(&scanline->latched)
				 : (struct sim_timing){ 1e9 / 60 / (controller->height + 4), 2, 2 };
	scanline->timing.line_ns /= speed < SPEED_MIN	? SPEED_MIN
				    : speed > SPEED_MAX ? SPEED_MAX
							: speed;
	scanline->start_ns = at_ns;
	scanline->lines_begun = 0;
	scanline->is_running = true;
}

static void raise_te(struct sim_controller *controller, int line)
{
	struct sim_scanline *scanline = &controller->scanline;

	if (!scanline->keeps_edges || scanline->fault == SIM_SCANLINE_NO_EDGES ||
	    (scanline->fault == SIM_SCANLINE_LOSES_EDGES && sim_noise(&scanline->noise) % 3 == 0))
		return;
	if (scanline->edge_count == GPIO_EDGES_MAX && scanline->drops_oldest_edge)
		memmove(scanline->edges_ns, scanline->edges_ns + 1,
			(size_t)--scanline->edge_count * sizeof(uint64_t));
	if (scanline->edge_count < GPIO_EDGES_MAX)
		scanline->edges_ns[scanline->edge_count++] = line_start_ns(scanline, line);
}

static void read_row(struct sim_controller *controller, int index)
{
	const struct panel_config *panel = &controller->wiring->panel;
	struct sim_scanline *scanline = &controller->scanline;
	bool is_reversed = (bool)(scanline->latched.madctl & SIM_ML) != panel->mirror_y;
	int y = (is_reversed ? controller->height - 1 - index : index) - panel->y_offset;

	if (y >= 0 && y < panel->height)
		sim_screen_render_row(controller, &scanline->latched, y,
				      sim_judge_screen(scanline->judge) + y * panel->width);
}

/* Does what happens at the start of each line, up to but not including that one. */
static void begin_lines(struct sim_controller *controller, int end)
{
	const struct sim_registers *registers = &controller->registers;
	struct sim_scanline *scanline = &controller->scanline;
	int first_row = scanline->timing.back_porch, blanking = first_row + controller->height;
	int pulse = registers->tear_line ? registers->tear_line : blanking;

	if (registers->tearing && registers->tears_each_line)
		for (int line = max_int(scanline->lines_begun, first_row);
		     line < min_int(end, blanking); line++)
			raise_te(controller, line);
	if (registers->tearing && scanline->lines_begun <= pulse && pulse < end)
		raise_te(controller, pulse);
	for (int line = max_int(scanline->lines_begun, first_row); scanline->judge && line < end;
	     line++) {
		if (line < blanking)
			read_row(controller, line - first_row);
		else if (line == blanking)
			sim_judge_end_refresh(scanline->judge, line_start_ns(scanline, line));
	}
	scanline->lines_begun = max_int(scanline->lines_begun, end);
}

void sim_scanline_run(struct sim_controller *controller, uint64_t until_ns)
{
	struct sim_scanline *scanline = &controller->scanline;

	if (!controller->registers.awake || controller->in_reset) {
		scanline->is_running = false;
		return;
	}
	if (!scanline->is_running)
		begin_refresh(controller, scanline->now_ns);
	while (line_start_ns(scanline, line_count(controller)) <= until_ns) {
		begin_lines(controller, line_count(controller));
		begin_refresh(controller, line_start_ns(scanline, line_count(controller)));
	}
	begin_lines(controller, min_int((int)((double)(until_ns - scanline->start_ns) /
					      scanline->timing.line_ns) +
						1,
					line_count(controller)));
}

void sim_scanline_watch(struct sim_controller *controller)
{
	struct sim_scanline *scanline = &controller->scanline;

	if (scanline->is_watched)
		return;
	scanline->is_watched = true;
	scanline->noise = SIM_NOISE_SEED;
	scanline->drifts_from_ns = scanline->now_ns;
	if (!controller->registers.awake)
		return;
	/* It has been running unseen, so it is not at a line that the host could count on. */
	begin_refresh(controller, scanline->now_ns);
	scanline->start_ns -= scanline->now_ns % (line_start_ns(scanline, line_count(controller)) -
						  scanline->start_ns);
	sim_scanline_run(controller, scanline->now_ns);
}

void sim_scanline_judge(struct sim_controller *controller, struct sim_judge *judge)
{
	sim_scanline_watch(controller);
	controller->scanline.judge = judge;
	if (!judge)
		return;
	sim_screen_render(controller, sim_judge_screen(judge));
	sim_judge_begin(judge);
}

int sim_scanline_read_counter(struct sim_controller *controller)
{
	struct sim_scanline *scanline = &controller->scanline;
	bool follows_pixels = scanline->pixels_at_last_read != controller->pixels;

	sim_scanline_watch(controller);
	scanline->pixels_at_last_read = controller->pixels;
	if (scanline->fault == SIM_SCANLINE_STUCK)
		return STUCK_LINE;
	if (scanline->fault == SIM_SCANLINE_WILD)
		return (int)(sim_noise(&scanline->noise) & COUNTER_MASK);
	if (scanline->fault == SIM_SCANLINE_FALSE_ZERO && follows_pixels)
		return 0;
	return max_int(scanline->lines_begun - 1, 0);
}

bool sim_scanline_te_level(const struct sim_controller *controller)
{
	const struct sim_scanline *scanline = &controller->scanline;
	int row = scanline->lines_begun - 1 - scanline->timing.back_porch;

	return scanline->is_running && controller->registers.tearing &&
	       scanline->fault != SIM_SCANLINE_NO_EDGES && (row < 0 || row >= controller->height);
}

int sim_scanline_take_edges(struct sim_scanline *scanline, uint64_t now_ns, uint64_t *times_ns,
			    int most)
{
	int count = 0;

	/* The other thread's transfer may have taken the scan beyond the caller's time. */
	for (; count < min_int(most, scanline->edge_count) && scanline->edges_ns[count] <= now_ns;
	     count++)
		times_ns[count] = scanline->edges_ns[count];
	scanline->edge_count -= count;
	memmove(scanline->edges_ns, scanline->edges_ns + count,
		(size_t)scanline->edge_count * sizeof(uint64_t));
	return count;
}
