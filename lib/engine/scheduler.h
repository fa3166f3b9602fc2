/* The part of the engine that decides what the display is given next. */
#ifndef PANELD_ENGINE_SCHEDULER_H
#define PANELD_ENGINE_SCHEDULER_H

#include "engine/engine.h"

/* Returns when it wants to be called again. */
uint64_t scheduler_step(struct engine *engine, uint64_t now_ns);

#endif
