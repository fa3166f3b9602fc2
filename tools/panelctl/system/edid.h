/* The EDID of a monitor that has one mode. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H

#include "config/config.h"

/* The kernel drops a smaller mode, and the clock of a larger one may not fit its field. */
enum { EDID_SIDE_MIN = 64, EDID_SIDE_MAX = 2560 };

struct edid {
	uint8_t bytes[128];
};

struct screen_size {
	int width, height;
};

/* The turned panel's size, or the nearest to it that the card's driver takes. */
struct screen_size edid_size_for(const struct config *config, const char *driver);

bool edid_make(struct edid *edid, int width, int height, struct error *error);

#endif
