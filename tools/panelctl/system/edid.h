/* The EDID of a monitor that has the panel's shape. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_EDID_H

#include "config/config.h"

struct edid {
	uint8_t bytes[128];
};

struct screen_size {
	int width, height;
};

/* The first is preferred. */
struct screen_modes {
	struct screen_size list[3]; /* the fourth descriptor is the name, which an EDID must have */
	int count;
};

/*
 * The turned panel's size, or the nearest to it that the card's driver takes. With
 * source.screen_size, that comes first, and two sizes of the panel's shape follow.
 */
struct screen_modes edid_modes_for(const struct config *config, const char *driver);

bool edid_make(struct edid *edid, const struct screen_modes *modes, struct error *error);

#endif
