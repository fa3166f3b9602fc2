#include "engine/session.h"

#include <stdlib.h>

#include "board/wiring.h"
#include "power/touch_switch.h"

static void destroy(struct session *session)
{
	engine_destroy(session->engine);
	if (session->sim)
		sim_destroy(session->sim);
	free(session);
}

static struct sim *create_sim(const struct config *config, struct os *real, struct error *error)
{
	struct sim_setup setup;

	sim_setup_init(&setup, config);
	return sim_create(&setup, real, error);
}

struct os *session_os(const struct session *session, struct os *real)
{
	return session->sim ? sim_os(session->sim) : real;
}

struct session *session_open(const struct config *config, struct os *real, struct log *log,
			     bool wait_for_devices, struct error *error)
{
	struct session *session = allocate(1, sizeof(*session), error);

	if (!session)
		return NULL;
	session->config = *config;
	session->log = log;
	if (config->simulate) {
		log_line(log, LEVEL_INFO,
			 "simulating the board and the panel: no hardware is driven");
		session->sim = create_sim(config, real, error);
	}
	if (session->sim || !config->simulate)
		session->engine =
			engine_create(&session->config, session_os(session, real), log, error);
	if (session->engine && (wait_for_devices || engine_open(session->engine, error)))
		return session;
	destroy(session);
	return NULL;
}

static void log_simulator(const struct sim *sim, struct log *log)
{
	struct sim_report report;

	sim_report(sim, &report);
	log_line(log, report.faults ? LEVEL_ERROR : LEVEL_INFO,
		 "simulator: panel %s, backlight %s, %d faults%s%s",
		 report.awake ? "awake" : "asleep", report.backlight_on ? "on" : "off",
		 report.faults, report.faults ? "; first: " : "", report.first_fault);
}

void session_close(struct session *session)
{
	if (!session)
		return;
	engine_stop(session->engine);
	if (session->sim)
		log_simulator(session->sim, session->log);
	destroy(session);
}

/* A start goes on without touch, but a reload may have a working configuration to go back to. */
static bool finds_touch_lines(const struct session *session, struct os *real, struct error *error)
{
	struct wiring wiring;

	return !session->config.touch.enabled ||
	       wiring_resolve_touch(&wiring, session_os(session, real), &session->config, error);
}

bool session_replace(struct session **session, const struct config *config, struct os *real,
		     struct error *error)
{
	struct config before = (*session)->config;
	struct log *log = (*session)->log;
	/* When the old one had no panel either, there is nothing to go back to. */
	bool wait_for_devices = !engine_status((*session)->engine).has_panel;
	struct engine_handover handover;
	struct error ignored;
	bool had_touch_lines = finds_touch_lines(*session, real, &ignored);

	engine_hand_over((*session)->engine, &handover);
	session_close(*session);
	if (!before.simulate && touch_chip_has_backlight(&before) &&
	    !touch_chip_has_backlight(config))
		touch_switch_let_go(&before, real);
	*session = session_open(config, real, log, wait_for_devices, error);
	if (*session && !wait_for_devices && had_touch_lines &&
	    !finds_touch_lines(*session, real, error)) {
		destroy(*session);
		*session = NULL;
	}

	bool replaced = *session != NULL;

	if (!replaced)
		*session = session_open(&before, real, log, true, &ignored);
	if (*session)
		engine_take_over((*session)->engine, &handover);
	if (*session && !replaced)
		engine_resume((*session)->engine, &handover);
	engine_handover_finish(&handover);
	return replaced;
}
