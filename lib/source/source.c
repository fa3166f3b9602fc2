#include "source/drm/drm.h"
#include "source/kinds.h"

struct source *source_create(const struct source_config *config, struct os *os, struct log *log,
			     struct error *error)
{
	if (config->type == SOURCE_FILE)
		return file_source_create(config, error);
	if (config->type == SOURCE_WAYLAND)
		return (config->console ? fallback_source_create
					: wayland_source_create)(config, os, error);
	if (config->type == SOURCE_FBDEV)
		return fbdev_source_create(config, os, log, error);
	if (config->type == SOURCE_DRM)
		return drm_source_create(config, os, log, error);
	return auto_source_create(config, os, log, error);
}
