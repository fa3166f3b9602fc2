#include "output/dbi/dbi.h"

uint8_t dbi_address_mode(const struct panel_config *panel, bool has_frame_memory)
{
	const struct command_set *commands = &panel->commands;
	int mirror_y_bits = commands->mirror_y_bits;

	if (!has_frame_memory)
		return (uint8_t)((panel->mirror_x ? 0 : DBI_MIRROR_COLUMNS) |
				 (panel->mirror_y ? DBI_MIRROR_ROWS : 0) |
				 (panel->bgr ? DBI_BGR : 0));
	if (commands->dcs && mirror_y_bits == DBI_MIRROR_ROWS)
		mirror_y_bits |= DBI_REFRESH_UPWARD;
	return (uint8_t)(commands->upright ^ (panel->mirror_x ? commands->mirror_x_bits : 0) ^
			 (panel->mirror_y ? mirror_y_bits : 0) ^
			 (panel->bgr ? commands->bgr_bits : 0));
}

uint8_t dbi_pixel_format(int pixel_bits)
{
	return pixel_bits == 16 ? DBI_16_BITS : DBI_18_BITS;
}
