#include "output/dbi/dbi.h"

uint8_t dbi_address_mode(const struct panel_config *panel, bool has_frame_memory)
{
	int mirror_rows = DBI_MIRROR_ROWS | (has_frame_memory ? DBI_REFRESH_UPWARD : 0);

	return (uint8_t)((panel->mirror_x ? 0 : DBI_MIRROR_COLUMNS) |
			 (panel->mirror_y ? mirror_rows : 0) | (panel->bgr ? DBI_BGR : 0));
}

uint8_t dbi_pixel_format(int pixel_bits)
{
	return pixel_bits == 16 ? DBI_16_BITS : DBI_18_BITS;
}
