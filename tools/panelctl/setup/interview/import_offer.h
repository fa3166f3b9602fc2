/* An installed overlay that no module stands for, but that one can be made of. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_IMPORT_OFFER_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_IMPORT_OFFER_H

#include "tools/panelctl/setup/job.h"

/* Fills in the survey's overlay, if one of those in force can be imported or has been. */
void import_offer_find(struct survey *survey, const struct host *host);
/* On consent, writes the module among the user's own, and makes it the overlay's. */
bool import_offer(struct survey *survey, struct host *host, struct job_options options,
		  struct error *error);

#endif
