/*
 * The cost of covering the set cells of a band with windows, when a gap of up to `reach` cells
 * is cheaper to paint than to skip. Each run of cells is lengthened by the reach, which closes
 * just those gaps; the cost is then cell_cost a cell and run_cost a run.
 *
 * It is inline so that each set of kernels compiles it with its own bit-counting instructions.
 */
#ifndef PANELD_PIXEL_BAND_COST_H
#define PANELD_PIXEL_BAND_COST_H

#include "base/util.h"

static inline __attribute__((always_inline)) void
band_costs_inline(uint32_t *costs, const uint64_t *bands, int count, int reach, uint32_t cell_cost,
		  uint32_t run_cost)
{
	for (int i = 0; i < count; i++) {
		uint64_t cells = bands[i];

		if (!cells) {
			costs[i] = 0;
			continue;
		}

		int past_the_end = max_int(reach - __builtin_clzll(cells), 0);

		for (int done = 0; done < reach; done += done + 1)
			cells |= cells << min_int(done + 1, reach - done);
		costs[i] = (uint32_t)(__builtin_popcountll(cells) + past_the_end) * cell_cost +
			   (uint32_t)__builtin_popcountll(cells & ~(cells << 1)) * run_cost;
	}
}

#endif
