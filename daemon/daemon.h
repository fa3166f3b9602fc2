/* The event loop, and what it serves. */
#ifndef PANELD_DAEMON_DAEMON_H
#define PANELD_DAEMON_DAEMON_H

#include <systemd/sd-event.h>

#include "engine/session.h"

struct server;

struct daemon {
	struct log *log;
	struct os os;
	sd_event *loop;
	uint64_t step_ns; /* when the engine wants to run */
	struct session *session;
	struct server *server; /* NULL until the socket could be made */
	uint64_t listen_ns;
	struct trouble listen_trouble;
	bool announced_ready;
	const char *announced_state;
	struct error announced_problem;
};

/* Returns when a signal has stopped it, or false when it cannot go on. */
bool daemon_run(const struct config *config, struct log *log, bool wait_for_devices,
		struct error *error);

/* When it fails, the configuration from before stays in force. It logs either outcome. */
bool daemon_reload(struct daemon *daemon, struct error *error);

#endif
