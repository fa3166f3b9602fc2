/*
 * Counts torn refreshes: those that change the panel to a picture that is none of the whole frames
 * named to it. Pictures are as sim_screen() gives them, and are compared as RGB565.
 */
#ifndef PANELD_SIM_PANEL_TEAR_JUDGE_H
#define PANELD_SIM_PANEL_TEAR_JUDGE_H

#include "base/error.h"
#include "base/util.h"

struct sim_verdict {
	int refreshes, changing, torn;
	/* The mean, from a frame's time to the end of the first refresh with it or a later one. */
	uint64_t lag_ns;
};

struct sim_judge;

struct sim_judge *sim_judge_create(int width, int height, struct error *error);
void sim_judge_destroy(struct sim_judge *judge);

/* Names a whole frame and when it was drawn. Frames come in order, but may be named afterwards. */
void sim_judge_name_frame(struct sim_judge *judge, const uint32_t *pixels, uint64_t at_ns);
/* False when memory ran out on the way. */
bool sim_judge_verdict(const struct sim_judge *judge, struct sim_verdict *verdict);

/* For the scan: the panel as its rows were last read, and the end of a refresh. */
uint32_t *sim_judge_screen(struct sim_judge *judge);
void sim_judge_end_refresh(struct sim_judge *judge, uint64_t at_ns);
/* Takes what is in sim_judge_screen() as the start, from which only a change counts. */
void sim_judge_begin(struct sim_judge *judge);

#endif
