/* The real daemon, on a simulated 480x320 ILI9488 with touch, mirroring a canvas of ours. */
#ifndef PANELD_TOOLS_DEV_COMMON_SIMULATED_DAEMON_H
#define PANELD_TOOLS_DEV_COMMON_SIMULATED_DAEMON_H

#include <sys/types.h>

#include "config/places.h"
#include "engine/screens/canvas.h"

enum { SIMULATED_WIDTH = 480, SIMULATED_HEIGHT = 320 };

struct simulated_daemon {
	char folder[32];
	struct path config, screen, socket, log;
	struct canvas canvas;
	pid_t pid;
};

/* Returns with the panel lit. Call simulated_daemon_stop() even when it fails. */
bool simulated_daemon_start(struct simulated_daemon *daemon, struct error *error);
bool simulated_daemon_flush(struct simulated_daemon *daemon, struct error *error);
/* Returns whether all went well, the stop included; when not, it prints the daemon's log. */
bool simulated_daemon_stop(struct simulated_daemon *daemon, bool went_well, struct error *error);

#endif
