/* What the daemon says about itself. */
#ifndef PANELD_CONTROL_STATUS_H
#define PANELD_CONTROL_STATUS_H

#include "engine/engine.h"

/* One word, and the fault that lasts now or an empty text. */
const char *status_state(const struct engine *engine);
const char *status_problem(const struct engine *engine);

/* Lines of "name: value", or one JSON object with the same names. */
void status_write(const struct engine *engine, bool json, FILE *out);

/* A binary PPM of glass pixels, turned as the picture is seen. mask: the bits that they have. */
void status_write_image(const struct config *config, const uint32_t *pixels, int stride,
			uint32_t mask, FILE *out);

#endif
