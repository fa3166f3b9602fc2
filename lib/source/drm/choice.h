/* Which output to mirror. It asks sysfs, and opens no card. */
#ifndef PANELD_SOURCE_DRM_CHOICE_H
#define PANELD_SOURCE_DRM_CHOICE_H

#include "config/config.h"
#include "os/card.h"

/*
 * Finds a lit connector that fits a drm or auto source's settings. It never takes `held_card`,
 * where paneld would mirror itself. The error's code is EAGAIN where what fits is only off.
 */
bool choose_output(struct card_connector *chosen, const struct source_config *config, struct os *os,
		   const char *held_card, struct error *error);

#endif
