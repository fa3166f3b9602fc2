/* Settings that are off by default, and that setup switches on in a new file where they help. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_COMFORTS_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_COMFORTS_H

#include "tools/panelctl/setup/interview/choices.h"
#include "tools/panelctl/setup/survey/survey.h"

/* It says what it has chosen. */
void comforts_choose_motion(struct choices *choices);
/*
 * For when the source is picked. It lists what it has chosen. A file that the user has had before
 * gets only what its desktop needs, and only after a question, if it `asks`.
 */
bool comforts_choose(struct choices *choices, const struct survey *survey, const struct host *host,
		     bool asks, struct error *error);

#endif
