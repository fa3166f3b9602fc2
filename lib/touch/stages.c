#include "touch/stages.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

/* All in counts. A touchscreen spans about 3700, so a pixel is 8 to 15. */
enum {
	/* Untouched, z1 is 0 and z2 full scale, give or take this noise. */
	UNTOUCHED_NOISE = 12,
	/* Three points of a steady pen, still or moving, are this near a straight line. */
	SETTLED_BEND = 80,
	/* A pen that is still unsteady after so many samples is taken as it is. */
	SETTLING_SAMPLES_MAX = 8,
	/* About 3 m/s on a 3.5-inch touchscreen. */
	FASTEST_PER_MS = 150,
	/* At this distance from the average, a point is followed in full. */
	MOVING_DISTANCE = 40,
	AVERAGED_SAMPLES = 10,
	DEAD_BAND = 5,
};

bool pressure_is_possible(const struct sample *sample)
{
	return sample->z1 > UNTOUCHED_NOISE && sample->z2 > sample->z1 &&
	       sample->z2 < ADC_FULL_SCALE - UNTOUCHED_NOISE;
}

static bool is_on_touchscreen(int value)
{
	return value > 0 && value < ADC_FULL_SCALE;
}

bool position_is_spoilt(const struct sample *sample)
{
	return sample->penirq != PENIRQ_HIGH && pressure_is_possible(sample) &&
	       !(is_on_touchscreen(sample->x) && is_on_touchscreen(sample->y));
}

int pressure_of(const struct sample *sample)
{
	if (sample->penirq == PENIRQ_KERNELS)
		return min_int(sample->z1, PRESSURE_MAX);
	/* Pressure lingers after the pen has gone; PENIRQ does not. */
	if (sample->penirq == PENIRQ_HIGH || !pressure_is_possible(sample) ||
	    !is_on_touchscreen(sample->x) || !is_on_touchscreen(sample->y))
		return 0;

	/* The datasheet's formula: the contact's resistance, in units of the X plate's. */
	double resistance = sample->x / 4096.0 * ((double)sample->z2 / sample->z1 - 1);

	return max_int((int)(PRESSURE_MAX / (1 + resistance)), 1);
}

static int bend(int newest, int middle, int oldest)
{
	return abs(newest - 2 * middle + oldest);
}

bool settling_pass(struct settling *settling, struct raw_point point)
{
	struct raw_point *recent = settling->recent;

	/* The very first sample is never trusted: the fourth is judged with the two before it. */
	if (!settling->settled && ++settling->seen >= 4)
		settling->settled =
			(settling->seen >= SETTLING_SAMPLES_MAX && !settling->is_doubted) ||
			(bend(point.x, recent[0].x, recent[1].x) <= SETTLED_BEND &&
			 bend(point.y, recent[0].y, recent[1].y) <= SETTLED_BEND);
	if (!settling->settled) {
		recent[1] = recent[0];
		recent[0] = point;
	}
	return settling->settled;
}

void outliers_start(struct outliers *outliers, const struct settling *settling, uint64_t at_ns)
{
	*outliers = (struct outliers){ { settling->recent[0], settling->recent[1] }, at_ns };
}

static int median(int a, int b, int c)
{
	return clamp_int(a, min_int(b, c), max_int(b, c));
}

bool outliers_pass(struct outliers *outliers, struct raw_point *point, uint64_t at_ns)
{
	struct raw_point *recent = outliers->recent, fresh = *point;
	double elapsed_ms = (double)(at_ns - outliers->newest_ns) / NS_PER_MS;

	if (hypot(fresh.x - recent[0].x, fresh.y - recent[0].y) > FASTEST_PER_MS * elapsed_ms)
		return false;
	*point = (struct raw_point){ median(fresh.x, recent[0].x, recent[1].x),
				     median(fresh.y, recent[0].y, recent[1].y) };
	*outliers = (struct outliers){ { fresh, recent[0] }, at_ns };
	return true;
}

struct raw_point smoothing_pass(struct smoothing *smoothing, struct raw_point point)
{
	double motion = hypot(point.x - smoothing->x, point.y - smoothing->y) / MOVING_DISTANCE;

	smoothing->seen = min_int(smoothing->seen + 1, AVERAGED_SAMPLES);

	double weight = fmin(fmax(1.0 / smoothing->seen, motion * motion), 1);

	smoothing->x += weight * (point.x - smoothing->x);
	smoothing->y += weight * (point.y - smoothing->y);
	if (smoothing->seen == 1 || fabs(smoothing->x - smoothing->reported.x) > DEAD_BAND)
		smoothing->reported.x = (int)lround(smoothing->x);
	if (smoothing->seen == 1 || fabs(smoothing->y - smoothing->reported.y) > DEAD_BAND)
		smoothing->reported.y = (int)lround(smoothing->y);
	return smoothing->reported;
}
