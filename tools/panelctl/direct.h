/* The test pattern, driven by panelctl itself while no daemon has the panel. */
#ifndef PANELD_TOOLS_PANELCTL_DIRECT_H
#define PANELD_TOOLS_PANELCTL_DIRECT_H

#include "engine/session.h"

struct direct {
	struct os os;
	struct log log;
	struct session *session;
};

/* From here on, SIGINT and SIGTERM only interrupt a read, so that the panel is left dark. */
bool direct_init(struct direct *direct, struct error *error);
void direct_finish(struct direct *direct);

/* Resets the panel with these settings, and returns once the pattern has been sent. */
bool direct_show_pattern(struct direct *direct, const struct config *config, struct error *error);

#endif
