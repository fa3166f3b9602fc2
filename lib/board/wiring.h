/* The configured GPIO lines, found on this board. Finding them moves no pin. */
#ifndef PANELD_BOARD_WIRING_H
#define PANELD_BOARD_WIRING_H

#include "config/config.h"
#include "os/os.h"

enum line_role {
	LINE_DC,
	LINE_RESET,
	LINE_BACKLIGHT,
	LINE_WR,
	LINE_CS,
	LINE_RD,
	LINE_SCLK,
	LINE_MOSI,
	LINE_UP_DOWN,
	LINE_LEFT_RIGHT,
	LINE_IRQ,
	LINE_DATA, /* the lowest bit; the others follow */
	LINE_ROLE_COUNT = LINE_DATA + DATA_LINES_MAX,
};

struct line {
	bool wired; /* false also for a line that this bus does not use */
	bool inverted;
	char setting[24]; /* gpio.dc */
	struct gpio_chip_info chip;
	unsigned offset;
};

struct wiring {
	struct line lines[LINE_ROLE_COUNT];
};

/* Fails for a missing chip or line, and for a line that two settings name. */
bool wiring_resolve(struct wiring *wiring, struct os *os, const struct config *config,
		    struct error *error);

/* Fails, naming the holder, when the line is in use. */
bool line_check_free(const struct line *line, struct os *os, struct error *error);

#endif
