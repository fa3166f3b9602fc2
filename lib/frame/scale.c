#include "frame/scale.h"

#include <stdlib.h>

#include "pixel/kernels.h"

static struct span covering(struct span span, int numerator, int denominator)
{
	return (struct span){ span.start * numerator / denominator,
			      divide_up(span.end * numerator, denominator) };
}

struct span scale_inputs_of(const struct scale_axis *axis, struct span outputs)
{
	return covering(outputs, axis->from_count, axis->to_count);
}

struct span scale_outputs_of(const struct scale_axis *axis, struct span inputs)
{
	return covering(inputs, axis->to_count, axis->from_count);
}

/* The share of an output that lies before an input. Rounding these makes the weights add up. */
static int share_before(const struct scale_axis *axis, int output, int input)
{
	int covered =
		clamp_int(input * axis->to_count - output * axis->from_count, 0, axis->from_count);

	return (covered * BLEND_ONE + axis->from_count / 2) / axis->from_count;
}

bool scale_axis_init(struct scale_axis *axis, enum scale_direction direction, int from_count,
		     int to_count, struct error *error)
{
	int repeats = direction == SCALE_COLUMNS ? 4 : 1;

	*axis = (struct scale_axis){ .from_count = from_count, .to_count = to_count };
	for (int i = 0; i < to_count; i++) {
		struct span inputs = scale_inputs_of(axis, (struct span){ i, i + 1 });

		axis->taps = max_int(axis->taps, inputs.end - inputs.start);
	}
	if (direction == SCALE_COLUMNS)
		axis->taps =
			divide_up(axis->taps, BLEND_COLUMNS_TAP_GROUP) * BLEND_COLUMNS_TAP_GROUP;
	axis->weights_per_output = axis->taps * repeats;
	axis->firsts = allocate((size_t)to_count, sizeof(int), error);
	axis->weights = pixels_allocate(
		(size_t)(to_count * axis->weights_per_output) * sizeof(uint16_t), error);
	if (!axis->firsts || !axis->weights) {
		scale_axis_finish(axis);
		return false;
	}
	for (int i = 0; i < to_count; i++) {
		axis->firsts[i] = scale_inputs_of(axis, (struct span){ i, i + 1 }).start;
		for (int k = 0; k < axis->weights_per_output; k++) {
			int input = axis->firsts[i] + k / repeats;

			axis->weights[i * axis->weights_per_output + k] =
				(uint16_t)(share_before(axis, i, input + 1) -
					   share_before(axis, i, input));
		}
	}
	return true;
}

void scale_axis_finish(struct scale_axis *axis)
{
	free(axis->firsts);
	free(axis->weights);
	*axis = (struct scale_axis){ 0 };
}
