#include "tests/vm/trace.h"

#include <err.h>

void trace_open(struct trace *trace, const char *wiring_path, const char *modules_folder,
		const char *path, struct log *log)
{
	struct error error;

	if (!config_load(&trace->wiring, wiring_path, modules_folder, log, &error))
		errx(1, "%s", error.text);
	trace->replay = sim_replay_create(&trace->wiring, &error);
	if (!trace->replay)
		errx(1, "%s", error.text);
	trace->file = fopen(path, "rb");
	if (!trace->file)
		err(1, "%s", path);
}

void trace_close(struct trace *trace)
{
	fclose(trace->file);
	sim_replay_destroy(trace->replay);
}

bool trace_read(struct trace *trace, struct board_event *event)
{
	while (fread(event, sizeof(*event), 1, trace->file) == 1) {
		if (event->length_bytes > sizeof(trace->payload) ||
		    fread(trace->payload, 1, event->length_bytes, trace->file) !=
			    event->length_bytes)
			errx(1, "the trace is damaged");
		if (event->chip_select == BOARD_SELECT_PANEL)
			return true;
	}
	return false;
}

static void replay_lines(struct trace *trace, const struct board_event *event)
{
	uint32_t pins = 0, levels = 0;

	for (int pin = 0; pin < SIM_PIN_COUNT; pin++) {
		const struct line_config *line = sim_pin_line(&trace->wiring, pin);

		if (!line || !(event->written >> line->offset & 1))
			continue;
		pins |= SIM_PIN_BIT(pin);
		if (event->levels >> line->offset & 1)
			levels |= SIM_PIN_BIT(pin);
	}
	sim_replay_pins(trace->replay, event->at_ns, pins, levels);
}

void trace_replay(struct trace *trace, const struct board_event *event)
{
	if (event->kind == BOARD_EVENT_LINES)
		replay_lines(trace, event);
	else if (event->kind == BOARD_EVENT_DESELECT)
		sim_replay_deselect(trace->replay);
	else
		sim_replay_transfer(trace->replay, event->at_ns, event->wire_ns, trace->payload,
				    event->length_bytes, event->speed_hz);
}
