/* The ILI9488's 3-bit format, a sixth of the bytes, for windows of the eight pure colours. */
#ifndef PANELD_OUTPUT_DAMAGE_THREE_BIT_H
#define PANELD_OUTPUT_DAMAGE_THREE_BIT_H

#include "output/damage/plan.h"
#include "output/damage/scroll.h"

/*
 * Writes to `split` the same plan with its pure parts cut out, where that pays, and put first.
 * The cost left in it is true, so the caller keeps the cheaper of the two.
 */
void three_bit_split(struct plan *split, const struct plan *plan, const struct picture *picture,
		     struct scroll scroll, const struct costs *costs, struct address address);

/* Two pixels a byte; the width is even. */
void three_bit_pack(uint8_t *to, const struct picture *picture, struct rect area);

#endif
