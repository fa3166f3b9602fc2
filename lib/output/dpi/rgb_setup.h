/* The commands that a controller needs before it shows what comes on its RGB pins. */
#ifndef PANELD_OUTPUT_DPI_RGB_SETUP_H
#define PANELD_OUTPUT_DPI_RGB_SETUP_H

#include "output/dbi/script.h"
#include "output/output.h"

struct rgb_setup {
	const struct config *config;
	struct config serial; /* the same, as the set-up's bus sees it */
	struct pins reset;
	struct script script; /* for the owner to run */
};

/* The arguments must outlive the set-up. */
struct rgb_setup *rgb_setup_open(const struct config *config, const struct wiring *wiring,
				 struct os *os, struct error *error);
/* Takes NULL too. */
void rgb_setup_close(struct rgb_setup *setup);

/* These replace the script. */
void rgb_setup_request(struct rgb_setup *setup, enum output_request request);
void rgb_setup_start_refresh(struct rgb_setup *setup);

#endif
