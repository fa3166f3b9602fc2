/* Settings that are off by default, and that setup switches on in a new file where they help. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_COMFORTS_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_COMFORTS_H

#include "tools/panelctl/setup/interview/choices.h"

/* It says what it has chosen. */
void comforts_choose_motion(struct choices *choices);

#endif
