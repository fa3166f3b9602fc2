/* What setup finds on the host before it asks or changes anything. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_SURVEY_SURVEY_H
#define PANELD_TOOLS_PANELCTL_SETUP_SURVEY_SURVEY_H

#include "tools/panelctl/doctor/board_clock.h"
#include "tools/panelctl/setup/survey/boot.h"
#include "tools/panelctl/setup/survey/desktop.h"
#include "tools/panelctl/setup/survey/leftovers.h"

#define OUTPUT_UNIT "paneld-output.service"

struct survey {
	char board[CONFIG_TEXT_SIZE], os[CONFIG_TEXT_SIZE];
	const struct board_clock *clock;
	struct boot boot;
	char spi_nodes[CONFIG_TEXT_SIZE], spi_holders[CONFIG_TEXT_SIZE]; /* lists for the user */
	struct desktop desktop;
	char monitor[CONFIG_NAME_SIZE];	      /* a connected output, or empty */
	char free_output[CONFIG_NAME_SIZE];   /* an unconnected one, or empty */
	bool is_output_forced;		      /* by OUTPUT_UNIT, so that `monitor` is none */
	char monitor_mode[CONFIG_NAME_SIZE];  /* its first, as "480x320" */
	char output_driver[CONFIG_NAME_SIZE]; /* of the card that has either */
	bool has_framebuffer;		      /* /dev/fb0, unless that is an SPI panel's own */
	struct leftovers leftovers;
};

void survey_take(struct survey *survey, struct host *host);
void survey_print(const struct survey *survey);

/* The kernel driver, other than spidev, that has the chip select of a node such as /dev/spidev0.0.
 */
bool survey_find_holder(const struct host *host, const char *node, char driver[CONFIG_NAME_SIZE]);
/* Whether that driver is for a display or a touchscreen. */
bool survey_holder_is_panels(const struct host *host, const char *node);

#endif
