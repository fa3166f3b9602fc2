/* The configured GPIO lines, found on this board. Finding them moves no pin. */
#ifndef PANELD_BOARD_WIRING_H
#define PANELD_BOARD_WIRING_H

#include "config/output_traits.h"
#include "os/os.h"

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
