/* The output for a panel that the board's display controller scans out. */
#ifndef PANELD_OUTPUT_DPI_DPI_H
#define PANELD_OUTPUT_DPI_DPI_H

#include "output/output.h"

/* The arguments must outlive the output. */
struct output *dpi_open(const struct config *config, const struct wiring *wiring, struct os *os,
			struct log *log, struct error *error);

#endif
