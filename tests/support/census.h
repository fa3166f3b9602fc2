/* What the process holds, to be compared with what it held before. */
#ifndef PANELD_TESTS_SUPPORT_CENSUS_H
#define PANELD_TESTS_SUPPORT_CENSUS_H

#include "base/error.h"

struct census {
	size_t heap_bytes;
	int descriptors;
	size_t mapped_bytes; /* of files and devices; the anonymous mappings are the allocator's */
};

struct census census_take(void);
/* These take another, and fail when it differs. The first leaves the heap out. */
bool census_has_same_files(const struct census *before, struct error *error);
bool census_is_same(const struct census *before, struct error *error);

#endif
