/* Keeps a shadow of the controller's memory, and plans the way from it to the picture. */
#ifndef PANELD_DAMAGE_DAMAGE_H
#define PANELD_DAMAGE_DAMAGE_H

#include "damage/planner.h"
#include "frame/picture.h"

struct damage {
	struct picture shadow; /* after a commit: what the plan's windows are to be filled from */
	bool shadow_is_true;   /* clear it when the controller's memory is in doubt */
	struct plan plan;
	struct planner planner;
	struct bitmap changed;
};

/* The caller sets planner.costs. */
struct damage *damage_create(int width, int height, struct error *error);
void damage_destroy(struct damage *damage);

/* Fills damage->plan and changes nothing else, so a plan may be dropped for a newer one. */
void damage_plan(struct damage *damage, const struct picture *picture, struct address address);
/* Takes the plan as sent. */
void damage_commit(struct damage *damage, struct picture *picture);

#endif
