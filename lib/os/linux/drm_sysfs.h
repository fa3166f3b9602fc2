/* The DRM connectors in sysfs. `root` is what /sys is in: "" but for tests. */
#ifndef PANELD_OS_LINUX_DRM_SYSFS_H
#define PANELD_OS_LINUX_DRM_SYSFS_H

#include "config/places.h"
#include "os/card.h"

/* Fills a list of CARD_CONNECTORS_MAX, by card and then by name. Returns the count. */
int drm_sysfs_list(const char *root, struct card_connector *connectors);

/* The file of an attribute, such as "modes". */
struct path drm_sysfs_path(const char *root, const struct card_connector *connector,
			   const char *attribute);
/* The name of its card's driver, such as "vc4-drm"; or "". */
struct path drm_sysfs_driver(const char *root, const struct card_connector *connector);
bool drm_sysfs_is_connected(const char *root, const struct card_connector *connector);

/* `framebuffer` is a node's path, or the name that its driver gives it. */
bool drm_sysfs_owns_framebuffer(const char *card_path, const char *framebuffer);

#endif
