/* The whole job, from the survey to a calibrated panel that shows the screen. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_JOB_H
#define PANELD_TOOLS_PANELCTL_SETUP_JOB_H

#include "tools/panelctl/setup/interview/choices.h"
#include "tools/panelctl/setup/state/record.h"
#include "tools/panelctl/setup/survey/survey.h"

struct job_options {
	bool asks;	  /* without --yes and --dry-run */
	bool is_thorough; /* asks for the pins, the colours and the clock */
	bool is_dry_run;
	bool needed_only;
	bool has_source; /* by --source */
};

/*
 * The module and its pins are in `choices` by now, whose file is /etc/paneld/NAME.conf. Returns the
 * exit status.
 */
int job_run(struct record *record, const struct survey *survey, struct choices *choices,
	    const char *name, struct job_options options, struct error *error);

#endif
