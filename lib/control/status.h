/* What the daemon says about itself. */
#ifndef PANELD_CONTROL_STATUS_H
#define PANELD_CONTROL_STATUS_H

#include "engine/engine.h"

const char *status_state_name(enum engine_state state);

/* Lines of "name: value", or one JSON object with the same names. */
void status_write(const struct engine *engine, const struct config *config, bool json, FILE *out);

/* A binary PPM of glass pixels, turned as the picture is seen. mask: the bits that they have. */
void status_write_image(const struct config *config, const uint32_t *pixels, int stride,
			uint32_t mask, FILE *out);

#endif
