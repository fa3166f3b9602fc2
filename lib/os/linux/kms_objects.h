/* Finds the objects of an open DRM card by name. These allocate, so they are for setting up. */
#ifndef PANELD_OS_LINUX_KMS_OBJECTS_H
#define PANELD_OS_LINUX_KMS_OBJECTS_H

#include <stdint.h>
#include <xf86drmMode.h>

/* Returns its id, or 0. */
uint32_t kms_find_property(int fd, uint32_t object, const char *name, uint64_t *value);
/* 0 where there is no such property. */
uint64_t kms_property_value(int fd, uint32_t object, const char *name);
/* The caller frees it. */
drmModeConnector *kms_find_connector(int fd, const drmModeRes *resources, const char *name);

#endif
