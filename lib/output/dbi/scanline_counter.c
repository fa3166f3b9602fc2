/* The scan, from the controller's count of lines (Get Scanline). */
#include <math.h>
#include <stdlib.h>

#include "output/dbi/dbi.h"
#include "output/dbi/scanline.h"

#define LEARNING_INTERVAL_NS (2 * NS_PER_MS)
#define LEARNING_NS (300 * NS_PER_MS)
/* A read that took longer was preempted, and its time says little. */
#define SLOW_READ_NS (300 * NS_PER_US)
/* Over a longer pause, the number of refreshes in it is in doubt. */
#define COUNTABLE_NS (600 * NS_PER_MS)

enum { WRAPS_TO_LEARN = 3, PORCHES_MAX = 2 * 127, READS_A_FRAME_MAX = 4, STUCK_REPEATS = 3 };

/* A slow read gives a line of -1. The reply is a dummy bit and then 16. */
static bool read_line(struct scanline_tracker *scanline, struct scanline_reading *reading,
		      struct error *error)
{
	struct bus *bus = scanline->bus;
	uint64_t start_ns = os_now_ns(bus->os);
	uint8_t bytes[3] = { 0 };

	if (!bus->ops->read(bus, DBI_READ_SCANLINE, bytes, sizeof(bytes), error))
		return false;

	uint64_t took_ns = os_now_ns(bus->os) - start_ns;
	uint64_t wire_ns = 32 * NS_PER_S / (uint64_t)bus->read_hz;

	reading->at_ns = start_ns + took_ns / 2;
	reading->line = took_ns > SLOW_READ_NS + 3 * wire_ns
				? -1
				: (bytes[0] << 16 | bytes[1] << 8 | bytes[2]) >> 7 & 0x3ff;
	return true;
}

/* The lines from one reading to the next, with at most one wrap. */
static int lines_between(struct scanline_reading first, struct scanline_reading second, int lines)
{
	return second.line - first.line + (second.line < first.line ? lines : 0);
}

/* Whether the counter has moved as far as the time says. */
static bool agree(struct scanline_reading first, struct scanline_reading second, int lines,
		  double line_ns)
{
	double expected = (double)(second.at_ns - first.at_ns) / line_ns;
	double off = remainder(second.line - first.line - expected, lines);

	return first.line >= 0 && second.line >= 0 && first.line < lines && second.line < lines &&
	       fabs(off) <= 2 + expected / 50 + SLOW_READ_NS / line_ns / 2;
}

static void take_start(struct scanline_tracker *scanline, struct scanline_reading reading)
{
	scanline->start_ns = reading.at_ns - (uint64_t)((reading.line + 0.5) * scanline->period_ns /
							scanline->lines);
}

/* In a longer gap, as on a busy board, a whole refresh may have gone by unseen. */
static bool is_followed_closely(const struct scanline_reading *reading)
{
	return reading[1].at_ns - reading->at_ns <= 3 * LEARNING_INTERVAL_NS;
}

/* The rises give the time of a line, and then each wrap gives the number of lines. */
static enum scanline_answer conclude(struct scanline_tracker *scanline)
{
	const struct scanline_reading *first = scanline->readings,
				      *last = first + scanline->count - 1;
	double rise_ns = 0, risen = 0, wrap_ns = 0, fallen = 0;
	int wraps = 0, total = 0;

	for (const struct scanline_reading *one = first; one < last; one++) {
		bool wrapped = one[1].line < one->line;

		if (!is_followed_closely(one))
			continue;
		if (one[1].line == one->line)
			return SCANLINE_UNKNOWN;
		*(wrapped ? &wrap_ns : &rise_ns) += (double)(one[1].at_ns - one->at_ns);
		*(wrapped ? &fallen : &risen) += abs(one[1].line - one->line);
		wraps += wrapped;
	}
	if (wraps < WRAPS_TO_LEARN)
		return SCANLINE_PENDING;
	/* A steady counter rises for most of the time, and a wild one for half of it. */
	if (wrap_ns > 2 * rise_ns / 3)
		return wraps < 3 * WRAPS_TO_LEARN ? SCANLINE_PENDING : SCANLINE_UNKNOWN;

	double line_ns = rise_ns / risen;
	int lines = (int)lround(fmin((wrap_ns / line_ns + fallen) / wraps, 4096));

	if (lines < scanline->panel->memory_height ||
	    lines > scanline->panel->memory_height + PORCHES_MAX)
		return SCANLINE_UNKNOWN;
	for (const struct scanline_reading *one = first; one < last; one++) {
		if (!is_followed_closely(one))
			continue;
		if (!agree(*one, one[1], lines + 1, line_ns))
			return SCANLINE_UNKNOWN;
		total += lines_between(*one, one[1], lines);
	}
	/* The count is good to a line, and the usual porches are the likeliest. */
	scanline->period_ns = (rise_ns + wrap_ns) / total * lines;
	scanline->lines =
		abs(lines - scanline->panel->memory_height - 2 * SCANLINE_PORCH_LINES) <= 1
			? scanline->panel->memory_height + 2 * SCANLINE_PORCH_LINES
			: lines + 1;
	scanline->last_line = -1;
	take_start(scanline, *last);
	return SCANLINE_KNOWN;
}

static enum scanline_answer learn(struct scanline_tracker *scanline, struct error *error)
{
	struct scanline_reading reading;

	/* The first read after drawing can give a false 0. */
	if ((scanline->next_ns == 0 && !read_line(scanline, &reading, error)) ||
	    !read_line(scanline, &reading, error))
		return SCANLINE_BUS_FAILED;
	scanline->next_ns = reading.at_ns + LEARNING_INTERVAL_NS;
	if (reading.line >= 0)
		scanline->readings[scanline->count++] = reading;

	enum scanline_answer answer = scanline->count ? conclude(scanline) : SCANLINE_PENDING;
	bool is_over = scanline->count == SCANLINE_READINGS_MAX ||
		       reading.at_ns - scanline->asking_from_ns > LEARNING_NS;

	return answer == SCANLINE_PENDING && is_over ? SCANLINE_UNKNOWN : answer;
}

/* What the scan has gained or lost since it was last located corrects the period. */
static void follow_drift(struct scanline_tracker *scanline, uint64_t earlier_start_ns)
{
	double gap_ns = (double)(int64_t)(scanline->start_ns - earlier_start_ns);
	double refreshes = round(gap_ns / scanline->period_ns),
	       off_ns = gap_ns - refreshes * scanline->period_ns;

	if (refreshes >= 1 && gap_ns < COUNTABLE_NS &&
	    fabs(off_ns) < fmin(scanline->period_ns / 4, gap_ns / 25))
		scanline->period_ns += off_ns / fmax(refreshes, 4) / 2;
}

/* Two reads in a row must agree, which a wild or a false one does not. */
static enum scanline_answer locate(struct scanline_tracker *scanline, struct error *error)
{
	struct scanline_reading before = { .line = -1 }, reading;
	uint64_t earlier_start_ns = scanline->start_ns;

	for (int reads = 0; scanline->period_ns > 0 && reads < READS_A_FRAME_MAX;
	     reads++, before = reading) {
		if (!read_line(scanline, &reading, error))
			return SCANLINE_BUS_FAILED;
		if (!agree(before, reading, scanline->lines, scanline->period_ns / scanline->lines))
			continue;
		scanline->repeats =
			before.line == scanline->last_line && reading.line == before.line
				? min_int(scanline->repeats + 1, STUCK_REPEATS)
				: 0;
		scanline->last_line = reading.line;
		if (scanline->repeats == STUCK_REPEATS)
			return SCANLINE_UNKNOWN;
		take_start(scanline, reading);
		follow_drift(scanline, earlier_start_ns);
		return SCANLINE_KNOWN;
	}
	return SCANLINE_UNKNOWN;
}

const struct scanline_sensor counter_sensor = {
	.learn = learn,
	.locate = locate,
	.silence = "the panel's line counter does not rise and wrap steadily; wire its SDO to "
		   "MISO, or set "
		   "sync = \"off\"",
};
