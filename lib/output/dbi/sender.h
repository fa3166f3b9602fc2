/*
 * Has the worker run the painter, so that the next frame can be prepared meanwhile. While it is
 * active, the painter and its bus are the worker's, and the shadow may only be read.
 */
#ifndef PANELD_OUTPUT_DBI_SENDER_H
#define PANELD_OUTPUT_DBI_SENDER_H

#include "output/dbi/painter.h"

/* It starts as all zero but for the painter. */
struct sender {
	struct painter *painter;
	bool is_active;
	uint64_t started_ns, planned_ns;
	uint64_t expected_end_ns;
	double lateness;  /* what frames have taken of late, over their price, less one */
	uint64_t busy_ns; /* in all */

	/* Written by the worker. */
	uint64_t ended_ns;
	bool failed;
	struct error error;
};

/* For a painter that has been started. Where the worker would gain nothing, it stays inactive. */
void sender_offer(struct sender *sender, uint64_t planned_ns, uint64_t earliest_end_ns);
/* Only while active. *next_ns becomes NEVER_NS when the frame has ended. */
bool sender_follow(struct sender *sender, uint64_t *next_ns, struct error *error);
void sender_cancel(struct sender *sender);

#endif
