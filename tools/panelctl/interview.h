/* The questions of `setup`. */
#ifndef PANELD_TOOLS_PANELCTL_INTERVIEW_H
#define PANELD_TOOLS_PANELCTL_INTERVIEW_H

#include "tools/panelctl/choices.h"

/* Asks on the terminal, and shows the test pattern as it goes. */
bool interview(struct choices *choices, struct error *error);

#endif
