/* Carries over what the kernel's driver was told: the module, its pins, orientation, clock and
 * touch. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_TAKEOVER_H
#define PANELD_TOOLS_PANELCTL_SETUP_TAKEOVER_H

#include "tools/panelctl/setup/interview/choices.h"
#include "tools/panelctl/setup/survey/survey.h"

struct takeover {
	const struct overlay *overlay; /* a panel's, or NULL */
	char module[CONFIG_NAME_SIZE]; /* that stands for it; empty where it cannot be placed */
	bool is_read;
	struct config old;	   /* the overlay as a module, if it is read */
	struct error why_not_read; /* otherwise */
};

/* Says what it finds. An overlay that no module stands for is staged as one. */
bool takeover_find(struct takeover *takeover, const struct survey *survey, const struct host *host,
		   struct choices *choices, struct error *error);

/* For when the module has been picked. What the user's file sets stays. It names what is lost. */
void takeover_apply(const struct takeover *takeover, const struct survey *survey,
		    const struct host *host, struct choices *choices);

#endif
