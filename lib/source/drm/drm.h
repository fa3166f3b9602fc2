/* The source that shows what a DRM card scans out. */
#ifndef PANELD_SOURCE_DRM_DRM_H
#define PANELD_SOURCE_DRM_DRM_H

#include "source/source.h"

/* The configuration's type is drm or auto. Without CAP_SYS_ADMIN, acquire() fails with EPERM. */
struct source *drm_source_create(const struct source_config *config, struct os *os, struct log *log,
				 struct error *error);

/* Whether a program owns the display. It never opens the card, and closes it when none does. */
bool drm_source_has_owner(struct source *source);

/* Someone else's view has come between, so the next must not lean on the last. */
void drm_source_invalidate(struct source *source);

#endif
