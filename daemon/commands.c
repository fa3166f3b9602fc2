#include "daemon/commands.h"

#include <inttypes.h>
#include <stdlib.h>

#include "control/status.h"

static bool write_glass(const struct session *session, FILE *body, struct error *error)
{
	const struct panel_config *panel = &session->config.panel;
	uint32_t *pixels = allocate((size_t)(panel->width * panel->height), sizeof(*pixels), error);

	if (!pixels)
		return false;
	sim_glass(session->sim, pixels);
	status_write_image(&session->config, pixels, panel->width, 0xfcfcfc, body);
	free(pixels);
	return true;
}

static void write_report(const struct sim *sim, FILE *body)
{
	struct sim_report report;

	sim_report(sim, &report);
	fprintf(body, "bytes: %" PRIu64 "\nscrolls: %" PRIu64 "\nbacklight: %d\nfaults: %d\n%s",
		report.bytes, report.scrolls, report.backlight_on, report.faults,
		report.first_fault);
}

bool commands_run(struct daemon *daemon, const struct request *request, FILE *body,
		  struct error *error)
{
	struct session *session = daemon->session;
	struct engine *engine = session->engine;
	const struct picture *picture = &engine->display.picture;

	if (request->command >= COMMAND_SIM_GLASS && !session->sim)
		return FAIL(error, 0, "that request needs the simulator: set simulate = true");
	switch (request->command) {
	case COMMAND_STATUS:
	case COMMAND_STATUS_JSON:
		status_write(engine, request->command == COMMAND_STATUS_JSON, body);
		break;
	case COMMAND_SCREENSHOT:
		status_write_image(engine->config, picture->pixels, picture->stride, picture->mask,
				   body);
		break;
	case COMMAND_SIM_GLASS:
		return write_glass(session, body, error);
	case COMMAND_SIM_REPORT:
		write_report(session->sim, body);
		break;
	case COMMAND_COUNT:
		break;
	}
	return true;
}
