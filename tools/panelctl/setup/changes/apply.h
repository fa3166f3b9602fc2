/* Makes a plan's changes, entering each in the ledger. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_CHANGES_APPLY_H
#define PANELD_TOOLS_PANELCTL_SETUP_CHANGES_APPLY_H

#include "tools/panelctl/setup/changes/ledger.h"
#include "tools/panelctl/setup/changes/plan.h"
#include "tools/panelctl/setup/interview/choices.h"

/* Sets plan->needs_reboot where the nodes do not come. */
void apply_spi_now(struct plan *plan, struct host *host, const struct config *config);
/* Those of CHANGE_RUN. Where one fails, the plan notes that touch needs a reboot. */
void apply_commands(struct plan *plan, struct host *host);

/*
 * All but SPI and enabling. Boot files come first, as they are the likeliest to refuse. `choices`
 * may be NULL for a plan that writes no configuration.
 */
bool apply_files(struct plan *plan, struct ledger *ledger, const struct choices *choices,
		 struct error *error);

/* With `starts`, it also starts the unit anew. */
bool apply_enable(struct ledger *ledger, const char *unit, bool starts, struct error *error);
bool apply_disable(struct ledger *ledger, const char *unit, struct error *error);

#endif
