/* A plan: the windows to write, in order, and what they cost. */
#ifndef PANELD_OUTPUT_DAMAGE_PLAN_H
#define PANELD_OUTPUT_DAMAGE_PLAN_H

#include <string.h>

#include "base/rect.h"

/* Costs are bus time, in units that make one pixel this much. */
enum { PIXEL_COST = 16, PLAN_WINDOWS_MAX = 2048 };

struct costs {
	int address;	 /* one CASET or PASET */
	int write;	 /* RAMWR and the start of its data */
	int scroll;	 /* VSCRSADD */
	int scroll_area; /* VSCRDEF, and the command that parts it from VSCRSADD */
	int format;	 /* COLMOD */
	int pixel_ns;	 /* puts a price on the planner's own time; 0 makes that free */
};

/*
 * What the controller's address registers hold. The last row is always the panel's last, so a
 * window's height costs nothing.
 */
struct address {
	struct span columns; /* empty when unknown */
	int first_row;	     /* -1 when unknown */
};

#define ADDRESS_UNKNOWN ((struct address){ .first_row = -1 })

struct window {
	struct rect area;
	int pixel_count; /* the write may stop inside the last row */
	bool three_bit;
	int not_before_ns; /* in a timed plan; see sync_fit.h */
};

struct plan {
	int cost;
	int count;
	struct window windows[PLAN_WINDOWS_MAX];
};

/* Returns whether the rival was cheaper, and so took the plan's place. */
static inline bool plan_keep_cheaper(struct plan *plan, const struct plan *rival)
{
	if (rival->cost >= plan->cost)
		return false;
	plan->cost = rival->cost;
	plan->count = rival->count;
	memcpy(plan->windows, rival->windows, (size_t)rival->count * sizeof(struct window));
	return true;
}

/* A single row does not wrap, so any end that lies far enough serves it. */
static inline bool address_has_columns(const struct address *address, struct rect area)
{
	int end = area.x + area.width;

	return address->columns.start == area.x &&
	       (address->columns.end == end || (area.height == 1 && address->columns.end > end));
}

/* Moves the address to the window, and returns how many commands that takes. */
static inline int address_move(struct address *address, struct rect area, int panel_width)
{
	bool new_columns = !address_has_columns(address, area),
	     new_row = address->first_row != area.y;

	if (new_columns)
		address->columns = (struct span){ area.x, area.height == 1 ? panel_width
									   : area.x + area.width };
	address->first_row = area.y;
	return new_columns + new_row;
}

#endif
