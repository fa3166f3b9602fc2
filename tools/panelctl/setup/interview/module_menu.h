/* Asks which module it is. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_MODULE_MENU_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_MODULE_MENU_H

#include "tools/panelctl/setup/interview/choices.h"

/* `proposed` is the usual answer, and may be empty. */
bool module_menu(struct choices *choices, const char *proposed, struct error *error);

#endif
