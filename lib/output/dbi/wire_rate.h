/* The clock that a serial bus really runs at. spidev tells only what it was asked for. */
#ifndef PANELD_OUTPUT_DBI_WIRE_RATE_H
#define PANELD_OUTPUT_DBI_WIRE_RATE_H

#include "board/wiring.h"

/*
 * Times long runs of NOP at bus.speed_hz. The data line stays low throughout, so no clock is too
 * fast for them, and the panel is left as it was. It must be out of reset, and its bus closed.
 * *wire_hz becomes 0 where messages must be too short to time.
 */
bool wire_rate_measure(const struct config *config, const struct wiring *wiring, struct os *os,
		       int *wire_hz, struct error *error);

#endif
