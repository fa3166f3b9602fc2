/* Scaling by area: each output pixel is the mean of the input that it covers. */
#ifndef PANELD_FRAME_SCALE_H
#define PANELD_FRAME_SCALE_H

#include "base/error.h"
#include "base/rect.h"

enum scale_direction { SCALE_ROWS, SCALE_COLUMNS };

/* The weights along one axis, laid out for the kernel that blends in that direction. */
struct scale_axis {
	int from_count, to_count;
	int taps; /* for each output; the unused ones weigh 0 */
	int weights_per_output;
	int *firsts; /* each output's first input */
	uint16_t *weights;
};

bool scale_axis_init(struct scale_axis *axis, enum scale_direction direction, int from_count,
		     int to_count, struct error *error);
void scale_axis_finish(struct scale_axis *axis);

/* The inputs that these outputs cover, and the outputs that cover these inputs. */
struct span scale_inputs_of(const struct scale_axis *axis, struct span outputs);
struct span scale_outputs_of(const struct scale_axis *axis, struct span inputs);

#endif
