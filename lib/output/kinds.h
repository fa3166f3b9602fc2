/* Picks the output that a configuration asks for. */
#ifndef PANELD_OUTPUT_KINDS_H
#define PANELD_OUTPUT_KINDS_H

#include "output/output.h"

/* The precision that the output keeps of a pixel: 16, 18 or 24 bits. */
int output_pixel_bits(const struct config *config);

/* The arguments must outlive the output. */
struct output *output_open(const struct config *config, const struct wiring *wiring, struct os *os,
			   struct log *log, struct error *error);

#endif
