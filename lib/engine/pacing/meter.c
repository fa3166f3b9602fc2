#include "engine/pacing/meter.h"

#include "base/util.h"

void meter_update(struct meter *meter, const struct counters *now)
{
	if (now->at_ns - meter->newer.at_ns < NS_PER_S)
		return;
	meter->older = meter->newer;
	meter->newer = *now;
}

struct rates meter_rates(const struct meter *meter, const struct counters *now)
{
	const struct counters *then = &meter->older;
	double span_ns = (double)max_u64(now->at_ns - then->at_ns, 1);
	double frames = (double)(now->frames - then->frames);

	return (struct rates){
		.frames_per_s = frames * NS_PER_S / span_ns,
		.bus_load_percent = 100 * (double)(now->busy_ns - then->busy_ns) / span_ns,
		.latency_ms = frames > 0 ? (double)(now->latency_ns - then->latency_ns) / frames /
						   NS_PER_MS
					 : 0,
	};
}
