/* The touch devices that are not the service's as a kind, but only when a configuration names them.
 */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_GRANT_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_GRANT_H

#include <sys/types.h>

#include "tools/panelctl/setup/host.h"

/* The I2C bus or the kernel's touchscreen, if it is there and may be taken; else empty. */
struct path grant_node_of(const struct host *host, const struct config *config);

/* What udev is told of a node, and of the links, relative to /dev, that it is about to get. */
bool grant_is_wanted(const struct host *host, const char *node, char **links, int link_count);
/* Opens the wanted nodes to the group, and closes the others. */
bool grant_all(struct host *host, gid_t group, struct error *error);

#endif
