/* Takes the place of this folder in a build without Wayland. */
#include "source/kinds.h"

struct source *wayland_source_create(const struct source_config *config, struct os *os,
				     struct error *error)
{
	(void)config, (void)os;
	error_format(error, 0,
		     "source.type: this build has no wayland source; install the package "
		     "libwayland-dev, and build paneld again without WAYLAND=no");
	return NULL;
}
