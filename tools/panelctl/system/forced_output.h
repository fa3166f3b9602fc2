/*
 * Switches an unconnected output on, with an EDID of the panel's size. What is held is known from
 * the kernel's own list of EDID files, so there is no state to go stale.
 */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_FORCED_OUTPUT_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_FORCED_OUTPUT_H

#include "config/config.h"

enum { FORCING_PAUSE_MS = 100 };

struct forcing {
	const char *root; /* what /sys and /lib are in: "" but for tests */
	void (*pause)(struct forcing *forcing);
	struct log *log;
	const struct config *config;
	int width, height; /* which output_force() works out */
};

/* Also true where there is a monitor, or the output is as wanted already; both are left alone.
 * A failure takes back what it did. */
bool output_force(struct forcing *forcing, struct error *error);
/* True too when nothing was forced. */
bool output_release(struct forcing *forcing, struct error *error);

#endif
