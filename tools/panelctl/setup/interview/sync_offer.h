/* Offers tear-free updates where the wiring allows them, with a moving bar to judge by. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_SYNC_OFFER_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_SYNC_OFFER_H

#include "tools/panelctl/commands/direct_pattern.h"
#include "tools/panelctl/setup/interview/choices.h"

/* It says and asks nothing where the scan cannot be followed, or the file has sync on already. */
bool sync_offer(struct choices *choices, struct direct *direct, struct error *error);

#endif
