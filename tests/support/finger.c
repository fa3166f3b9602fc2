#include "tests/support/finger.h"

#include <math.h>

struct machine *machine_start_with_touch(const char *text)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS "%s", text);

	machine_start(machine);
	machine_run_ms(machine, 10);
	return machine;
}

void finger_press(struct machine *machine, int x, int y, int noise)
{
	sim_press(machine->sim, &(struct sim_contact){ x, y, 600, 2100, noise });
}

struct point finger_place_of(const struct config *config, double view_x, double view_y)
{
	bool turned = config->rotation % 180;
	double u = (view_x + 0.5) / (turned ? config->panel.height : config->panel.width);
	double v = (view_y + 0.5) / (turned ? config->panel.width : config->panel.height);
	const struct point places[] = { { u, v }, { 1 - v, u }, { 1 - u, 1 - v }, { v, 1 - u } };

	return places[config->rotation / 90];
}

void finger_press_pixel(struct machine *machine, double view_x, double view_y, int noise)
{
	struct point place = finger_place_of(&machine->config, view_x, view_y);

	finger_press(machine, (int)lround(200 + 3700 * place.x), (int)lround(200 + 3700 * place.y),
		     noise);
}

void finger_lift_after_ms(struct machine *machine, uint64_t held_ms)
{
	machine_run_ms(machine, held_ms);
	sim_release(machine->sim);
	machine_run_ms(machine, 30);
}

const struct touches *finger_touches(struct machine *machine)
{
	static struct touches touches;

	touches.count = sim_take_touch_events(machine->sim, touches.events, SIM_TOUCH_EVENTS_MAX);
	touches.presses = touches.releases = 0;
	for (int i = 0; i < touches.count; i++) {
		touches.presses +=
			touches.events[i].down && (i == 0 || !touches.events[i - 1].down);
		touches.releases += !touches.events[i].down;
	}
	return &touches;
}

void finger_expect_tap(struct machine *machine, int x, int y, int tolerance)
{
	const struct touches *touches = finger_touches(machine);

	assert_int_equal(touches->presses, 1);
	assert_int_equal(touches->releases, 1);
	for (const struct sim_touch_event *event = touches->events; event->down; event++)
		require(abs(event->x - x) <= tolerance && abs(event->y - y) <= tolerance,
			"(%d, %d) was reported for (%d, %d)", event->x, event->y, x, y);
}
