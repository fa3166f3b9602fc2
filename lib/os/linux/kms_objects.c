#include "os/linux/kms_objects.h"

#include <string.h>

#include "base/text.h"

uint32_t kms_find_property(int fd, uint32_t object, const char *name, uint64_t *value)
{
	drmModeObjectProperties *all = drmModeObjectGetProperties(fd, object, DRM_MODE_OBJECT_ANY);
	uint32_t id = 0;

	for (uint32_t i = 0; all && i < all->count_props && !id; i++) {
		drmModePropertyRes *property = drmModeGetProperty(fd, all->props[i]);

		if (property && strcmp(property->name, name) == 0) {
			id = property->prop_id;
			*value = all->prop_values[i];
		}
		drmModeFreeProperty(property);
	}
	drmModeFreeObjectProperties(all);
	return id;
}

uint64_t kms_property_value(int fd, uint32_t object, const char *name)
{
	uint64_t value = 0;

	kms_find_property(fd, object, name, &value);
	return value;
}

drmModeConnector *kms_find_connector(int fd, const drmModeRes *resources, const char *name)
{
	for (int i = 0; i < resources->count_connectors; i++) {
		/* The plain call would probe, which is slow and can blank a monitor. */
		drmModeConnector *connector =
			drmModeGetConnectorCurrent(fd, resources->connectors[i]);
		const char *type =
			connector ? drmModeGetConnectorTypeName(connector->connector_type) : NULL;
		char own[64];

		if (type &&
		    text_format(own, sizeof(own), "%s-%u", type, connector->connector_type_id) &&
		    strcmp(own, name) == 0)
			return connector;
		drmModeFreeConnector(connector);
	}
	return NULL;
}
