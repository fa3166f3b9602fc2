#include "output/damage/pack.h"

#include "output/damage/three_bit.h"

void pack_area(const struct kernels *kernels, uint8_t *to, const struct picture *picture,
	       struct rect area, int wire_bits)
{
	const void *from = picture_at(picture, area.x, area.y);

	if (wire_bits == 4)
		three_bit_pack(to, picture, area);
	else if (picture_is_narrow(picture))
		(wire_bits == 16 ? kernels->pack565_narrow : kernels->pack666_narrow)(
			to, from, picture->stride, area.width, area.height,
			picture->layout == PICTURE_BGR565);
	else
		(wire_bits == 16 ? kernels->pack565 : kernels->pack666)(to, from, picture->stride,
									area.width, area.height);
}
