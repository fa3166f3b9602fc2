/* The requests that look at the simulator, or act on it. */
#include <inttypes.h>
#include <stdlib.h>

#include "daemon/commands.h"

static bool take_glass(const struct session *session, struct reply *reply, struct error *error)
{
	const struct panel_config *panel = &session->config.panel;
	uint32_t *pixels = allocate((size_t)(panel->width * panel->height), sizeof(*pixels), error);

	if (!pixels)
		return false;
	sim_glass(session->sim, pixels);
	reply->screenshot =
		screenshot_take(&session->config, pixels, panel->width, 0xfcfcfc, error);
	free(pixels);
	return reply->screenshot != NULL;
}

static void write_report(const struct sim *sim, FILE *body)
{
	struct sim_report report;

	sim_report(sim, &report);
	fprintf(body, "bytes: %" PRIu64 "\nscrolls: %" PRIu64 "\nbacklight: %d\nfaults: %d\n%s",
		report.bytes, report.scrolls, report.backlight_on, report.faults,
		report.first_fault);
}

static void write_events(struct sim *sim, FILE *body)
{
	struct sim_touch_event event;

	while (sim_take_touch_events(sim, &event, 1))
		fprintf(body, "%s %d %d\n", event.down ? "down" : "up", event.x, event.y);
}

bool commands_run_on_simulator(struct session *session, const struct request *request,
			       struct reply *reply, struct error *error)
{
	const int *n = request->numbers;

	if (!session->sim)
		return FAIL(error, 0, "that request needs the simulator: set simulate = true");
	if (request->command == COMMAND_SIM_GLASS)
		return take_glass(session, reply, error);
	if (request->command == COMMAND_SIM_REPORT)
		write_report(session->sim, reply->body);
	else if (request->command == COMMAND_SIM_PRESS)
		sim_press(session->sim, &(struct sim_contact){ n[0], n[1], n[2], n[3], n[4] });
	else if (request->command == COMMAND_SIM_RELEASE)
		sim_release(session->sim);
	else
		write_events(session->sim, reply->body);
	return true;
}
