/* What the daemon says about itself. */
#ifndef PANELD_CONTROL_STATUS_H
#define PANELD_CONTROL_STATUS_H

#include "engine/engine.h"

const char *status_state_name(enum engine_state state);

/* Lines of "name: value", or one JSON object with the same names. */
void status_write(const struct engine *engine, const struct config *config, bool json, FILE *out);

#endif
