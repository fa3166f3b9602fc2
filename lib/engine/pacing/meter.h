/* Rates over the last second or two, from counters that only grow. */
#ifndef PANELD_ENGINE_PACING_METER_H
#define PANELD_ENGINE_PACING_METER_H

#include <stdint.h>

struct counters {
	uint64_t at_ns;
	uint64_t frames;
	uint64_t busy_ns;
	uint64_t latency_ns; /* summed over the frames: from polling the source to the last byte
			      */
};

struct meter {
	struct counters older, newer;
};

struct rates {
	double frames_per_s, bus_load_percent, latency_ms;
};

void meter_update(struct meter *meter, const struct counters *now);
struct rates meter_rates(const struct meter *meter, const struct counters *now);

#endif
