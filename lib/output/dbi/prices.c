#include "output/dbi/prices.h"

#include <limits.h>
#include <math.h>

/*
 * Near the least bus time, many more windows gain very little. So the processor's time is spent
 * only where it saves this many times as much lag. Fluid motion is a choice of a fresher picture
 * over an idle processor, and halves that.
 */
#define PROCESSOR_WEIGHT 2.6

int prices_cost_of(const struct prices *prices, double time_ns)
{
	return (int)fmin(time_ns * PIXEL_COST / prices->pixel_ns, INT_MAX / 2);
}

/* No command is priced above a large picture, which keeps every sum within an int. */
static int capped_cost(const struct prices *prices, double time_ns)
{
	return min_int(prices_cost_of(prices, time_ns), 16384 * PIXEL_COST);
}

static struct costs costs_at(const struct prices *prices, const struct bus_timing *timing,
			     const struct command_set *commands, double processor_weight)
{
	double command_ns = timing->opcode_ns + timing->data_start_ns;
	double weighed_ns = command_ns + processor_weight * 2 * timing->call_processor_ns;
	struct costs costs = {
		.address = capped_cost(prices, weighed_ns + 2 * commands->address_bytes *
								    timing->parameter_ns),
		.write = capped_cost(prices, weighed_ns),
		/* A frame has only one or two of these. */
		.scroll = capped_cost(prices, command_ns + 2 * timing->parameter_ns),
		.scroll_area = capped_cost(prices, command_ns + 6 * timing->parameter_ns) +
			       capped_cost(prices, timing->opcode_ns),
		.format = capped_cost(prices, command_ns + timing->parameter_ns),
		.pixel_ns = (int)prices->pixel_ns,
	};

	/* Then no window gains by sharing the address of the one before. */
	if (commands->whole_windows) {
		costs.write += 2 * costs.address;
		costs.address = 0;
	}
	return costs;
}

struct prices prices_of(const struct bus *bus, const struct command_set *commands, bool is_fluid)
{
	struct bus_timing timing = bus->ops->timing(bus);
	struct prices prices = { .pixel_ns =
					 timing.pixel_byte_ns * (bus->pixel_bits == 16 ? 2 : 3) };

	prices.bus_time = costs_at(&prices, &timing, commands, 0);
	prices.weighed =
		costs_at(&prices, &timing, commands, PROCESSOR_WEIGHT / (is_fluid ? 2 : 1));
	return prices;
}

uint64_t prices_plan_ns(const struct prices *prices, const struct costs *costs,
			const struct plan *plan, struct address address, int panel_width)
{
	int cost = plan->cost;

	for (int i = 0; i < plan->count; i++)
		cost -= address_move(&address, plan->windows[i].area, panel_width) *
				(costs->address - prices->bus_time.address) +
			costs->write - prices->bus_time.write;
	return (uint64_t)(cost * prices->pixel_ns / PIXEL_COST);
}
