/* What the planner is told that commands cost, from the times that the bus has learnt. */
#ifndef PANELD_OUTPUT_DBI_PRICES_H
#define PANELD_OUTPUT_DBI_PRICES_H

#include "output/bus/bus.h"
#include "output/damage/plan.h"

struct prices {
	double pixel_ns;
	struct costs bus_time; /* alone */
	struct costs weighed;  /* with a price on the processor's time too */
};

struct prices prices_of(const struct bus *bus, const struct command_set *commands, bool is_fluid);
/* Between a time and the units of a cost. */
int prices_cost_of(const struct prices *prices, double time_ns);
/* The bus time of a plan that was made with these costs, which are one of the two. */
uint64_t prices_plan_ns(const struct prices *prices, const struct costs *costs,
			const struct plan *plan, struct address address, int panel_width);

#endif
