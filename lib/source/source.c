#include "source/kinds.h"

struct source *source_create(const struct source_config *config, struct os *os, struct log *log,
			     struct error *error)
{
	(void)os, (void)log;
	if (config->type == SOURCE_FILE)
		return file_source_create(config, error);
	return fbdev_source_create(config->device, error);
}
