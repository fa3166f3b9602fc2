#include "board/wire_meter.h"

#include <math.h>
#include <stdbool.h>

#include "base/util.h"

/* A long message's time is mostly its bytes', and a short one's mostly the kernel's. */
#define LONG_NS (250 * NS_PER_US)
#define SHORT_NS (20 * NS_PER_US)

/* The figures are worked out anew after so many samples. */
enum { SAMPLES_A_ROUND = 4 };

/* Returns whether a round has ended. */
static bool add_sample(struct wire_samples *samples, double value)
{
	samples->latest[samples->count++ % WIRE_METER_SAMPLES] = (float)value;
	return samples->count % SAMPLES_A_ROUND == 0;
}

/* The value that one part in `parts` lies below. */
static double quantile(const struct wire_samples *samples, int parts)
{
	int count = samples->count < WIRE_METER_SAMPLES && samples->count ? (int)samples->count
									  : WIRE_METER_SAMPLES;
	float sorted[WIRE_METER_SAMPLES];

	for (int i = 0; i < count; i++) {
		int at = i;

		for (; at > 0 && sorted[at - 1] > samples->latest[i]; at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = samples->latest[i];
	}
	return sorted[count / parts];
}

void wire_meter_add(struct wire_meter *meter, double asked_ns, uint64_t took_ns)
{
	meter->longest_ns = fmax(meter->longest_ns, asked_ns);

	/* Where every message is short, the longest of them have to do. */
	double long_ns = fmin(LONG_NS, fmax(0.9 * meter->longest_ns, 3 * SHORT_NS));

	if (asked_ns <= SHORT_NS) {
		if (add_sample(&meter->short_messages,
			       (double)took_ns - asked_ns * wire_meter_slowness(meter)))
			meter->message_ns = fmax(quantile(&meter->short_messages, 2), 1);
	} else if (asked_ns >= long_ns && asked_ns >= 2 * meter->message_ns) {
		/* Being preempted only ever adds time, so the quicker ones are the truer. */
		if (add_sample(&meter->long_messages,
			       ((double)took_ns - meter->message_ns) / asked_ns))
			meter->slowness = fmax(quantile(&meter->long_messages, 4), 1);
	}
}
