/* Finds the clock for pixels. Every trial runs with the processor busy, and is timed. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CLOCK_SEARCH_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CLOCK_SEARCH_H

#include "config/config.h"
#include "os/os.h"
#include "tools/panelctl/doctor/board_clock.h"

/* Who judges the picture, where the panel cannot be read. */
struct clock_judge {
	/* Sends the pattern at this clock. A failure counts as a bad picture. */
	bool (*show)(struct clock_judge *judge, int speed_hz);
	/* Also lets go of the panel's devices. Fails, with the search's error, for no answer. */
	bool (*ask)(struct clock_judge *judge, int speed_hz, bool is_expected, bool *is_clean);
};

struct clock_search {
	const struct config *config; /* its bus.speed_hz is the module's default */
	struct os *os;		     /* on which the panel's devices are free */
	const struct board_clock *board;
	struct clock_judge *judge;
	struct log *log; /* for what the user is told */
	struct error *error;
};

/* *speed_hz becomes 0 when no trial counted: the wire was too slow, or no step is above the rating.
 */
bool clock_search_run(const struct clock_search *search, int *speed_hz);

#endif
