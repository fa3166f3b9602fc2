/* The real daemon, on a simulated 480x320 ILI9488 with touch, mirroring a canvas of ours. */
#ifndef PANELD_TOOLS_COMMON_TRIAL_H
#define PANELD_TOOLS_COMMON_TRIAL_H

#include <sys/types.h>

#include "config/places.h"
#include "engine/canvas.h"

enum { TRIAL_WIDTH = 480, TRIAL_HEIGHT = 320 };

struct trial {
	char folder[32];
	struct path config, screen, socket, log;
	struct canvas canvas;
	pid_t daemon;
};

/* Returns with the panel lit. Call trial_stop() even when it fails. */
bool trial_start(struct trial *trial, struct error *error);
bool trial_flush(struct trial *trial, struct error *error);
/* Returns whether all went well, the stop included; when not, it prints the daemon's log. */
bool trial_stop(struct trial *trial, bool went_well, struct error *error);

#endif
