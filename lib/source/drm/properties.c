#include "source/drm/properties.h"

#include <string.h>
#include <xf86drm.h>

#include "base/util.h"

/* As many as the kernel lets an object have. */
enum { OBJECT_PROPERTIES_MAX = 64 };

static const char *const spellings[PROPERTY_COUNT] = {
	[PROPERTY_ACTIVE] = "ACTIVE",
	[PROPERTY_CRTC_ID] = "CRTC_ID",
	[PROPERTY_FB_ID] = "FB_ID",
	[PROPERTY_SRC_X] = "SRC_X",
	[PROPERTY_SRC_Y] = "SRC_Y",
	[PROPERTY_SRC_W] = "SRC_W",
	[PROPERTY_SRC_H] = "SRC_H",
	[PROPERTY_CRTC_X] = "CRTC_X",
	[PROPERTY_CRTC_Y] = "CRTC_Y",
	[PROPERTY_CRTC_W] = "CRTC_W",
	[PROPERTY_CRTC_H] = "CRTC_H",
	[PROPERTY_ZPOS] = "zpos",
	[PROPERTY_ALPHA] = "alpha",
	[PROPERTY_BLEND] = "pixel blend mode",
	[PROPERTY_ROTATION] = "rotation",
	[PROPERTY_COLOR_ENCODING] = "COLOR_ENCODING",
	[PROPERTY_COLOR_RANGE] = "COLOR_RANGE",
};

struct listing {
	int count;
	uint32_t ids[OBJECT_PROPERTIES_MAX];
	uint64_t values[OBJECT_PROPERTIES_MAX];
};

static bool list(struct listing *listing, int fd, uint32_t object)
{
	struct drm_mode_obj_get_properties request = {
		.props_ptr = (uintptr_t)listing->ids,
		.prop_values_ptr = (uintptr_t)listing->values,
		.count_props = OBJECT_PROPERTIES_MAX,
		.obj_id = object,
		.obj_type = DRM_MODE_OBJECT_ANY,
	};

	*listing = (struct listing){ 0 };
	if (drmIoctl(fd, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &request) < 0)
		return false;
	listing->count = min_int((int)request.count_props, OBJECT_PROPERTIES_MAX);
	return true;
}

/* PROPERTY_COUNT for one that is of no interest. */
static enum property look_up(const struct property_names *names, uint32_t id)
{
	for (int i = 0; i < names->count; i++)
		if (names->known[i].id == id)
			return names->known[i].property;
	return PROPERTY_COUNT;
}

void property_names_learn(struct property_names *names, int fd, uint32_t object)
{
	struct listing listing;

	list(&listing, fd, object);
	for (int i = 0; i < listing.count && names->count < (int)ARRAY_LENGTH(names->known); i++) {
		struct drm_mode_get_property request = { .prop_id = listing.ids[i] };

		if (look_up(names, request.prop_id) != PROPERTY_COUNT ||
		    drmIoctl(fd, DRM_IOCTL_MODE_GETPROPERTY, &request) < 0)
			continue;
		for (enum property property = 0; property < PROPERTY_COUNT; property++) {
			if (strncmp(request.name, spellings[property], sizeof(request.name)) == 0) {
				names->known[names->count].id = request.prop_id;
				names->known[names->count++].property = property;
			}
		}
	}
}

bool properties_read(struct properties *values, const struct property_names *names, int fd,
		     uint32_t object)
{
	struct listing listing;

	*values = (struct properties){ 0 };
	if (!list(&listing, fd, object))
		return false;
	for (int i = 0; i < listing.count; i++) {
		enum property property = look_up(names, listing.ids[i]);

		if (property != PROPERTY_COUNT) {
			values->of[property] = listing.values[i];
			values->has[property] = true;
		}
	}
	return true;
}
