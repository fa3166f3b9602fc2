/* Carries out control requests. */
#ifndef PANELD_DAEMON_COMMANDS_H
#define PANELD_DAEMON_COMMANDS_H

#include "daemon/daemon.h"
#include "daemon/server.h"

bool commands_run(struct daemon *daemon, const struct request *request, struct reply *reply,
		  struct error *error);
bool commands_run_on_simulator(struct session *session, const struct request *request,
			       struct reply *reply, struct error *error);

#endif
