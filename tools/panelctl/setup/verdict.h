/* What the started daemon says of the panel, and the last words that follow from it. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_VERDICT_H
#define PANELD_TOOLS_PANELCTL_SETUP_VERDICT_H

#include "tools/panelctl/setup/host.h"

struct verdict {
	bool drives_panel, is_calibrated, is_blanked;
	bool owner_shows_nothing; /* a program has the card, and no output is lit */
	int width, height;
	int source_width, source_height; /* 0 while there is no source */
	char source[CONFIG_TEXT_SIZE];
	char problem[sizeof(struct error)];
};

enum awaited { AWAITS_PANEL, AWAITS_SOURCE, AWAITS_PROGRAM };

/* Waits some seconds for a lit panel; or also for a source with no problem; or, for longer, until
 * that is a program's. */
struct verdict verdict_await(struct host *host, const char *config_path, enum awaited awaited);

/* Says that the screen is on the panel, or fails with why it is not. */
bool verdict_tell(const struct verdict *verdict, const struct config *config, const char *unit,
		  struct error *error);

#endif
