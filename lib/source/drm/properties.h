/* The properties of connectors, CRTCs and planes that make up the picture, read with no allocation.
 */
#ifndef PANELD_SOURCE_DRM_PROPERTIES_H
#define PANELD_SOURCE_DRM_PROPERTIES_H

#include <stdbool.h>
#include <stdint.h>

enum property {
	PROPERTY_ACTIVE,
	PROPERTY_CRTC_ID,
	PROPERTY_FB_ID,
	PROPERTY_SRC_X,
	PROPERTY_SRC_Y,
	PROPERTY_SRC_W,
	PROPERTY_SRC_H,
	PROPERTY_CRTC_X,
	PROPERTY_CRTC_Y,
	PROPERTY_CRTC_W,
	PROPERTY_CRTC_H,
	PROPERTY_ZPOS,
	PROPERTY_ALPHA,
	PROPERTY_BLEND,
	PROPERTY_ROTATION,
	PROPERTY_COLOR_ENCODING,
	PROPERTY_COLOR_RANGE,
	PROPERTY_COUNT,
};

/* Which id is which property, on one card. Each plane has ids of its own for the last six. */
struct property_names {
	int count;
	struct {
		uint32_t id;
		enum property property;
	} known[896];
};

struct properties {
	uint64_t of[PROPERTY_COUNT]; /* 0 for one that the object lacks */
	bool has[PROPERTY_COUNT];
};

void property_names_learn(struct property_names *names, int fd, uint32_t object);

/* For an object whose names were learnt. On failure it sets errno. */
bool properties_read(struct properties *values, const struct property_names *names, int fd,
		     uint32_t object);

static inline uint64_t property_or(const struct properties *values, enum property property,
				   uint64_t otherwise)
{
	return values->has[property] ? values->of[property] : otherwise;
}

#endif
