/* Checks what a configuration needs of the board. It draws nothing and resets nothing. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_DIAGNOSIS_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_DIAGNOSIS_H

#include "config/config.h"
#include "os/os.h"

/*
 * Logs a line for each finding: LEVEL_INFO for what is well, LEVEL_WARNING for advice and what
 * cannot be known, and LEVEL_ERROR for a fault, with its fix. While the daemon runs, the devices
 * that it holds count as well, and are not probed. Returns the number of faults.
 */
int doctor_examine(const struct config *config, struct os *os, bool daemon_runs, struct log *log);
/* The same on a simulated board. That is the doctor's own, so the daemon has only the source. */
int doctor_examine_simulated(const struct config *config, struct os *os, bool daemon_runs,
			     struct log *log);

/* The finding on a real clock, such as the daemon's wire_hz. A slow wire is no fault. */
void doctor_judge_wire(const struct config *config, int wire_hz, struct log *log);

#endif
