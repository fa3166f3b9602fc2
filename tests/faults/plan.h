/* A file that a test and paneld-failing both map: which call is to fail, and what was called. */
#ifndef PANELD_TESTS_FAULTS_PLAN_H
#define PANELD_TESTS_FAULTS_PLAN_H

#include <stdatomic.h>
#include <stdbool.h>

#define PLAN_VARIABLE "PANELD_FAULT_PLAN"

/* A kind is a system call's number, or stands for the allocations of the project's own code. */
enum { KIND_ALLOCATION = 1023, KINDS, STAGES_MAX = 8 };

/* How often the loop turns depends on the host, so calls are counted by stage and kind. */
struct call {
	int stage, kind, index;
};

struct plan {
	struct call failing;
	int code; /* an errno value; 0: nothing fails */
	atomic_int stage;
	atomic_bool failed, failed_to_log;
	atomic_int counts[STAGES_MAX][KINDS];
};

#endif
