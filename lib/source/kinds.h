/* The kinds of source; source_create() picks one. */
#ifndef PANELD_SOURCE_KINDS_H
#define PANELD_SOURCE_KINDS_H

#include "source/source.h"

/* With a log, it says there, once, that a program hides the framebuffer. */
struct source *fbdev_source_create(const struct source_config *config, struct os *os,
				   struct log *log, struct error *error);
struct source *auto_source_create(const struct source_config *config, struct os *os,
				  struct log *log, struct error *error);
struct source *fallback_source_create(const struct source_config *config, struct os *os,
				      struct error *error);
struct source *file_source_create(const struct source_config *config, struct error *error);
struct source *wayland_source_create(const struct source_config *config, struct os *os,
				     struct error *error);

#endif
