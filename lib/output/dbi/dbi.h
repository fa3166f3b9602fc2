/* The MIPI DBI commands that most controllers share; `panel.commands` has the departures. */
#ifndef PANELD_OUTPUT_DBI_DBI_H
#define PANELD_OUTPUT_DBI_DBI_H

#include "config/config.h"

enum dbi_opcode {
	DBI_SOFT_RESET = 0x01,
	DBI_READ_ID = 0x04,
	DBI_READ_POWER_MODE = 0x0a,
	DBI_READ_ADDRESS_MODE = 0x0b,
	DBI_READ_PIXEL_FORMAT = 0x0c,
	DBI_SLEEP_IN = 0x10,
	DBI_SLEEP_OUT = 0x11,
	DBI_NORMAL_MODE = 0x13,
	DBI_INVERT_OFF = 0x20,
	DBI_INVERT_ON = 0x21,
	DBI_DISPLAY_OFF = 0x28,
	DBI_DISPLAY_ON = 0x29,
	DBI_SET_COLUMNS = 0x2a, /* CASET */
	DBI_SET_ROWS = 0x2b,	/* PASET */
	DBI_WRITE = 0x2c,	/* RAMWR */
	DBI_READ = 0x2e,	/* RAMRD */
	DBI_SCROLL_AREA = 0x33, /* VSCRDEF */
	DBI_TEAR_ON = 0x35,
	DBI_ADDRESS_MODE = 0x36, /* MADCTL */
	DBI_SCROLL_START = 0x37, /* VSCRSADD */
	DBI_IDLE_OFF = 0x38,
	DBI_PIXEL_FORMAT = 0x3a, /* COLMOD */
	DBI_READ_SCANLINE = 0x45,
};

/* From Sleep Out until the supplies have settled. */
enum { DBI_SLEEP_OUT_MS = 120 };

enum dbi_address_mode {
	DBI_MIRROR_ROWS = 0x80,
	DBI_MIRROR_COLUMNS = 0x40,
	DBI_REFRESH_UPWARD = 0x10,
	DBI_BGR = 0x08,
};

enum dbi_pixel_format { DBI_3_BITS = 0x61, DBI_16_BITS = 0x55, DBI_18_BITS = 0x66 };

/*
 * MADCTL. Rotation is done in software, so this only undoes how the panel is wired. With frame
 * memory the refresh order follows the row order, which keeps the scroll registers in the picture's
 * coordinates.
 */
uint8_t dbi_address_mode(const struct panel_config *panel, bool has_frame_memory);
/* COLMOD, for 16 or 18 bits. */
uint8_t dbi_pixel_format(int pixel_bits);

#endif
