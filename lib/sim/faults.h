/* The tally of broken rules. Only the first keeps its text: the rest often follow from it. */
#ifndef PANELD_SIM_FAULTS_H
#define PANELD_SIM_FAULTS_H

#include "base/util.h"

struct sim_faults {
	int count;
	char first[256];
};

void sim_fault(struct sim_faults *faults, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
