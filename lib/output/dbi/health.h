/* Reading the controller back. Most panels are wired so that it cannot be. */
#ifndef PANELD_OUTPUT_DBI_HEALTH_H
#define PANELD_OUTPUT_DBI_HEALTH_H

#include "output/bus/bus.h"
#include "output/output.h"

/* Whether it is awake and on, with these values in MADCTL and COLMOD. */
bool health_check(struct bus *bus, uint8_t address_mode, uint8_t pixel_format, enum health *health,
		  struct error *error);

/* Sets *answered only when the reply cannot be a floating or a stuck line. */
bool health_read_id(struct bus *bus, bool *answered, uint32_t *id, struct error *error);

#endif
