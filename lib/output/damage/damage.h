/* Keeps a shadow of the controller's memory, and plans the way from it to the picture. */
#ifndef PANELD_OUTPUT_DAMAGE_DAMAGE_H
#define PANELD_OUTPUT_DAMAGE_DAMAGE_H

#include "output/damage/planner.h"
#include "output/damage/round.h"

struct damage {
	struct comparison still, moved, new_area;
	struct planner planner;
	struct plan plan, rival;
	struct comparison *chosen; /* what the plan is for; NULL for a whole frame */
	int shift;		   /* by how many rows the picture seems to have moved up */
	struct round round;	   /* of the chosen comparison, if that is partial */

	bool may_scroll, may_use_three_bit;
	struct round_limits round_limits;
	struct round sent_round; /* as at the last commit */
	/* After a commit, these two are what the plan is to be filled from and set up with. */
	struct picture shadow;
	struct scroll scroll;
	bool shadow_is_true;	      /* clear it when the controller's memory is in doubt */
	int wasted, wasted_with_plan; /* by keeping the scroll area: see scroll_area.h */
	int short_area_frames; /* for so many scrolls the area may not grow: see sync_choice.h */
};

/* The caller sets planner.costs, the two permissions and the limits of a round. */
struct damage *damage_create(int width, int height, struct error *error);
void damage_destroy(struct damage *damage);

/* Fills damage->plan and changes nothing that lasts, so a plan may be dropped for a newer one. */
void damage_plan(struct damage *damage, const struct picture *picture, struct address address);
/* One way there, with the scroll commands in its cost. */
void damage_plan_for(struct damage *damage, const struct comparer *comparer,
		     struct comparison *comparison, struct address address, struct plan *plan);
bool damage_plan_is_partial(const struct damage *damage);
/* Takes the plan as sent. After a partial one, the picture stays dirty. */
void damage_commit(struct damage *damage, struct picture *picture);

#endif
