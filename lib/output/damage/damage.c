#include "output/damage/damage.h"

#include <stdlib.h>
#include <string.h>

#include "output/damage/scroll_area.h"
#include "output/damage/three_bit.h"

/* Damage that costs less than so many windows is not searched for a scroll. */
enum { SCROLL_WORTH_WINDOWS = 4 };

struct damage *damage_create(int width, int height, struct error *error)
{
	struct damage *damage = pixels_allocate(sizeof(*damage), error);

	if (!damage)
		return NULL;
	if (!picture_init(&damage->shadow, width, height, 24, error)) {
		free(damage);
		return NULL;
	}
	damage->planner.kernels = best_kernels();
	damage->planner.width = width;
	damage->planner.height = height;
	damage->scroll.height = height;
	return damage;
}

void damage_destroy(struct damage *damage)
{
	if (damage)
		picture_finish(&damage->shadow);
	free(damage);
}

static void plan_everything(struct damage *damage)
{
	const struct costs *costs = &damage->planner.costs;
	int width = damage->shadow.width, height = damage->shadow.height;

	damage->chosen = NULL;
	damage->plan.count = 1;
	damage->plan.windows[0] =
		(struct window){ .area = { 0, 0, width, height }, .pixel_count = width * height };
	damage->plan.cost = 2 * costs->address + costs->write + width * height * PIXEL_COST;
}

void damage_plan_for(struct damage *damage, const struct comparer *comparer,
		     struct comparison *comparison, struct address address, struct plan *plan)
{
	comparison_sharpen(comparer, comparison);
	planner_plan(&damage->planner, &comparison->changed, address, plan);
	plan->cost += scroll_change_cost(comparer, comparison->scroll);
}

/* The most promising way to scroll, which may be `still`. *allowance is what it may cost extra. */
static struct comparison *propose_scroll(struct damage *damage, const struct comparer *comparer,
					 int *allowance)
{
	const struct costs *costs = comparer->costs;
	struct comparison *best = &damage->still;

	if (!damage->may_scroll ||
	    best->estimate < SCROLL_WORTH_WINDOWS * (2 * costs->address + costs->write))
		return best;

	int shift =
		scroll_detect(comparer->picture, &damage->shadow, damage->scroll, &best->changed);

	if (!shift || !shift_is_promising(comparer, shift, best))
		return best;
	damage->shift = shift;
	compare(comparer, scroll_moved(damage->scroll, shift), &damage->moved);
	if (damage->moved.estimate < best->estimate)
		best = &damage->moved;

	struct ideal_area ideal = find_ideal_area(comparer, shift, &damage->still, &damage->moved);
	int waste = best->estimate - ideal.estimate;

	if (damage->short_area_frames && ideal.scroll.height > damage->scroll.height)
		waste = 0;
	/* A small gain may be this frame's luck, and is no reason to give up an area. */
	if (scroll_same_area(ideal.scroll, damage->scroll) || waste <= best->estimate / 8) {
		damage->wasted_with_plan = damage->wasted / 2;
		return best;
	}
	compare(comparer, ideal.scroll, &damage->new_area);
	if (damage->new_area.estimate >= best->estimate + damage->wasted) {
		damage->wasted_with_plan = damage->wasted + waste;
		return best;
	}
	*allowance = damage->wasted;
	return &damage->new_area;
}

static void plan_changes(struct damage *damage, const struct picture *picture,
			 struct address address)
{
	struct comparer comparer = { damage->planner.kernels, picture, &damage->shadow,
				     damage->scroll, &damage->planner.costs };
	int allowance = 0;

	compare(&comparer, damage->scroll, &damage->still);
	damage->chosen = propose_scroll(damage, &comparer, &allowance);
	damage->round = round_choose(&comparer, damage->chosen, damage->round_limits,
				     damage->sent_round.next_sweep_row);
	damage_plan_for(damage, &comparer, damage->chosen, address, &damage->plan);
	if (damage->chosen == &damage->still || damage->chosen->is_partial ||
	    comparison_costs_at_least(&comparer, &damage->still, damage->plan.cost - allowance))
		return;
	/* The estimates may have misled: a scroll has to beat the real plan without one. */
	damage_plan_for(damage, &comparer, &damage->still, address, &damage->rival);
	if (damage->rival.cost < damage->plan.cost - allowance &&
	    plan_keep_cheaper(&damage->plan, &damage->rival))
		damage->chosen = &damage->still;
}

static struct scroll planned_scroll(const struct damage *damage)
{
	return damage->chosen ? damage->chosen->scroll : damage->scroll;
}

void damage_plan(struct damage *damage, const struct picture *picture, struct address address)
{
	damage->wasted_with_plan = damage->wasted;
	damage->shift = 0;
	if (damage->shadow_is_true && damage->shadow.layout == picture->layout)
		plan_changes(damage, picture, address);
	else
		plan_everything(damage);
	if (damage->may_use_three_bit) {
		three_bit_split(&damage->rival, &damage->plan, picture, planned_scroll(damage),
				&damage->planner.costs, address);
		plan_keep_cheaper(&damage->plan, &damage->rival);
	}
}

bool damage_plan_is_partial(const struct damage *damage)
{
	return damage->chosen && damage->chosen->is_partial;
}

static void copy_to_shadow(struct damage *damage, const struct picture *picture, int row,
			   int memory_row, struct span columns)
{
	memcpy(picture_at(&damage->shadow, columns.start, memory_row),
	       picture_at(picture, columns.start, row),
	       (size_t)((columns.end - columns.start) * picture_pixel_bytes(picture)));
}

static void commit_everything(struct damage *damage, struct picture *picture)
{
	struct span columns = damage->chosen == &damage->still ? picture->dirty_columns
							       : (struct span){ 0, picture->width };

	if (damage->shadow.layout != picture->layout)
		picture_set_layout(&damage->shadow, picture->layout);
	for (int row = 0; row < picture->height; row++)
		if (!damage->chosen || damage->chosen->row_estimates[row])
			copy_to_shadow(damage, picture, row, scroll_memory_row(damage->scroll, row),
				       columns);
	picture_mark_clean(picture);
	damage->sent_round.waiting_pixels = 0;
}

/* The shadow gets just the pixels that the panel will. */
static void commit_round(struct damage *damage, struct picture *picture)
{
	struct scroll unscroll = scroll_undone(damage->scroll);

	for (int i = 0; i < damage->plan.count; i++) {
		struct rect area = damage->plan.windows[i].area;

		for (int left = damage->plan.windows[i].pixel_count; left > 0;
		     left -= area.width, area.y++)
			copy_to_shadow(damage, picture, scroll_memory_row(unscroll, area.y), area.y,
				       (struct span){ area.x, area.x + min_int(area.width, left) });
	}
	/* After a scroll, a row that nobody drew in may differ too. */
	if (damage->chosen != &damage->still)
		picture_mark_dirty(picture, (struct rect){ 0, 0, picture->width, picture->height });
	damage->sent_round = damage->round;
}

void damage_commit(struct damage *damage, struct picture *picture)
{
	damage->wasted = damage->chosen == &damage->new_area ? 0 : damage->wasted_with_plan;
	damage->scroll = planned_scroll(damage);
	damage->short_area_frames -= damage->short_area_frames && damage->shift;
	if (damage_plan_is_partial(damage))
		commit_round(damage, picture);
	else
		commit_everything(damage, picture);
	damage->shadow_is_true = true;
}
