/* The scan, from the kernel's time stamps of the TE pin, which rises after the last row. */
#include <math.h>

#include "output/dbi/scanline.h"

#define PERIOD_MIN_NS (5 * NS_PER_MS)
#define PERIOD_MAX_NS (60 * NS_PER_MS)
#define LEARNING_NS (250 * NS_PER_MS)
#define LEARNING_INTERVAL_NS (10 * NS_PER_MS)
#define WAITING_INTERVAL_NS (2 * NS_PER_MS)

enum { GAPS_TO_LEARN = 4, COUNTABLE_PERIODS = 4, FRESH_PERIODS = 8 };

/* How many periods the gap is, or 0 if that is no whole number. */
static double periods_in(double gap_ns, double period_ns)
{
	double periods = period_ns > 0 ? round(gap_ns / period_ns) : 0;

	return fabs(gap_ns - periods * period_ns) < period_ns / 32 ? periods : 0;
}

/* An edge counts if it keeps the beat. A run of equal gaps that do not is a new beat. */
static void note_edge(struct scanline_tracker *scanline, uint64_t edge_ns)
{
	double gap_ns = (double)(edge_ns - scanline->edge_ns);
	double periods = periods_in(gap_ns, scanline->period_ns);
	bool is_after_pause = gap_ns > (COUNTABLE_PERIODS + 0.5) * scanline->period_ns;
	bool may_be_period = gap_ns >= PERIOD_MIN_NS && gap_ns <= PERIOD_MAX_NS;

	scanline->count = may_be_period && periods_in(gap_ns, scanline->gap_ns) == 1
				  ? min_int(scanline->count + 1, GAPS_TO_LEARN)
				  : 1;
	scanline->edge_ns = edge_ns;
	scanline->gap_ns = gap_ns;
	if (periods != 0 && !is_after_pause) {
		scanline->period_ns += (gap_ns / periods - scanline->period_ns) / 8;
		scanline->is_on_beat = true;
	} else if (scanline->count == GAPS_TO_LEARN) {
		scanline->period_ns = gap_ns;
		scanline->is_on_beat = true;
	} else {
		scanline->is_on_beat &= is_after_pause;
	}
	scanline->lines = scanline->panel->memory_height + 2 * SCANLINE_PORCH_LINES;
	if (scanline->is_on_beat)
		scanline->start_ns = edge_ns + (uint64_t)(SCANLINE_PORCH_LINES *
							  scanline->period_ns / scanline->lines);
}

/* Waits for a good edge until patience_ns after it was first asked. */
static enum scanline_answer await_edge(struct scanline_tracker *scanline, uint64_t patience_ns,
				       uint64_t interval_ns, struct error *error)
{
	uint64_t edges_ns[GPIO_EDGES_MAX];
	int count;

	if (!pins_take_edges(&scanline->te, edges_ns, GPIO_EDGES_MAX, &count, error))
		return SCANLINE_BUS_FAILED;
	for (int i = 0; i < count; i++)
		note_edge(scanline, edges_ns[i]);

	uint64_t now_ns = os_now_ns(scanline->bus->os);

	if (scanline->is_on_beat &&
	    now_ns < scanline->start_ns + (uint64_t)(FRESH_PERIODS * scanline->period_ns))
		return SCANLINE_KNOWN;
	scanline->next_ns = now_ns + interval_ns;
	return now_ns - scanline->asking_from_ns < patience_ns ? SCANLINE_PENDING
							       : SCANLINE_UNKNOWN;
}

static enum scanline_answer learn(struct scanline_tracker *scanline, struct error *error)
{
	if (scanline->next_ns == 0)
		scanline->is_on_beat = false;
	return await_edge(scanline, LEARNING_NS, LEARNING_INTERVAL_NS, error);
}

/* After a stillness, libgpiod 1 has only old edges, so the next has to be waited for. */
static enum scanline_answer locate(struct scanline_tracker *scanline, struct error *error)
{
	return await_edge(scanline,
			  scanline->is_trusted ? (uint64_t)(1.5 * scanline->period_ns) : 0,
			  WAITING_INTERVAL_NS, error);
}

/* The datasheets give the blanking as 4 lines in one place and as 24, or 1 ms, in another. */
const struct scanline_sensor te_sensor = {
	.learn = learn,
	.locate = locate,
	.silence = "gpio.te has no steady pulse; wire it to the module's TE pin, or set sync = "
		   "\"off\"",
	.doubt_lines = 20,
	.learns_in_passing = true,
};
