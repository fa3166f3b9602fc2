/* The configured GPIO lines, found on this board. Finding them moves no pin. */
#ifndef PANELD_BOARD_WIRING_H
#define PANELD_BOARD_WIRING_H

#include "config/output_traits.h"
#include "os/os.h"

struct line {
	bool wired; /* false also for a line that this bus does not use */
	bool inverted;
	bool left_to_kernel; /* not `wired`: a chip select that the SPI controller has itself */
	char setting[24];    /* gpio.dc */
	struct gpio_chip_info chip;
	unsigned offset;
};

struct wiring {
	struct line lines[LINE_ROLE_COUNT];
	bool cs_is_spidevs; /* gpio.cs goes with a spidev node, and not with a bus of GPIO lines */
};

/*
 * Each finds all lines, but fails only for its own part's: for a missing chip or line, and for a
 * line that two settings name, which the panel then keeps. The other part's bad lines stay unwired.
 */
bool wiring_resolve_touch(struct wiring *wiring, struct os *os, const struct config *config,
			  struct error *error);
bool wiring_resolve(struct wiring *wiring, struct os *os, const struct config *config,
		    struct error *error);

/* It also fills in line->setting. NULL when the configuration has no use for the role. */
const struct line_config *wiring_config_of(const struct config *config, int role,
					   struct line *line);

/* Fails, naming the holder, when the line is in use. */
bool line_check_free(const struct line *line, struct os *os, struct error *error);
/* The same for all that only the panel holds. */
bool wiring_check_free(const struct wiring *wiring, struct os *os, const struct config *config,
		       struct error *error);
/* Says so if the line is left to the kernel. */
void line_warn_if_undriven(const struct line *line, struct log *log);

#endif
