/* The event loop, and what it serves. */
#ifndef PANELD_DAEMON_DAEMON_H
#define PANELD_DAEMON_DAEMON_H

#include "control/request.h"
#include "daemon/notifier.h"
#include "engine/session.h"

struct server;

enum { RELOAD_ORDERS_MAX = 16 };

struct daemon {
	struct log *log;
	struct os os;
	uint64_t step_ns; /* when the engine wants to run */
	struct session *session;
	bool is_reloading; /* the engine is stopping, to make way for next_config */
	struct config next_config;
	/* Orders that the stopping engine took, which the next must have too. */
	struct request orders[RELOAD_ORDERS_MAX];
	int order_count;
	struct server *server; /* NULL until the socket could be made */
	uint64_t listen_ns;
	struct error_log listen_error_log;
	struct notifier notifier;
};

/* Returns when a signal has stopped it, or false when it cannot go on. */
bool daemon_run(const struct config *config, struct log *log, bool wait_for_devices,
		struct error *error);

/*
 * Reads the file, and starts to put the panel to sleep. The loop does the rest, and then answers
 * the deferred requests. When either part fails, the configuration from before stays in force.
 */
bool daemon_begin_reload(struct daemon *daemon, struct error *error);

#endif
