/* What doctor says of tear-free updates. Both return the number of faults. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_SYNC_CHECK_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_SYNC_CHECK_H

#include "config/config.h"
#include "os/os.h"

/* With the panel's devices free. `answers`: its ID could be read. */
int sync_check_panel(const struct config *config, struct os *os, bool answers, struct log *log);
/* From the text of a daemon's status. */
int sync_check_daemon(const struct config *config, const char *status, struct log *log);

#endif
