/* What the counted program and its counter agree on. */
#ifndef PANELD_TOOLS_DEV_BENCH_COUNTED_STAGES_H
#define PANELD_TOOLS_DEV_BENCH_COUNTED_STAGES_H

#include "output/damage/round.h"

/* For each frame the program calls end_stage() after each of these, in this order. */
enum stage {
	STAGE_LOAD,
	STAGE_CAPTURE,
	STAGE_RENDER,
	STAGE_ERROR,
	STAGE_PLAN,
	STAGE_PACK,
	STAGE_STILL,
	STAGES
};

/* The program's input is this, and then the frames in the format. */
struct counted_job {
	char format[16];
	int width, height, frames, rotation, pixel_bits, chunk_bytes;
	struct costs costs;
	struct round_limits round_limits;
};

#endif
