/* One configuration at work: the engine, on the real board or on the simulator. */
#ifndef PANELD_ENGINE_SESSION_H
#define PANELD_ENGINE_SESSION_H

#include "engine/engine.h"
#include "sim/sim.h"

struct session {
	struct config config;
	struct log *log;
	struct sim *sim; /* NULL on the real board */
	struct engine *engine;
};

/* The board that the engine runs on. */
struct os *session_os(const struct session *session, struct os *real);
/* With wait_for_devices, a panel that cannot be opened is no failure: the engine keeps trying. */
struct session *session_open(const struct config *config, struct os *real, struct log *log,
			     bool wait_for_devices, struct error *error);
/* Leaves the panel dark. */
void session_close(struct session *session);

/*
 * Closes the session and opens one with this configuration. Where that fails, it returns false and
 * goes back to the old one; *session is NULL when that fails too. The input device is kept, so the
 * programs that have it open need not find it again.
 */
bool session_replace(struct session **session, const struct config *config, struct os *real,
		     struct error *error);

#endif
