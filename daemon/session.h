/* One configuration at work: the engine, on the real board or on the simulator. */
#ifndef PANELD_DAEMON_SESSION_H
#define PANELD_DAEMON_SESSION_H

#include "engine/engine.h"
#include "sim/sim.h"

struct session {
	struct config config;
	struct sim *sim; /* NULL on the real board */
	struct engine *engine;
};

/* With wait_for_devices, a panel that cannot be opened is no failure: the engine keeps trying. */
struct session *session_open(const struct config *config, struct os *real, struct log *log,
			     bool wait_for_devices, struct error *error);
/* Leaves the panel dark. */
void session_close(struct session *session);

#endif
