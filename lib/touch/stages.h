/* The filter's stages, in the order that a sample meets them. Zeroed state starts a contact. */
#ifndef PANELD_TOUCH_STAGES_H
#define PANELD_TOUCH_STAGES_H

#include <stdbool.h>

#include "touch/sample.h"

/* Whether z1 and z2 alone leave it possible that the plates touch. */
bool pressure_is_possible(const struct sample *sample);
/* The plates touch, but a position is at an end of the scale, as after a spike on the wires. */
bool position_is_spoilt(const struct sample *sample);
/* From 1, the lightest, to PRESSURE_MAX; 0 for no contact. */
int pressure_of(const struct sample *sample);

/* Lets nothing through until the position has stopped jumping about after the landing. */
struct settling {
	int seen;
	struct raw_point recent[2]; /* the newer first */
	bool settled;
	bool is_doubted; /* so it is never taken as it is, however long it jumps about */
};

bool settling_pass(struct settling *settling, struct raw_point point);

/*
 * Drops a point that no hand could reach in the time, and gives the median of the last three that
 * are left. That puts a drag one sample behind.
 */
struct outliers {
	struct raw_point recent[2]; /* the newer first */
	uint64_t newest_ns;
};

/* Starts from the two points that settling saw before the one it let through. */
void outliers_start(struct outliers *outliers, const struct settling *settling, uint64_t at_ns);
bool outliers_pass(struct outliers *outliers, struct raw_point *point, uint64_t at_ns);

/* Averages a still pen, and follows a moving one with no delay. */
struct smoothing {
	int seen;
	double x, y;
	struct raw_point reported;
};

struct raw_point smoothing_pass(struct smoothing *smoothing, struct raw_point point);

#endif
