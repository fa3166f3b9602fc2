/* The MIPI DBI commands that all the controllers share. */
#ifndef PANELD_PANEL_DBI_H
#define PANELD_PANEL_DBI_H

enum dbi_opcode {
	DBI_SOFT_RESET = 0x01,
	DBI_SLEEP_IN = 0x10,
	DBI_SLEEP_OUT = 0x11,
	DBI_NORMAL_MODE = 0x13,
	DBI_INVERT_OFF = 0x20,
	DBI_INVERT_ON = 0x21,
	DBI_DISPLAY_OFF = 0x28,
	DBI_DISPLAY_ON = 0x29,
	DBI_SET_COLUMNS = 0x2a,	 /* CASET */
	DBI_SET_ROWS = 0x2b,	 /* PASET */
	DBI_WRITE = 0x2c,	 /* RAMWR */
	DBI_SCROLL_AREA = 0x33,	 /* VSCRDEF */
	DBI_ADDRESS_MODE = 0x36, /* MADCTL */
	DBI_SCROLL_START = 0x37, /* VSCRSADD */
	DBI_IDLE_OFF = 0x38,
	DBI_PIXEL_FORMAT = 0x3a, /* COLMOD */
};

enum dbi_address_mode {
	DBI_MIRROR_ROWS = 0x80,
	DBI_MIRROR_COLUMNS = 0x40,
	DBI_REFRESH_UPWARD = 0x10,
	DBI_BGR = 0x08,
};

enum dbi_pixel_format { DBI_3_BITS = 0x61, DBI_16_BITS = 0x55, DBI_18_BITS = 0x66 };

#endif
