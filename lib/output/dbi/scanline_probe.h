/* Tries whether the scan can be followed, with no daemon. */
#ifndef PANELD_OUTPUT_DBI_SCANLINE_PROBE_H
#define PANELD_OUTPUT_DBI_SCANLINE_PROBE_H

#include "base/error.h"
#include "config/config.h"
#include "os/os.h"

/*
 * Resets and wakes the panel with its display off, watches it as that mode would, and puts it to
 * sleep. It blocks for half a second. *refresh_hz is 0 where no steady scan is seen.
 */
bool scanline_probe(const struct config *config, enum sync_mode mode, struct os *os,
		    double *refresh_hz, struct error *error);

#endif
