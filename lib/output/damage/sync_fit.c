#include "output/damage/sync_fit.h"

#include <limits.h>

/* For the doubt about where the scan is, and for waking late from a wait. */
enum { MARGIN_NS = 200000, WAKING_NS = 100000 };
/* How much quicker or slower than its price a transfer may be. */
#define QUICK 0.95
#define SLOW 1.03

/* From a row of memory to the row of the panel that shows it. */
static struct scroll inverse(struct scroll scroll)
{
	return scroll_moved(scroll, -2 * scroll.offset);
}

struct slot {
	int earliest_ns, latest_ns; /* of its start */
	int length_ns;
};

static struct slot slot_of(const struct window *window, const struct sync_problem *problem,
			   int head_cost)
{
	const struct scanline_model *model = problem->model;
	struct scroll before = inverse(problem->before), after = inverse(problem->after);
	double row_ns =
		window->area.width * PIXEL_COST * model->cost_ns / (window->three_bit ? 6 : 1);
	double head_ns = head_cost * model->cost_ns;
	int quick_ns = (int)(head_ns * QUICK), quick_row_ns = (int)(row_ns * QUICK);
	int slow_ns = (int)(head_ns * SLOW), slow_row_ns = (int)(row_ns * SLOW);
	struct slot slot = { INT_MIN, INT_MAX, 0 };

	for (int row = window->area.y; row < window->area.y + window->area.height; row++) {
		slow_ns += slow_row_ns;
		slot.earliest_ns =
			max_int(slot.earliest_ns,
				(scroll_memory_row(before, row) + 1) * model->line_ns - quick_ns);
		slot.latest_ns = min_int(slot.latest_ns,
					 scroll_memory_row(after, row) * model->line_ns - slow_ns);
		quick_ns += quick_row_ns;
	}
	slot.earliest_ns += model->first_row_ns + model->doubt_ns + MARGIN_NS;
	slot.latest_ns += model->first_row_ns + model->period_ns - MARGIN_NS;
	slot.length_ns = slow_ns;
	return slot;
}

/* The slots so far. */
struct sequence {
	int length_ns; /* with no waits */
	int latest_start_ns, earliest_end_ns;
};

static bool append(struct sequence *sequence, struct slot slot)
{
	int start_ns = max_int(sequence->earliest_end_ns, slot.earliest_ns + WAKING_NS);

	sequence->latest_start_ns =
		min_int(sequence->latest_start_ns, slot.latest_ns - sequence->length_ns);
	sequence->length_ns += slot.length_ns;
	sequence->earliest_end_ns = start_ns + slot.length_ns;
	return start_ns <= slot.latest_ns;
}

bool sync_may_fit(const struct scanline_model *model, int cost)
{
	return cost * model->cost_ns < 2.0 * model->period_ns;
}

bool sync_fit(struct plan *plan, const struct sync_problem *problem, struct timetable *timetable)
{
	const struct scanline_model *model = problem->model;
	const struct costs *costs = problem->costs;
	struct sequence sequence = { 0, INT_MAX, INT_MIN };
	struct address address = problem->address;
	int cost = problem->scroll_cost, scroll_ns = (int)(cost * model->cost_ns * SLOW);
	int scroll_from_ns = MARGIN_NS + model->doubt_ns;
	bool three_bit = false;

	if (!sync_may_fit(model, plan->cost) ||
	    (cost && !append(&sequence,
			     (struct slot){ scroll_from_ns,
					    model->period_ns - MARGIN_NS - scroll_ns, scroll_ns })))
		return false;
	for (struct window *window = plan->windows; window < plan->windows + plan->count;
	     window++) {
		int head_cost = address_move(&address, window->area, problem->panel_width) *
					costs->address +
				costs->write + (window->three_bit != three_bit) * costs->format;
		struct slot slot = slot_of(window, problem, head_cost);

		if (!append(&sequence, slot))
			return false;
		window->not_before_ns = slot.earliest_ns;
		three_bit = window->three_bit;
		cost += head_cost + window->pixel_count * PIXEL_COST / (three_bit ? 6 : 1);
	}
	plan->cost = cost;
	*timetable = (struct timetable){ scroll_from_ns, sequence.latest_start_ns,
					 sequence.earliest_end_ns };
	return true;
}

/* Each is put after those that start no lower, so a band's windows stay side by side. */
static bool insert(struct plan *plan, struct window window)
{
	int at = plan->count;

	if (at == PLAN_WINDOWS_MAX)
		return false;
	for (; at > 0 && plan->windows[at - 1].not_before_ns > window.not_before_ns; at--)
		plan->windows[at] = plan->windows[at - 1];
	plan->windows[at] = window;
	plan->count++;
	return true;
}

bool sync_order(struct plan *ordered, const struct plan *plan, struct scroll scroll, int strip_rows)
{
	struct scroll to_panel = inverse(scroll);

	ordered->count = 0;
	ordered->cost = plan->cost;
	for (const struct window *window = plan->windows; window < plan->windows + plan->count;
	     window++) {
		struct rect area = window->area;

		for (int done = 0, rows; done < area.height; done += rows) {
			int top = scroll_memory_row(to_panel, area.y + done);

			for (rows = 1;
			     done + rows < area.height && (top + rows) % strip_rows &&
			     scroll_memory_row(to_panel, area.y + done + rows) == top + rows;)
				rows++;

			/* Until it is timed, not_before_ns holds the row to sort by. */
			struct window piece = { { area.x, area.y + done, area.width, rows },
						min_int(rows * area.width,
							window->pixel_count - done * area.width),
						window->three_bit,
						top };

			if (piece.pixel_count > 0 && !insert(ordered, piece))
				return false;
		}
	}
	return true;
}
