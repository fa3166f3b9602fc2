/* Lays a plane's pixels over those beneath, by the formulas of DRM's blend modes. */
#ifndef PANELD_SOURCE_DRM_BLEND_H
#define PANELD_SOURCE_DRM_BLEND_H

#include "source/drm/plane.h"

/* Whether nothing shows through any of its pixels. */
bool blend_is_opaque(const struct plane *plane);

/* `raw` is in the plane's format, with slack; `colours` is the same, unpacked. */
void blend_over(uint32_t *beneath, const uint32_t *colours, const uint8_t *raw, int count,
		const struct plane *plane);

#endif
