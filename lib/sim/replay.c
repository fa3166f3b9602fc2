#include "sim/replay.h"

#include <stdlib.h>

#include "sim/panel/module.h"

struct sim_replay {
	struct config wiring;
	struct sim_faults faults;
	struct sim_module module;
};

struct sim_replay *sim_replay_create(const struct config *wiring, struct error *error)
{
	struct sim_replay *replay = allocate(1, sizeof(*replay), error);

	if (!replay)
		return NULL;
	replay->wiring = *wiring;
	if (!sim_module_init(&replay->module, &replay->wiring, &replay->faults, error)) {
		free(replay);
		return NULL;
	}
	return replay;
}

void sim_replay_destroy(struct sim_replay *replay)
{
	if (!replay)
		return;
	sim_module_finish(&replay->module);
	free(replay);
}

void sim_replay_pins(struct sim_replay *replay, uint64_t at_ns, uint32_t pins, uint32_t levels)
{
	replay->module.gpio_writes++;
	sim_module_drive(&replay->module, pins, levels, at_ns);
}

void sim_replay_message(struct sim_replay *replay)
{
	replay->module.messages++;
}

void sim_replay_transfer(struct sim_replay *replay, uint64_t at_ns, uint64_t wire_ns,
			 const uint8_t *bytes, size_t length, uint32_t speed_hz)
{
	struct sim_transfer transfer = {
		.tx = bytes,
		.length = length,
		.speed_hz = speed_hz,
		.start_ns = at_ns,
		.end_ns = at_ns + wire_ns,
	};

	sim_module_transfer(&replay->module, &transfer);
}

void sim_replay_deselect(struct sim_replay *replay)
{
	sim_module_deselect(&replay->module);
}

void sim_replay_brownout(struct sim_replay *replay)
{
	sim_controller_brownout(&replay->module.controller);
}

void sim_replay_interrupt(struct sim_replay *replay)
{
	sim_module_interrupt(&replay->module, 0);
}

void sim_replay_follow_scanline(struct sim_replay *replay, int oscillator_percent)
{
	replay->module.controller.scanline.speed = oscillator_percent / 100.0;
	sim_scanline_watch(&replay->module.controller);
}

void sim_replay_set_judge(struct sim_replay *replay, uint64_t at_ns, struct sim_judge *judge)
{
	sim_scanline_advance(&replay->module.controller, at_ns);
	sim_scanline_judge(&replay->module.controller, judge);
}

void sim_replay_report(const struct sim_replay *replay, struct sim_report *report)
{
	sim_module_report(&replay->module, report);
}

void sim_replay_screen(const struct sim_replay *replay, uint32_t *pixels)
{
	sim_screen_render(&replay->module.controller, pixels);
}
