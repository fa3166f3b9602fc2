/* The engine, on a simulated board, mirroring the tests' compositor. */
#ifndef PANELD_TESTS_SOURCE_WAYLAND_DESK_H
#define PANELD_TESTS_SOURCE_WAYLAND_DESK_H

#include <poll.h>

#include "output/bus/bus.h"
#include "tests/support/compositor.h"
#include "tests/support/finger.h"
#include "tests/support/machine.h"

enum { DESK_WIDTH = 48, DESK_HEIGHT = 64 };

struct desk {
	struct machine *machine;
	struct compositor *compositor; /* may be NULL */
	bool frozen;
};

/* The engine has not run yet. Sockets are looked for in the scratch folder only. */
static inline struct desk desk_configure(const char *settings)
{
	struct machine *machine = machine_configure(
		ILI9341 USUAL_PINS FAST_BUS "power = { refresh_s = 0; }; %s", settings);

	setenv("XDG_RUNTIME_DIR", scratch_path("."), 1);
	unsetenv("WAYLAND_DISPLAY");
	machine->config.source.type = SOURCE_WAYLAND;
	machine->config.source.device[0] = '\0';
	machine->config.source.fit = FIT_NONE;
	return (struct desk){ .machine = machine };
}

static inline void desk_start_compositor(struct desk *desk, const char *socket, int version)
{
	desk->compositor = compositor_start(scratch_path(socket), version, DESK_WIDTH, DESK_HEIGHT);
	compositor_add_output(desk->compositor, "HDMI-A-1");
}

static inline void desk_stop_compositor(struct desk *desk)
{
	if (desk->compositor)
		compositor_stop(desk->compositor);
	desk->compositor = NULL;
}

static inline bool desk_is_woken(const struct desk *desk)
{
	return poll(&(struct pollfd){ .fd = desk->machine->os->wake_fd, .events = POLLIN }, 1, 0) >
	       0;
}

/* Twice, because the first may only accept the connection. */
static inline void desk_serve(const struct desk *desk)
{
	for (int i = 0; i < 2 && desk->compositor && !desk->frozen; i++)
		compositor_serve(desk->compositor);
}

/* As the daemon's loop. */
static inline void desk_run_ms(struct desk *desk, uint64_t duration_ms)
{
	struct machine *machine = desk->machine;
	struct error error;

	if (!machine->engine) {
		machine_build(machine);
		require(engine_open(machine->engine, &error), "%s", error.text);
	}

	uint64_t end_ns = machine_now_ns(machine) + duration_ms * NS_PER_MS;

	for (int turns = 0; machine_now_ns(machine) < end_ns; turns++) {
		require(turns < 100000, "the loop spins");
		desk_serve(desk);
		if (desk_is_woken(desk)) {
			machine->next_ns = engine_step(machine->engine, true);
			machine->steps++;
		} else {
			machine_step(machine, end_ns);
		}
	}
}

/* In the middle of the panel. Returns how many presses a program has got of it. */
static inline int desk_tap(struct desk *desk)
{
	finger_press(desk->machine, 2050, 2050, 0);
	desk_run_ms(desk, 60);
	sim_release(desk->machine->sim);
	desk_run_ms(desk, 60);
	return finger_touches(desk->machine)->presses;
}

static inline int desk_wrong_pixels(const struct desk *desk)
{
	const struct config *config = &desk->machine->config;

	return count_wrong_pixels(config, &desk->compositor->canvas,
				  machine_panel_pixels(desk->machine), bus_pixel_bits(config));
}

static inline void desk_expect_mirror(struct desk *desk)
{
	desk_run_ms(desk, 1000);
	require(desk_wrong_pixels(desk) == 0, "the panel is wrong:\n%s", desk->machine->log.text);
}

/* However long it lasts, the log has it once. */
static inline void desk_expect_fault(struct desk *desk, const char *text)
{
	desk_run_ms(desk, 10000);
	require(count_occurrences(desk->machine->log.text, text) == 1, "\"%s\" is not once in:\n%s",
		text, desk->machine->log.text);
}

static inline struct desk desk_start(const char *settings)
{
	struct desk desk = desk_configure(settings);

	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	return desk;
}

static inline void desk_finish(struct desk *desk)
{
	machine_finish(desk->machine);
	desk_stop_compositor(desk);
}

#endif
