/* A program that took the card before it had an output goes on showing nothing until it is told. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_RESTART_H
#define PANELD_TOOLS_PANELCTL_SETUP_RESTART_H

#include "tools/panelctl/setup/survey/desktop.h"

/* The service that starts the program again, and ends no login with it; or empty. */
struct path restart_find_unit(struct host *host, const struct desktop *desktop);
/* Has a running X take the new output, with xrandr. */
bool restart_x_outputs(struct host *host, const struct desktop *desktop, struct error *error);

#endif
