/*
 * Times a plan so that one refresh of the panel shows all of it. Each row must be written after one
 * refresh has read it and before the next does, and a scroll sent between their starts. So each
 * window has a span in which it may start, and a plan fits if it can keep to all of them.
 *
 * Times count from the start of the first of the two refreshes.
 */
#ifndef PANELD_OUTPUT_DAMAGE_SYNC_FIT_H
#define PANELD_OUTPUT_DAMAGE_SYNC_FIT_H

#include "output/damage/plan.h"
#include "output/damage/scroll.h"

struct scanline_model {
	int period_ns, line_ns;
	int first_row_ns; /* when the panel's top row is read */
	int doubt_ns;	  /* by so much any row may be read later */
	double cost_ns;	  /* what a unit of cost really takes */
};

/* What a plan starts from and leads to. */
struct sync_problem {
	const struct scanline_model *model;
	const struct costs *costs;
	struct address address;
	struct scroll before, after;
	int scroll_cost; /* 0 where the registers stay */
	int panel_width;
};

struct timetable {
	int scroll_not_before_ns;
	int latest_start_ns, earliest_end_ns;
};

/* On success it has set the plan's cost, and each window's not_before_ns. */
bool sync_fit(struct plan *plan, const struct sync_problem *problem, struct timetable *timetable);
/* Whether a plan of that cost could fit, in the best order. */
bool sync_may_fit(const struct scanline_model *model, int cost);

/*
 * Cuts the windows where the panel is cut into strips of so many rows, and puts them in the order
 * of the scan. False when that makes too many.
 */
bool sync_order(struct plan *ordered, const struct plan *plan, struct scroll scroll,
		int strip_rows);

#endif
