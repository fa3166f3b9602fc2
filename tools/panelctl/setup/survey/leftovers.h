/* What an earlier driver's installer has left in the system that would undo paneld's work. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_SURVEY_LEFTOVERS_H
#define PANELD_TOOLS_PANELCTL_SETUP_SURVEY_LEFTOVERS_H

#include "tools/panelctl/setup/host.h"

enum { LEFTOVERS_MAX = 32 };

enum leftover_kind { LEFTOVER_LINES, LEFTOVER_UNIT, LEFTOVER_BY_HAND };

struct leftover {
	enum leftover_kind kind;
	struct path subject; /* a file as the host sees it, a unit, or a place for the user */
	const char *harm;    /* as in "it turns every touch again" */
	bool is_off;	     /* lines by setup; a unit by anyone */
};

struct leftovers {
	struct leftover list[LEFTOVERS_MAX];
	int count;
};

void leftovers_find(struct leftovers *leftovers, struct host *host);

/* These take the path of LEFTOVER_LINES, with the host's root before it. */
bool leftovers_are_off(const char *path);
/* Turns those lines into marked comments, or back. A file that is gone needs neither. */
bool leftovers_switch(const char *path, bool off, struct error *error);

#endif
