#include "output/damage/sync_choice.h"

#include <limits.h>

#include "output/damage/scroll_area.h"

/* The commands and the margins of a scroll. */
enum { SCROLL_OVERHEAD_NS = 1100000 };
enum { SHORT_AREA_STEP_ROWS = 16, SHORT_AREA_FRAMES = 256 };

struct choice {
	struct damage *damage;
	struct comparer comparer;
	struct sync_problem problem;
	struct timetable *timetable;
};

static void adopt(struct damage *damage, const struct plan *plan, struct comparison *way)
{
	damage->chosen = way;
	if (plan == &damage->plan)
		return;
	damage->plan.cost = INT_MAX;
	plan_keep_cheaper(&damage->plan, plan);
}

/* As it is, in the order of the scan, and cut into strips. The first that fits is adopted. */
static bool fit_in_some_order(struct choice *choice, struct plan *plan, struct comparison *way)
{
	static const int strips_rows[] = { MEMORY_SIDE_MAX, 64, 32 };
	struct sync_problem *problem = &choice->problem;
	struct plan *ordered = &choice->damage->planner.rival;

	problem->after = way ? way->scroll : problem->before;
	problem->scroll_cost = scroll_change_cost(&choice->comparer, problem->after);
	if (!sync_may_fit(problem->model, plan->cost))
		return false;
	if (sync_fit(plan, problem, choice->timetable)) {
		adopt(choice->damage, plan, way);
		return true;
	}
	for (size_t i = 0; i < ARRAY_LENGTH(strips_rows); i++)
		if (sync_order(ordered, plan, problem->after, strips_rows[i]) &&
		    sync_fit(ordered, problem, choice->timetable)) {
			adopt(choice->damage, ordered, way);
			return true;
		}
	return false;
}

/* The plan is left in damage->rival. */
static bool fit_by_rows(struct choice *choice, struct comparison *way)
{
	struct damage *damage = choice->damage;

	damage->planner.rows_only = true;
	damage_plan_for(damage, &choice->comparer, way, choice->problem.address, &damage->rival);
	damage->planner.rows_only = false;
	return fit_in_some_order(choice, &damage->rival, way);
}

/* The highest area in which this scroll fits, or 0 if the scroll is not what stands in the way. */
static int fitting_area_rows(const struct choice *choice)
{
	const struct damage *damage = choice->damage;
	const struct scanline_model *model = choice->problem.model;
	double row_ns = damage->shadow.width * PIXEL_COST * model->cost_ns;
	int new_rows = -damage->shift;
	double new_rows_ns = new_rows * row_ns + SCROLL_OVERHEAD_NS + model->doubt_ns;
	int left_out = max_int((int)(new_rows_ns / model->line_ns) - 2 * new_rows, 1);

	left_out = divide_up(left_out, SHORT_AREA_STEP_ROWS) * SHORT_AREA_STEP_ROWS;

	double frame_ns = new_rows_ns + left_out * row_ns;
	int rows = damage->shadow.height - left_out;

	if (new_rows <= 0 || damage->chosen == &damage->still || frame_ns > model->period_ns ||
	    damage->plan.cost * model->cost_ns > frame_ns)
		return 0;
	return rows > 2 * new_rows && rows < damage->chosen->scroll.height ? rows : 0;
}

static bool shorten_area(struct choice *choice, int rows)
{
	struct damage *damage = choice->damage;
	struct scroll area = { damage->chosen->scroll.top, rows, 0 };

	area.offset = best_offset(damage->scroll, area, damage->shift);
	compare(&choice->comparer, area, &damage->new_area);
	damage->short_area_frames = SHORT_AREA_FRAMES;
	if (fit_by_rows(choice, &damage->new_area))
		return true;
	adopt(damage, &damage->rival, &damage->new_area);
	return false;
}

bool sync_choose_plan(struct damage *damage, const struct picture *picture, struct address address,
		      const struct scanline_model *model, struct timetable *timetable)
{
	const struct costs *costs = &damage->planner.costs;
	struct choice choice = {
		damage,
		{ damage->planner.kernels, picture, &damage->shadow, damage->scroll, costs },
		{ model, costs, address, .before = damage->scroll, .panel_width = picture->width },
		timetable,
	};

	if (damage->short_area_frames && damage->shift < 0)
		damage->short_area_frames = SHORT_AREA_FRAMES;
	if (fit_in_some_order(&choice, &damage->plan, damage->chosen))
		return true;
	if (!damage->chosen || !sync_may_fit(model, damage->plan.cost))
		return false;
	if (fit_by_rows(&choice, damage->chosen))
		return true;

	int area_rows = fitting_area_rows(&choice);

	if (area_rows)
		return shorten_area(&choice, area_rows);
	return damage->chosen != &damage->still && fit_by_rows(&choice, &damage->still);
}
