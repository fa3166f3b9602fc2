/* The engine on a simulated board, with a file source and a clock that only the test moves. */
#ifndef PANELD_TESTS_SUPPORT_MACHINE_H
#define PANELD_TESTS_SUPPORT_MACHINE_H

#include "engine/engine.h"
#include "sim/sim.h"
#include "tests/support/screen.h"
#include "tests/support/test.h"

#define ILI9341 "module = \"pv02419y0140u\";\n"
#define ILI9488 "module = \"pv035hv-cira5007-r\";\n"
#define USUAL_PINS "gpio = { dc = 25; reset = 24; backlight = 18; };\n"
#define FAST_BUS "bus = { speed_hz = 32000000; message_cost_us = 15; };\n"

struct machine {
	struct test_log log;
	struct config config;
	struct sim_setup setup;
	struct screen screen;
	struct sim *sim;
	struct os *os;
	struct engine *engine;
	uint64_t next_ns;
	uint64_t steps;
};

/* Loads the shipped module at that index. Returns its name, or NULL past the last. */
const char *shipped_module(int index, struct config *module);

/*
 * Loads the text. Where it has no file source, it gets an xrgb8888 one of the view's size. Until
 * the next call, `config` is what the engine will be told and `setup` how the board really is.
 */
struct machine *machine_configure(const char *format, ...) PRINTF_LIKE(1, 2);
/* Builds the board and the engine, and opens nothing. */
void machine_build(struct machine *machine);
/* Builds if need be, opens the display, and runs until it is lit. */
void machine_start(struct machine *machine);
/* Stops the engine, and requires that no rule was broken and nothing left open. */
void machine_finish(struct machine *machine);

uint64_t machine_now_ns(const struct machine *machine);
/* One call of the engine, or a sleep until it wants one but not past end_ns. */
void machine_step(struct machine *machine, uint64_t end_ns);
void machine_run_ms(struct machine *machine, uint64_t duration_ms);
/* Runs until the source has been polled and all that it showed has been sent. */
void machine_settle(struct machine *machine);
/* Fills the screen with noise, another each time, and flushes it. */
void machine_draw_anew(struct machine *machine);
/* Ends a machine whose rules are meant to have been broken, or that was never built. */
void machine_abandon(struct machine *machine);
/* Flushes the screen, settles, and requires the right picture. Returns the bus time taken. */
uint64_t machine_show(struct machine *machine);

struct sim_report machine_report(const struct machine *machine);
/* Valid until the next call. */
const uint32_t *machine_panel_pixels(const struct machine *machine);
int machine_wrong_pixels(const struct machine *machine);
bool machine_panel_is_black(const struct machine *machine);

#endif
