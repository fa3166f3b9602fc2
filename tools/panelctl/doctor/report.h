/* One block of text about the board and its panel, for a bug report or a confirmation. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_REPORT_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_REPORT_H

#include "tools/panelctl/setup/host.h"

/* The names of the host and of its users are left out. */
bool report_write(struct host *host, const char *config_path, FILE *out, struct error *error);

#endif
