/* The EDID of a monitor that has one mode. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H

#include "base/error.h"

/* The kernel drops a smaller mode, and the clock of a larger one may not fit its field. */
enum { EDID_SIDE_MIN = 64, EDID_SIDE_MAX = 2560 };

struct edid {
	uint8_t bytes[128];
};

bool edid_make(struct edid *edid, int width, int height, struct error *error);

#endif
