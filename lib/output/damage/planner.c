#include "output/damage/planner.h"

#include <limits.h>

/* How many of the latest windows a new one is tried against for merging. */
enum { MERGE_NEIGHBOURS = 12 };
/* Both directions are worked out when their estimates differ by less than one part in this. */
enum { ESTIMATE_DOUBT = 10 };
/* About what planning takes: once, and for each row or column with damage. */
enum { PLANNING_INSTRUCTIONS = 8000, LINE_INSTRUCTIONS = 400 };

/* Until the plan is turned back, a window's y and height count lines, whatever their direction. */
static struct rect box_of(struct span length, struct span lines)
{
	return (struct rect){ length.start, lines.start, length.end - length.start,
			      lines.end - lines.start };
}

static int area_cost(struct rect area)
{
	return area.width * area.height * PIXEL_COST;
}

static struct span tight_lines(const struct bitmap *bitmap, struct span length, struct span lines)
{
	while (line_find(&bitmap->lines[lines.start], length.start, length.end, true) == length.end)
		lines.start++;
	while (line_find(&bitmap->lines[lines.end - 1], length.start, length.end, true) ==
	       length.end)
		lines.end--;
	return lines;
}

/* The next run of damage from `at`, taking in each gap of at most gap_max. */
static struct span next_run(const struct bit_line *line, int at, int end, int gap_max)
{
	struct span run = { line_find(line, at, end, true), 0 };

	run.end = run.start;
	for (int next = run.start; next < end && next - run.end <= gap_max;) {
		run.end = line_find(line, next, end, false);
		next = line_find(line, run.end, end, true);
	}
	return run;
}

/* Adds a tight box for each run of the band. Returns false when the plan is full. */
static bool cut_band(struct plan *plan, const struct direction *direction, struct span band,
		     const struct costs *costs)
{
	struct bit_line merged = bitmap_merge(direction->along, band);
	int gap_max = (costs->address + costs->write) / ((band.end - band.start) * PIXEL_COST);

	for (int at = direction->length.start;;) {
		struct span run = next_run(&merged, at, direction->length.end, gap_max);

		if (span_is_empty(run))
			return true;
		if (plan->count == PLAN_WINDOWS_MAX)
			return false;
		plan->windows[plan->count++].area =
			box_of(run, tight_lines(direction->along, run, band));
		at = run.end;
	}
}

static struct rect enclose(struct rect a, struct rect b)
{
	int x = min_int(a.x, b.x), y = min_int(a.y, b.y);

	return (struct rect){ x, y, max_int(a.x + a.width, b.x + b.width) - x,
			      max_int(a.y + a.height, b.y + b.height) - y };
}

/* Joins neighbours wherever one window is cheaper than two. */
static void merge_windows(struct plan *plan, const struct costs *costs)
{
	int kept = 0;

	for (int i = 0; i < plan->count; i++) {
		struct rect area = plan->windows[i].area;
		int best = -1, least_waste = costs->address + costs->write;

		for (int other = max_int(kept - MERGE_NEIGHBOURS, 0); other < kept; other++) {
			struct rect before = plan->windows[other].area;
			int waste = area_cost(enclose(area, before)) - area_cost(area) -
				    area_cost(before);

			if (waste < least_waste) {
				least_waste = waste;
				best = other;
			}
		}
		if (best < 0)
			plan->windows[kept++].area = area;
		else
			plan->windows[best].area = enclose(area, plan->windows[best].area);
	}
	plan->count = kept;
}

/* Grows a window to the address that is set, where the extra pixels cost less than a command. */
static struct rect snap(struct rect area, const struct address *address, const struct costs *costs)
{
	struct rect wider = { address->columns.start, area.y,
			      (area.height == 1 ? area.x + area.width : address->columns.end) -
				      address->columns.start,
			      area.height };

	if (wider.x <= area.x && address->columns.end >= area.x + area.width &&
	    area_cost(wider) - area_cost(area) < costs->address)
		area = wider;

	int above = area.y - address->first_row;
	struct rect taller = { area.x, address->first_row, area.width, area.height + above };

	if (address->first_row >= 0 && above > 0 &&
	    area_cost(taller) - area_cost(area) < costs->address &&
	    address_has_columns(address, taller) == address_has_columns(address, area))
		area = taller;
	return area;
}

static void finish_plan(const struct planner *planner, const struct bitmap *rows,
			struct address address, struct plan *plan)
{
	const struct costs *costs = &planner->costs;

	plan->cost = 0;
	for (struct window *window = plan->windows; window < plan->windows + plan->count;
	     window++) {
		struct rect area = snap(window->area, &address, costs);
		int last_row_end = line_find_end(&rows->lines[area.y + area.height - 1], area.x,
						 area.x + area.width);

		window->area = area;
		window->three_bit = false;
		window->pixel_count = (area.height - 1) * area.width + last_row_end - area.x;
		plan->cost += address_move(&address, area, planner->width) * costs->address +
			      costs->write + window->pixel_count * PIXEL_COST;
	}
}

/* Fills the plan from bands that are chosen already. */
static void cut_bands(struct planner *planner, const struct direction *direction,
		      struct bands *bands, struct plan *plan)
{
	/* More windows than a plan holds are made fewer by pricing them higher. */
	for (struct costs costs = planner->costs;;) {
		bool fits = true;

		plan->count = 0;
		for (int i = 0; fits && i < bands->count; i++)
			fits = cut_band(plan, direction, bands->spans[i], &costs);
		if (fits)
			break;
		costs.write += costs.write + 8 * PIXEL_COST;
		bands_choose(bands, direction, &costs);
	}
	merge_windows(plan, &planner->costs);
	for (int i = 0; !direction->lines_are_rows && i < plan->count; i++) {
		struct rect box = plan->windows[i].area;

		plan->windows[i].area = (struct rect){ box.y, box.x, box.height, box.width };
	}
}

/* Whether the pixels that one box paints for nothing take longer than planning to spare them. */
static bool planning_may_pay(const struct planner *planner, const struct bitmap *rows,
			     struct rect box)
{
	const struct costs *costs = &planner->costs;
	double instruction_pixels =
		costs->pixel_ns ? planner->kernels->instruction_ns / costs->pixel_ns : 0;
	int fixed = (int)(PLANNING_INSTRUCTIONS * instruction_pixels) +
		    (costs->address + costs->write) / PIXEL_COST;
	int lines = box.width + box.height, needless = 0;
	int most = fixed + (int)(lines * LINE_INSTRUCTIONS * instruction_pixels);

	for (int y = box.y; y < box.y + box.height && needless <= most; y++)
		needless += box.width -
			    line_count(&rows->lines[y], (struct span){ box.x, box.x + box.width });
	/* A changed pixel lies in one row and one column, and clear lines cost next to nothing. */
	lines = min_int(lines, 2 * (box.width * box.height - needless));
	return needless > fixed + (int)(lines * LINE_INSTRUCTIONS * instruction_pixels);
}

void planner_plan(struct planner *planner, const struct bitmap *rows, struct address address,
		  struct plan *plan)
{
	struct rect bounds = bitmap_bounds(rows, planner->height);
	struct span xs = { bounds.x, bounds.x + bounds.width };
	struct span ys = { bounds.y, bounds.y + bounds.height };
	const struct direction directions[] = { { rows, &planner->columns, ys, xs, true },
						{ &planner->columns, rows, xs, ys, false } };
	int estimates[2];

	plan->count = bounds.height > 0;
	plan->windows[0].area = bounds;
	finish_plan(planner, rows, address, plan);
	if (!planning_may_pay(planner, rows, bounds))
		return;
	bitmap_transpose(&planner->columns, rows, bounds);
	for (int i = 0; i < 2; i++)
		estimates[i] =
			i && planner->rows_only
				? INT_MAX / 2
				: bands_choose(&planner->bands[i], &directions[i], &planner->costs);
	for (int i = 0; i < 2; i++) {
		if (estimates[i] > estimates[!i] + estimates[!i] / ESTIMATE_DOUBT)
			continue;
		cut_bands(planner, &directions[i], &planner->bands[i], &planner->rival);
		finish_plan(planner, rows, address, &planner->rival);
		plan_keep_cheaper(plan, &planner->rival);
	}
}
