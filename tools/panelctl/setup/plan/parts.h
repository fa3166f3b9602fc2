/* The parts of plan_make(). */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_PLAN_PARTS_H
#define PANELD_TOOLS_PANELCTL_SETUP_PLAN_PARTS_H

#include "base/text.h"
#include "tools/panelctl/setup/plan/plan.h"

#define PLAN_FILE_HEADING "# Written by panelctl setup; panelctl setup --undo removes it.\n"

enum { NODE_COUNT = 2 };

/* The loop's variable is `panel`. */
#define FOR_EACH_PANEL(plan)                                                                       \
	for (const struct panel *panel = (plan)->panels;                                           \
	     panel < (plan)->panels + (plan)->panel_count; panel++)

/* plan.c */
struct want *plan_boot_edit(struct plan *plan, enum boot_action action, const char *text,
			    const char *reason);
bool plan_text_file(struct plan *plan, const char *path, const char *text, const char *reason,
		    struct error *error);
/* The panel's spidev node, then the touch chip's. Empty where there is none. */
const char *plan_node(const struct config *config, int index);

/* plan_overlays.c: switches off the drivers that are in the way. It fills in what stays of each. */
bool plan_overlays(struct plan *plan, struct overlay_devices *staying, struct error *error);
/* Those of an i2c-gpio overlay with these parameters, a bit each. */
uint64_t plan_i2c_lines(const char *parameters);
/* plan_buses.c: gets the spidev nodes and I2C buses, and a steady clock. */
bool plan_buses(struct plan *plan, const struct overlay_devices *staying, struct error *error);
/* claims.c: fails, naming the holder, for a line or chip select that two would take. */
bool plan_check_claims(const struct plan *plan, const struct overlay_devices *staying,
		       struct error *error);
/* plan_screen.c: gets something to mirror. */
bool plan_screen(struct plan *plan, struct error *error);

#endif
