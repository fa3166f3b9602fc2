#include "source/drm/blend.h"

#include <string.h>

static bool has_pixel_alpha(const struct plane *plane)
{
	return plane->alpha.length && plane->blend != BLEND_NONE;
}

bool blend_is_opaque(const struct plane *plane)
{
	return plane->opacity == PLANE_OPAQUE && !has_pixel_alpha(plane);
}

/* The weights are out of 255. A premultiplied colour may exceed its alpha, and so overflow. */
static uint32_t mix(uint32_t over, uint32_t over_weight, uint32_t under, uint32_t under_weight)
{
	uint32_t mixed = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		uint32_t level = ((over >> shift & 0xff) * over_weight +
				  (under >> shift & 0xff) * under_weight + 127) /
				 255;

		mixed |= (level > 0xff ? 0xff : level) << shift;
	}
	return mixed;
}

void blend_over(uint32_t *beneath, const uint32_t *colours, const uint8_t *raw, int count,
		const struct plane *plane)
{
	uint32_t opacity = (plane->opacity + 128U) / 257;
	uint32_t mask = has_pixel_alpha(plane) ? (1U << plane->alpha.length) - 1 : 0;
	uint32_t widening = mask ? 255 / mask : 0; /* exact for 1, 2, 4 and 8 bits */

	for (int i = 0; i < count; i++, raw += plane->format.bytes) {
		uint32_t pixel;

		memcpy(&pixel, raw, sizeof(pixel));

		uint32_t alpha = mask ? (pixel >> plane->alpha.offset & mask) * widening : 255;
		uint32_t cover = (alpha * opacity + 127) / 255;

		/* Most pixels of most planes hide all or nothing. */
		if (cover == 255)
			beneath[i] = colours[i];
		else if (cover || colours[i])
			beneath[i] =
				mix(colours[i], plane->blend == BLEND_COVERAGE ? cover : opacity,
				    beneath[i], 255 - cover);
	}
}
