/* panelctl setup, on a host that is passed in. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_COMMAND_H
#define PANELD_TOOLS_PANELCTL_SETUP_COMMAND_H

#include "tools/panelctl/commands.h"
#include "tools/panelctl/setup/host.h"

/* The configuration's path has the host's root before it. Returns the exit status. */
int setup_command(struct invocation *invocation, struct host *host);

#endif
