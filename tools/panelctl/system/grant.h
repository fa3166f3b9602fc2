/* The touch devices that are not the service's as a kind, but only when a configuration names them.
 */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_GRANT_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_GRANT_H

#include "config/places.h"

/* The I2C bus or the kernel's touchscreen, if it is there and may be taken; else empty. */
struct path grant_node_of(const struct config *config);

#endif
