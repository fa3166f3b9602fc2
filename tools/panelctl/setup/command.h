/* panelctl setup, on a host that is passed in. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_COMMAND_H
#define PANELD_TOOLS_PANELCTL_SETUP_COMMAND_H

#include "tools/panelctl/commands.h"
#include "tools/panelctl/setup/host.h"

#define SETUP_SYNOPSIS                                                                             \
	"[--module NAME] [--bus TYPE] [--device PATH] [--chip CHIP] "                              \
	"[--dc|--reset|--backlight|--cs|--touch|--touch-cs|--te LINE] [--spi-mode N] "             \
	"[--sync MODE] [--motion whole|fluid] [--touch-mode touchscreen|pointer] [--screen-size "  \
	"WxH] [--rotation DEGREES] "                                                               \
	"[--touch-type TYPE] [--touch-device DEVICE] "                                             \
	"[--invert|--bgr|--mirror-x|--mirror-y yes|no] [--speed-hz HZ] [--replace] "               \
	"[--source TYPE] [--yes|--dry-run|--ask-all] [--needed-only], or --undo; --module is "     \
	"needed unless the file names one"

/* The configuration's path has the host's root before it. Returns the exit status. */
int setup_command(struct invocation *invocation, struct host *host);

#endif
