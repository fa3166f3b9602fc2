/* From a picture's pixels to the bytes on the wire. */
#ifndef PANELD_OUTPUT_DAMAGE_PACK_H
#define PANELD_OUTPUT_DAMAGE_PACK_H

#include "frame/picture.h"
#include "pixel/kernels.h"

/* A pixel takes 4 bits on the wire (the 3-bit format), 16 or 24. Writes slack. */
void pack_area(const struct kernels *kernels, uint8_t *to, const struct picture *picture,
	       struct rect area, int wire_bits);

#endif
