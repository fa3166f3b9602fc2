/* Takes back what the ledger lists, for every panel, and says what it does. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_CHANGES_UNDO_H
#define PANELD_TOOLS_PANELCTL_SETUP_CHANGES_UNDO_H

#include "tools/panelctl/setup/host.h"

struct undo_options {
	bool is_dry_run;
	/* For the package's removal: configurations and calibrations stay, and nothing starts. */
	bool keeps_config;
};

/*
 * A file that has been edited since stays as it is. What fails stays in the ledger for another try,
 * and the rest is still undone.
 */
bool undo_setup(struct host *host, struct undo_options options, struct error *error);

#endif
