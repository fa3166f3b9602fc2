/* Gives the file source a state and a mode. For tests that are linked with --wrap=source_create. */
#ifndef PANELD_TESTS_SUPPORT_STAGED_SOURCE_H
#define PANELD_TESTS_SUPPORT_STAGED_SOURCE_H

#include "source/source.h"

struct staged_source {
	enum source_state state;
	bool can_unblank;
	int unblankings;
	int height;	   /* of its mode, which is the top of the file; 0 for the whole */
	int polled_height; /* of the last view that was given out */
};

extern struct staged_source staged_source;

#endif
