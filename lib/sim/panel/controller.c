#include "sim/panel/controller.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sim/noise.h"

/* Sections 8.2.2, 8.2.11, 8.2.12 and 15.4. */
#define SHORT_WAIT_NS (5 * NS_PER_MS)
#define LONG_WAIT_NS (120 * NS_PER_MS)
#define RESET_PULSE_NS (10 * NS_PER_US)
#define RESET_SPIKE_NS (5 * NS_PER_US)

static int parameters_wanted(const struct sim_controller *controller, uint8_t opcode)
{
	switch (opcode) {
	case SIM_OP_NOP:
	case SIM_OP_SOFT_RESET:
	case SIM_OP_SLEEP_IN:
	case SIM_OP_SLEEP_OUT:
	case SIM_OP_PARTIAL:
	case SIM_OP_NORMAL:
	case SIM_OP_INVERT_OFF:
	case SIM_OP_INVERT_ON:
	case SIM_OP_DISPLAY_OFF:
	case SIM_OP_DISPLAY_ON:
	case SIM_OP_TEAR_OFF:
	case SIM_OP_IDLE_OFF:
	case SIM_OP_IDLE_ON:
		return 0;
	case SIM_OP_GAMMA:
	case SIM_OP_TEAR_ON:
	case SIM_OP_MADCTL:
	case SIM_OP_COLMOD:
		return 1;
	case SIM_OP_SCROLL_START:
	case SIM_OP_TEAR_LINE:
		return 2;
	case SIM_OP_COLUMNS:
	case SIM_OP_PAGES:
		return 2 * controller->commands->address_bytes;
	case SIM_OP_SCROLL_AREA:
		return 6;
	default:
		return -1;
	}
}

static void load_defaults(struct sim_controller *controller)
{
	struct sim_range columns = { 0, controller->width - 1 };
	struct sim_range pages = { 0, controller->height - 1 };

	controller->registers = (struct sim_registers){
		.awake = !controller->commands->dcs,
		.colmod = controller->commands->dcs ? 0x66 : 0x55,
		.columns = columns,
		.pages = pages,
		.scroll_height = controller->height,
	};
	sim_scanline_load_defaults(controller);
	controller->stream = (struct sim_stream){ .columns = columns, .pages = pages };
	controller->phase = SIM_PHASE_PARAMETERS;
	controller->opcode = SIM_OP_NOP;
	controller->parameter_count = 0;
	controller->parameters_wanted = 0;
	controller->scroll_changed = false;
	controller->just_scrolled = false;
}

bool sim_controller_init(struct sim_controller *controller, const struct config *wiring,
			 struct sim_faults *faults, struct error *error)
{
	const struct panel_config *panel = &wiring->panel;
	int width = panel->memory_width ? panel->memory_width : panel->width;
	int height = panel->memory_height ? panel->memory_height : panel->height;

	if (panel->width < 1 || panel->height < 1 || panel->x_offset < 0 || panel->y_offset < 0 ||
	    panel->x_offset + panel->width > width || panel->y_offset + panel->height > height)
		return FAIL(error, EINVAL,
			    "cannot simulate a panel of %dx%d at %d,%d in a memory of %dx%d",
			    panel->width, panel->height, panel->x_offset, panel->y_offset, width,
			    height);
	*controller = (struct sim_controller){
		.wiring = wiring,
		.faults = faults,
		.width = width,
		.height = height,
		.cells = allocate((size_t)width * (size_t)height, sizeof(uint32_t), error),
		.noise = SIM_NOISE_SEED,
		.scanline.speed = 1,
	};
	if (!controller->cells)
		return false;
	sim_model_choose(controller);
	load_defaults(controller);
	sim_memory_scramble(controller);
	return true;
}

void sim_controller_finish(struct sim_controller *controller)
{
	free(controller->cells);
}

static void check_wait(struct sim_controller *controller, const struct sim_wait *wait,
		       uint64_t at_ns)
{
	if (at_ns + controller->slack_ns < wait->until_ns)
		sim_fault(controller->faults, "command %02X came %" PRIu64 " us too soon after %s",
			  controller->opcode, (wait->until_ns - at_ns + NS_PER_US - 1) / NS_PER_US,
			  wait->after);
}

static void reset(struct sim_controller *controller)
{
	load_defaults(controller);
	sim_memory_mark_unwritten(controller);
	controller->must_fill = !output_traits(controller->wiring)->is_scanned_out;
	controller->power_lost = false;
	controller->sleep_in.until_ns = 0;
	controller->resets++;
}

void sim_controller_reset_pin(struct sim_controller *controller, bool high, uint64_t at_ns)
{
	sim_scanline_advance(controller, at_ns);
	controller->in_reset = !high;
	if (!high) {
		controller->reset_since_ns = at_ns;
		return;
	}

	uint64_t pulse_ns = at_ns - controller->reset_since_ns;

	/* A host that starts over after a failure may let go of the line at once. */
	if (pulse_ns < RESET_PULSE_NS && !controller->cut_short)
		sim_fault(controller->faults,
			  "the reset pulse lasted %" PRIu64 " ns; it needs 10 us", pulse_ns);
	if (pulse_ns < RESET_SPIKE_NS)
		return;
	reset(controller);
	controller->any_command = (struct sim_wait){ at_ns + SHORT_WAIT_NS, "a hardware reset" };
	controller->sleep_out = (struct sim_wait){ at_ns + LONG_WAIT_NS, "a hardware reset" };
}

static void soft_reset(struct sim_controller *controller, uint64_t at_ns)
{
	struct sim_registers before = controller->registers;

	check_wait(controller, &controller->sleep_in, at_ns);
	reset(controller);
	controller->opcode = SIM_OP_SOFT_RESET;
	if (controller->model->reset_keeps_modes) {
		sim_model_set_address_mode(controller, before.madctl_as_sent);
		controller->registers.colmod = before.colmod;
	}
	controller->any_command = (struct sim_wait){ at_ns + SHORT_WAIT_NS, "a software reset" };
	if (before.awake)
		controller->sleep_out =
			(struct sim_wait){ at_ns + LONG_WAIT_NS, "a software reset" };
}

void sim_controller_brownout(struct sim_controller *controller)
{
	load_defaults(controller);
	sim_memory_scramble(controller);
	controller->phase = SIM_PHASE_DISCARD;
	controller->stream.resumable = true;
	controller->any_command.until_ns = 0;
	controller->sleep_out.until_ns = 0;
	controller->sleep_in.until_ns = 0;
	controller->must_fill = false;
	controller->modes_lost = true;
	controller->power_lost = true;
}

static void set_awake(struct sim_controller *controller, bool awake, uint64_t at_ns)
{
	const char *name = awake ? "sleep out" : "sleep in";
	struct sim_wait *own = awake ? &controller->sleep_out : &controller->sleep_in;
	struct sim_wait *opposite = awake ? &controller->sleep_in : &controller->sleep_out;

	controller->any_command = (struct sim_wait){ at_ns + SHORT_WAIT_NS, name };
	if (controller->registers.awake == awake)
		return;
	check_wait(controller, own, at_ns);
	*opposite = (struct sim_wait){ at_ns + LONG_WAIT_NS, name };
	controller->registers.awake = awake;
}

static void check_backlight_is_off(struct sim_controller *controller, const char *command)
{
	if (controller->backlight_lit && !controller->backlight_stuck)
		sim_fault(controller->faults, "%s while the backlight is on", command);
}

void sim_controller_backlight(struct sim_controller *controller, bool lit)
{
	const struct sim_registers *registers = &controller->registers;

	controller->backlight_lit = lit;
	if (lit && !controller->power_lost && !(registers->awake && registers->display_on))
		sim_fault(controller->faults, "the backlight came on while the display is %s",
			  registers->awake ? "off" : "asleep");
}

static void display_on(struct sim_controller *controller)
{
	int unwritten = controller->must_fill ? sim_screen_count_unwritten(controller) : 0;

	if (unwritten)
		sim_fault(controller->faults,
			  "display on with %d visible pixels not written since the reset",
			  unwritten);
	controller->must_fill = false;
	controller->registers.display_on = true;
}

static int parameter_word(const struct sim_controller *controller, int index)
{
	if (controller->commands->address_bytes == 1)
		return controller->parameters[index];
	return controller->parameters[2 * index] << 8 | controller->parameters[2 * index + 1];
}

static void fault_parameter_count(struct sim_controller *controller)
{
	sim_fault(controller->faults, "command %02X takes %d parameters, not %d",
		  controller->opcode, controller->parameters_wanted, controller->parameter_count);
}

/* Only the next opcode shows that a command has stopped short. */
static void end_command(struct sim_controller *controller)
{
	const struct sim_registers *registers = &controller->registers;
	bool is_columns = controller->opcode == SIM_OP_COLUMNS;

	if (controller->phase == SIM_PHASE_PIXELS)
		sim_memory_end(controller);
	if (controller->phase != SIM_PHASE_PARAMETERS ||
	    controller->parameter_count >= controller->parameters_wanted)
		return;
	if ((is_columns || controller->opcode == SIM_OP_PAGES) &&
	    controller->parameter_count == 2 && controller->model->short_windows) {
		int end = is_columns ? registers->columns.end : registers->pages.end;

		sim_memory_set_range(controller,
				     (struct sim_range){ parameter_word(controller, 0), end });
	} else if (!controller->cut_short) {
		fault_parameter_count(controller);
	}
}

static void run_opcode(struct sim_controller *controller, uint8_t opcode, uint64_t at_ns)
{
	struct sim_registers *registers = &controller->registers;

	switch (opcode) {
	case SIM_OP_SOFT_RESET:
		soft_reset(controller, at_ns);
		break;
	case SIM_OP_SLEEP_IN:
		check_backlight_is_off(controller, "sleep in");
		set_awake(controller, false, at_ns);
		break;
	case SIM_OP_SLEEP_OUT:
		set_awake(controller, true, at_ns);
		break;
	case SIM_OP_PARTIAL:
	case SIM_OP_NORMAL:
		registers->partial = opcode == SIM_OP_PARTIAL;
		registers->scrolling = false;
		break;
	case SIM_OP_INVERT_OFF:
	case SIM_OP_INVERT_ON:
		registers->inverted = opcode == SIM_OP_INVERT_ON;
		break;
	case SIM_OP_DISPLAY_OFF:
		check_backlight_is_off(controller, "display off");
		registers->display_on = false;
		break;
	case SIM_OP_DISPLAY_ON:
		display_on(controller);
		break;
	case SIM_OP_WRITE:
	case SIM_OP_WRITE_MORE:
		registers->write_begun = true;
		sim_memory_begin(controller);
		break;
	case SIM_OP_READ:
		sim_memory_begin_read(controller);
		break;
	case SIM_OP_TEAR_OFF:
		registers->tearing = false;
		break;
	case SIM_OP_IDLE_OFF:
	case SIM_OP_IDLE_ON:
		registers->idle = opcode == SIM_OP_IDLE_ON;
		break;
	case SIM_OP_NV_WRITE:
	case SIM_OP_NV_KEY:
		if (controller->model->name && text_starts_with(controller->model->name, "ili") &&
		    !controller->model->d0_sets_power)
			sim_fault(controller->faults, "command %02X programs non-volatile memory",
				  opcode);
		break;
	default:
		if (sim_readback(controller, opcode, &controller->reply))
			controller->phase = SIM_PHASE_REPLY;
		break;
	}
}

static void check_scroll_opcode(struct sim_controller *controller, uint8_t opcode)
{
	bool is_start = opcode == SIM_OP_SCROLL_START;

	if ((is_start || opcode == SIM_OP_SCROLL_AREA) && !controller->wiring->panel.has_scroll)
		sim_fault(controller->faults, "command %02X on a panel that cannot scroll", opcode);
	/* This has been seen to stall the ILI9341. */
	if (is_start && controller->just_scrolled && !controller->cut_short)
		sim_fault(controller->faults, "two 37 commands with no other between them");
	if (opcode != SIM_OP_NOP)
		controller->just_scrolled = is_start;
}

void sim_controller_opcode(struct sim_controller *controller, uint8_t opcode, uint64_t at_ns)
{
	if (controller->in_reset) {
		sim_fault(controller->faults, "command %02X while reset is held low", opcode);
		controller->phase = SIM_PHASE_DISCARD;
		return;
	}
	end_command(controller);
	opcode = sim_model_opcode(controller, opcode);
	check_scroll_opcode(controller, opcode);
	controller->cut_short = false;
	controller->phase = SIM_PHASE_PARAMETERS;
	controller->opcode = opcode;
	controller->parameter_count = 0;
	controller->parameters_wanted = parameters_wanted(controller, opcode);
	check_wait(controller, &controller->any_command, at_ns);
	run_opcode(controller, opcode, at_ns);
	if (controller->registers.awake && controller->registers.display_on)
		controller->power_lost = false;
}

static void run_parameters(struct sim_controller *controller)
{
	struct sim_registers *registers = &controller->registers;

	switch (controller->opcode) {
	case SIM_OP_COLUMNS:
	case SIM_OP_PAGES:
		sim_memory_set_range(controller,
				     (struct sim_range){ parameter_word(controller, 0),
							 parameter_word(controller, 1) });
		break;
	case SIM_OP_SCROLL_AREA:
		registers->top_fixed = parameter_word(controller, 0);
		registers->scroll_height = parameter_word(controller, 1);
		registers->bottom_fixed = parameter_word(controller, 2);
		controller->scroll_changed = true;
		break;
	case SIM_OP_SCROLL_START:
		registers->scroll_start = parameter_word(controller, 0);
		registers->scrolling = true;
		controller->scrolls++;
		sim_screen_judge_scroll(controller);
		break;
	case SIM_OP_MADCTL:
		sim_model_set_address_mode(controller, controller->parameters[0]);
		controller->stream.resumable = false;
		break;
	case SIM_OP_COLMOD:
		registers->colmod = controller->parameters[0];
		controller->modes_lost = false;
		break;
	case SIM_OP_TEAR_ON:
		/* While TE is on, this does not even change its mode. */
		if (!registers->tearing)
			registers->tears_each_line = controller->parameters[0] & 1;
		registers->tearing = true;
		break;
	case SIM_OP_TEAR_LINE:
		registers->tear_line = parameter_word(controller, 0) & 0x1ff;
		registers->tearing = true;
		break;
	default:
		break;
	}
}

void sim_controller_parameter(struct sim_controller *controller, uint8_t value)
{
	if (controller->parameters_wanted < 0) {
		sim_model_note_parameter(controller, value);
		sim_scanline_note_parameter(controller, value);
		sim_rgb_note_parameter(controller, value);
		return;
	}
	if (++controller->parameter_count > controller->parameters_wanted) {
		fault_parameter_count(controller);
		controller->phase = SIM_PHASE_DISCARD;
		return;
	}
	controller->parameters[controller->parameter_count - 1] = value;
	if (controller->parameter_count == controller->parameters_wanted)
		run_parameters(controller);
}
