/* The output for a controller with frame memory, on any bus. */
#ifndef PANELD_OUTPUT_DBI_PANEL_H
#define PANELD_OUTPUT_DBI_PANEL_H

#include "output/bus/bus.h"
#include "output/output.h"

/* Takes the bus, and destroys it on failure too. The other arguments must outlive the output. */
struct output *panel_open(struct bus *bus, const struct config *config, const struct wiring *wiring,
			  struct log *log, struct error *error);

#endif
