/* The requests that look at the simulator, or act on it. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/commands.h"
#include "touch/sample.h"

/* A firm press, wherever it is. */
enum { FINGER_Z1 = 1500, FINGER_Z2 = 1520 };

static bool take_panel(const struct session *session, struct reply *reply, struct error *error)
{
	const struct panel_config *panel = &session->config.panel;
	uint32_t *pixels = allocate((size_t)(panel->width * panel->height), sizeof(*pixels), error);

	if (!pixels)
		return false;
	sim_screen(session->sim, pixels);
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

static int on_touchscreen(double counts)
{
	return (int)lround(fmin(fmax(counts, 1), ADC_FULL_SCALE - 1));
}

/* The simulated touchscreen is taken to be the one that the calibration in force describes. */
static void touch_pixel(struct session *session, int x, int y)
{
	struct placement placement = placement_of(&session->config);
	struct point raw = calibration_invert(
		engine_calibration(session->engine), &placement,
		placement_view_to_panel(&placement, (struct point){ x + 0.5, y + 0.5 }));

	sim_press(session->sim, &(struct sim_contact){ on_touchscreen(raw.x), on_touchscreen(raw.y),
						       FINGER_Z1, FINGER_Z2, 0 });
}

bool commands_run_on_simulator(struct session *session, const struct request *request,
			       struct reply *reply, struct error *error)
{
	const int *n = request->numbers;

	if (!session->sim)
		return FAIL(error, 0, "that request needs the simulator: set simulate = true");
	if (request->command == COMMAND_SIM_TOUCH && !session->config.touch.enabled)
		return FAIL(error, 0, "touch is off; add a touch group to %s",
			    session->config.path);
	if (request->command == COMMAND_SIM_SCREEN)
		return take_panel(session, reply, error);
	if (request->command == COMMAND_SIM_REPORT)
		write_report(session->sim, reply->body);
	else if (request->command == COMMAND_SIM_PRESS)
		sim_press(session->sim, &(struct sim_contact){ n[0], n[1], n[2], n[3], n[4] });
	else if (request->command == COMMAND_SIM_TOUCH)
		touch_pixel(session, n[0], n[1]);
	else if (request->command == COMMAND_SIM_RELEASE)
		sim_release(session->sim);
	else
		write_events(session->sim, reply->body);
	return true;
}
