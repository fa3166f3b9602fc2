#include "engine/pacing/rhythm.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define MARGIN_MIN_NS (400 * NS_PER_US)
#define MARGIN_MAX_NS (6 * NS_PER_MS)
/* How far a program's own timer may wander, besides a sixteenth of its period. */
#define JITTER_NS (1 * NS_PER_MS)

enum { BEATS_TO_TRUST = 4, SILENT_BEATS_MAX = 4 };

static double since_first_ns(const struct rhythm *rhythm, const struct beat *beat)
{
	return (double)(int64_t)(beat->at_ns - rhythm->beats[0].at_ns);
}

/* By least squares, in which a narrow span counts most. False when a beat is off the line. */
static bool fit_line(struct rhythm *rhythm)
{
	const struct beat *first = rhythm->beats, *end = first + rhythm->count;
	double sum = 0, sum_n = 0, sum_t = 0, sum_nn = 0, sum_nt = 0;

	for (const struct beat *beat = first; beat < end; beat++) {
		double width_ms = (double)(beat->width_ns + JITTER_NS) / NS_PER_MS;
		double weight = 1 / (width_ms * width_ms), n = beat->number - first->number;
		double t = since_first_ns(rhythm, beat);

		sum += weight;
		sum_n += weight * n;
		sum_t += weight * t;
		sum_nn += weight * n * n;
		sum_nt += weight * n * t;
	}

	double period_ns = (sum * sum_nt - sum_n * sum_t) / (sum * sum_nn - sum_n * sum_n);
	double start_ns = (sum_t - period_ns * sum_n) / sum, fitted_ns = 0;

	if (!(period_ns >= 8 * MARGIN_MIN_NS))
		return false;
	for (const struct beat *beat = first; beat < end; beat++) {
		fitted_ns = start_ns + period_ns * (beat->number - first->number);
		if (fabs(fitted_ns - since_first_ns(rhythm, beat)) >
		    (double)beat->width_ns / 2 + JITTER_NS + period_ns / 16)
			return false;
	}
	rhythm->period_ns = (uint64_t)period_ns;
	rhythm->latest_ns = first->at_ns + (uint64_t)(int64_t)fitted_ns;
	return true;
}

static void drop_oldest(struct rhythm *rhythm, int count)
{
	rhythm->count -= count;
	memmove(rhythm->beats, rhythm->beats + count, (size_t)rhythm->count * sizeof(struct beat));
}

/* Returns how many periods after the latest beat the change came, and narrows its span. */
static int follow(struct rhythm *rhythm, uint64_t *after_ns, uint64_t by_ns)
{
	double periods = (double)(int64_t)(by_ns - rhythm->latest_ns) / (double)rhythm->period_ns;
	int beats = (int)lround(fmin(fmax(periods, 0), SILENT_BEATS_MAX + 1));
	uint64_t due_ns = rhythm->latest_ns + (uint64_t)beats * rhythm->period_ns;
	bool is_on_time = *after_ns <= due_ns && due_ns <= by_ns;

	/* A beat that came before the first look for it was most likely only just early. */
	if (by_ns < due_ns)
		*after_ns = max_u64(*after_ns, by_ns - 2 * rhythm->margin_ns);
	rhythm->margin_ns = is_on_time ? max_u64(rhythm->margin_ns * 2 / 3, MARGIN_MIN_NS)
				       : rhythm->margin_ns * 3 / 2;
	return beats;
}

void rhythm_note_change(struct rhythm *rhythm, uint64_t after_ns, uint64_t by_ns)
{
	bool was_steady = rhythm->is_steady;
	int beats = was_steady ? follow(rhythm, &after_ns, by_ns) : 1;
	int number = rhythm->count ? rhythm->beats[rhythm->count - 1].number + beats : 0;

	if (beats > SILENT_BEATS_MAX || number > INT16_MAX)
		rhythm->count = number = 0;
	else if (beats == 0) /* the rest of a frame that was caught half drawn */
		rhythm->count--;
	else if (rhythm->count == RHYTHM_BEATS)
		drop_oldest(rhythm, 1);
	rhythm->beats[rhythm->count++] =
		(struct beat){ number, after_ns + (by_ns - after_ns) / 2, by_ns - after_ns };

	if (rhythm->count >= 3 && !fit_line(rhythm)) {
		drop_oldest(rhythm, rhythm->count - 2);
		rhythm->beats[1].number = rhythm->beats[0].number + 1;
	}
	rhythm->is_steady = rhythm->count >= BEATS_TO_TRUST;
	if (!was_steady)
		rhythm->margin_ns = max_u64((by_ns - after_ns) / 3, MARGIN_MIN_NS);
	rhythm->margin_ns =
		min_u64(rhythm->margin_ns, min_u64(MARGIN_MAX_NS, rhythm->period_ns / 6));
}

uint64_t rhythm_next_poll_ns(const struct rhythm *rhythm, uint64_t polled_ns)
{
	for (uint64_t beat = 1; rhythm->is_steady && beat <= SILENT_BEATS_MAX; beat++) {
		uint64_t early_ns =
			rhythm->latest_ns + beat * rhythm->period_ns - rhythm->margin_ns;

		/* Just before, just after, and once more for a late one. */
		for (uint64_t at_ns = early_ns; at_ns <= early_ns + 4 * rhythm->margin_ns;
		     at_ns += 2 * rhythm->margin_ns)
			if (at_ns > polled_ns + rhythm->margin_ns / 2)
				return at_ns;
	}
	return NEVER_NS;
}
