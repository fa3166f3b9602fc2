#include "tests/support/tearing.h"

/* More than two refreshes of the slowest panel. */
enum { LAST_REFRESHES_MS = 100 };

struct sim_judge *tearing_start(struct machine *machine)
{
	const struct panel_config *panel = &machine->config.panel;
	struct error error;
	struct sim_judge *judge = sim_judge_create(panel->width, panel->height, &error);

	require(judge, "%s", error.text);
	sim_set_judge(machine->sim, judge);
	sim_judge_name_frame(judge, machine_panel_pixels(machine), machine_now_ns(machine));
	return judge;
}

void tearing_show(struct sim_judge *judge, struct machine *machine)
{
	static uint32_t shown[MEMORY_SIDE_MAX * MEMORY_SIDE_MAX];
	const struct canvas *canvas = &machine->screen.canvas;
	const struct panel_config *panel = &machine->config.panel;

	assert_int_equal(canvas->width,
			 machine->config.rotation % 180 ? panel->height : panel->width);
	assert_int_equal(canvas->width * canvas->height, panel->width * panel->height);
	screen_flush(&machine->screen);
	for (int y = 0; y < canvas->height; y++)
		for (int x = 0; x < canvas->width; x++)
			shown[panel_index(&machine->config, x, y)] =
				canvas->pixels[y * canvas->width + x];
	sim_judge_name_frame(judge, shown, machine_now_ns(machine));
}

struct sim_verdict tearing_finish(struct sim_judge *judge, struct machine *machine)
{
	struct sim_verdict verdict;

	machine_settle(machine);
	machine_run_ms(machine, LAST_REFRESHES_MS);
	sim_set_judge(machine->sim, NULL);
	assert_true(sim_judge_verdict(judge, &verdict));
	sim_judge_destroy(judge);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	return verdict;
}
