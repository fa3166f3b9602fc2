/* Carries out control requests. */
#ifndef PANELD_DAEMON_COMMANDS_H
#define PANELD_DAEMON_COMMANDS_H

#include "control/request.h"
#include "daemon/daemon.h"

bool commands_run(struct daemon *daemon, const struct request *request, FILE *body,
		  struct error *error);

#endif
