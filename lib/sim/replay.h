/*
 * The simulator's panel with no board round it, to judge a trace recorded under a real kernel.
 * Give it the events in order, with times from any one monotonic clock.
 */
#ifndef PANELD_SIM_REPLAY_H
#define PANELD_SIM_REPLAY_H

#include "sim/panel/pins.h"
#include "sim/sim.h"

struct sim_replay;

/* The panel starts as at power-on: reset, WR, CS and RD inactive, the backlight off. */
struct sim_replay *sim_replay_create(const struct config *wiring, struct error *error);
void sim_replay_destroy(struct sim_replay *replay);

/*
 * One GPIO write. Both masks are made of SIM_PIN_BIT()s: `pins` says which it drives, and `levels`
 * has their levels at the board, before any inverter. Pins that are not wired are ignored.
 */
void sim_replay_pins(struct sim_replay *replay, uint64_t at_ns, uint32_t pins, uint32_t levels);
/* Counts the start of a message on the panel's chip select. */
void sim_replay_message(struct sim_replay *replay);
/* A transfer on the panel's chip select. NULL bytes are zeros, as in a read; wire_ns may be 0. */
void sim_replay_transfer(struct sim_replay *replay, uint64_t at_ns, uint64_t wire_ns,
			 const uint8_t *bytes, size_t length, uint32_t speed_hz);
/* The panel's chip select is released, as at the end of each message. */
void sim_replay_deselect(struct sim_replay *replay);
void sim_replay_brownout(struct sim_replay *replay);
/* The host was killed or lost its device here, so what it left unfinished is no fault. */
void sim_replay_interrupt(struct sim_replay *replay);

/* Before the first event: has the scan worked out from each Sleep Out, at this speed. */
void sim_replay_follow_scanline(struct sim_replay *replay, int oscillator_percent);
/* As sim_set_judge(), at that time. */
void sim_replay_set_judge(struct sim_replay *replay, uint64_t at_ns, struct sim_judge *judge);

/* As sim_report(), with zero for bus_ns, open_handles and all that concerns touch. */
void sim_replay_report(const struct sim_replay *replay, struct sim_report *report);
/* As sim_screen(). */
void sim_replay_screen(const struct sim_replay *replay, uint32_t *pixels);

#endif
