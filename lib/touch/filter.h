/*
 * From samples to the events of a pen.
 *
 *   A contact is reported once it has lasted 15 ms with no gap, and has settled.
 *   A point is reported only when the next sample still finds contact, since the last before a
 *   lift is wild. With the median, that puts a drag two samples behind.
 *   A gap of one sample, or of under 10 ms, does not end a contact that has been reported.
 *   Before that, only a gap in the position alone is bridged, and the rest must then lie in line.
 *
 * What a kernel's driver reports has been filtered already, and passes as it is. Each finger's
 * landing is a TOUCH_DOWN, and the newest finger's lift a TOUCH_UP, whatever the others do.
 */
#ifndef PANELD_TOUCH_FILTER_H
#define PANELD_TOUCH_FILTER_H

#include "touch/stages.h"

enum touch_action { TOUCH_NOTHING, TOUCH_DOWN, TOUCH_MOVE, TOUCH_UP };

struct touch_event {
	enum touch_action action;
	struct raw_point point; /* for TOUCH_DOWN and TOUCH_MOVE */
	int pressure;
	struct fingers
		fingers; /* all that are down, unless it is TOUCH_NOTHING; a pen is the first */
	unsigned landed_slots; /* a bit for each of those that is new */
	bool begins_contact;   /* which for a pen is some time before TOUCH_DOWN */
};

struct filter {
	int min_pressure;
	bool in_contact, down;
	bool in_gap;
	uint64_t first_ns, last_ns; /* of the contact's samples */
	uint64_t previous_ns;	    /* of the last one with a usable position */
	struct settling settling;
	struct outliers outliers;
	struct smoothing smoothing;
	struct touch_event held; /* waiting for the next sample */
	struct fingers fingers;	 /* of a kernel's last report */
};

void filter_init(struct filter *filter, int min_pressure);
struct touch_event filter_add_sample(struct filter *filter, const struct sample *sample);

#endif
