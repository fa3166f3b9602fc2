/* The test pattern, driven by panelctl itself while no daemon has the panel. */
#ifndef PANELD_TOOLS_PANELCTL_COMMANDS_DIRECT_PATTERN_H
#define PANELD_TOOLS_PANELCTL_COMMANDS_DIRECT_PATTERN_H

#include "engine/session.h"

struct direct {
	struct os os;
	struct os *board; /* &os, unless the caller puts in another */
	struct log log;
	struct session *session;
	struct sim *sim; /* of direct_free_board() */
};

/* From here on, SIGINT and SIGTERM only interrupt a read, so that the panel is left dark. */
bool direct_init(struct direct *direct, struct error *error);
void direct_finish(struct direct *direct);

/* Resets the panel with these settings, and returns once the pattern has been sent. */
bool direct_show_pattern(struct direct *direct, const struct config *config, struct error *error);
/* After the pattern: moves a bar for so long, or until a signal comes. */
bool direct_move_bar(struct direct *direct, uint64_t duration_ns, struct error *error);
/* Leaves the panel dark, and its devices free. */
void direct_let_go(struct direct *direct);
/* Lets go, and returns the board, real or simulated, for the caller to drive. Call it once. */
struct os *direct_free_board(struct direct *direct, const struct config *config,
			     struct error *error);

#endif
