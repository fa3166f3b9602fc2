#include "sim/faults.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

void sim_fault(struct sim_faults *faults, const char *format, ...)
{
	if (faults->count == 0) {
		va_list arguments;

		va_start(arguments, format);
		vsnprintf(faults->first, sizeof(faults->first), format, arguments);
		va_end(arguments);
	}
	if (faults->count < INT_MAX)
		faults->count++;
}
