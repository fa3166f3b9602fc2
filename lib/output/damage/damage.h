/* Keeps a shadow of the controller's memory, and plans the way from it to the picture. */
#ifndef PANELD_OUTPUT_DAMAGE_DAMAGE_H
#define PANELD_OUTPUT_DAMAGE_DAMAGE_H

#include "output/damage/comparison.h"
#include "output/damage/planner.h"
#include "output/damage/scan_fit.h"

struct damage {
	struct comparison still, moved, new_area;
	struct planner planner;
	struct plan plan, rival;
	struct comparison *chosen; /* what the plan is for; NULL for a whole frame */

	bool may_scroll, may_use_three_bit;
	/* After a commit, these two are what the plan is to be filled from and set up with. */
	struct picture shadow;
	struct scroll scroll;
	bool shadow_is_true;	      /* clear it when the controller's memory is in doubt */
	int wasted, wasted_with_plan; /* by keeping the scroll area: see scroll_area.h */
};

/* The caller sets planner.costs and the two permissions. */
struct damage *damage_create(int width, int height, struct error *error);
void damage_destroy(struct damage *damage);

/* Fills damage->plan and changes nothing that lasts, so a plan may be dropped for a newer one. */
void damage_plan(struct damage *damage, const struct picture *picture, struct address address);
/*
 * After damage_plan(): times the plan to the scan, or puts a dearer one that fits in its place.
 * Where none does, it returns false and leaves the plan's windows as they were.
 */
bool damage_fit_scan(struct damage *damage, const struct picture *picture, struct address address,
		     const struct scan_model *model, struct timetable *timetable);
/* Takes the plan as sent. */
void damage_commit(struct damage *damage, struct picture *picture);

#endif
