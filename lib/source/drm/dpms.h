/*
 * Whether a card's screens are switched off, which its framebuffer device cannot tell. It reads
 * sysfs, so it needs no privilege and does not open the card.
 */
#ifndef PANELD_SOURCE_DRM_DPMS_H
#define PANELD_SOURCE_DRM_DPMS_H

#include "os/card.h"

struct dpms_watch {
	int count;
	int latest_on; /* asked first, so that a lit screen costs two reads */
	struct dpms_files {
		int dpms_fd, enabled_fd;
	} connectors[CARD_CONNECTORS_MAX];
};

/* A framebuffer of no card gives a watch that is never off, as is a zeroed one. */
void dpms_watch_open(struct dpms_watch *watch, const char *framebuffer_path);
void dpms_watch_close(struct dpms_watch *watch);
/* Some connector is in use, and none is on. With no monitor at all, nothing has been blanked. */
bool dpms_watch_is_off(struct dpms_watch *watch);

#endif
