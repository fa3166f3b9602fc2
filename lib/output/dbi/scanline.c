#include "output/dbi/scanline.h"

#include <math.h>

/* From the choice of a refresh until the first byte can be on the wire. */
#define STARTING_NS (250 * NS_PER_US)

enum { FAULTS_TO_DISTRUST = 2, GOOD_ANSWERS_TO_TRUST = 4 };

void scanline_open(struct scanline_tracker *scanline, const struct config *config,
		   const struct wiring *wiring, struct bus *bus, struct log *log)
{
	struct error error;

	*scanline = (struct scanline_tracker){ .panel = &config->panel, .bus = bus, .log = log };
	if (config->sync == SYNC_SCANLINE)
		scanline->sensor = &counter_sensor;
	if (config->sync != SYNC_TE)
		return;
	if (pins_request_stamps(&scanline->te, bus->os, &wiring->lines[LINE_TE], &error))
		scanline->sensor = &te_sensor;
	else
		log_line(log, LEVEL_WARNING, "%s; updates go out unpaced", error.text);
}

void scanline_close(struct scanline_tracker *scanline)
{
	pins_release(&scanline->te);
}

void scanline_stop(struct scanline_tracker *scanline)
{
	scanline->is_learning = false;
	scanline->asking_from_ns = 0;
}

void scanline_start_learning(struct scanline_tracker *scanline, bool always)
{
	if (!scanline->sensor ||
	    (!always && (scanline->is_trusted || scanline->sensor->learns_in_passing)))
		return;
	scanline->is_learning = true;
	scanline->count = 0;
	scanline->next_ns = 0;
	scanline->asking_from_ns = 0;
}

static void distrust(struct scanline_tracker *scanline)
{
	if (!scanline->has_warned)
		log_line(scanline->log, LEVEL_WARNING,
			 "sync: %s; updates go out unpaced until that is fixed",
			 scanline->sensor->silence);
	scanline->has_warned = true;
	scanline->is_trusted = false;
}

/* A signal that comes and goes is reported once each way. */
static void trust(struct scanline_tracker *scanline)
{
	if (scanline->has_warned && !scanline->has_recovered)
		log_line(scanline->log, LEVEL_INFO, "sync: updates follow the panel's scan again");
	scanline->has_recovered = scanline->has_warned;
	scanline->is_trusted = true;
}

static enum scanline_answer ask(struct scanline_tracker *scanline,
				enum scanline_answer (*question)(struct scanline_tracker *,
								 struct error *),
				struct error *error)
{
	if (!scanline->asking_from_ns)
		scanline->asking_from_ns = os_now_ns(scanline->bus->os);

	enum scanline_answer answer = question(scanline, error);

	if (answer != SCANLINE_PENDING)
		scanline->asking_from_ns = 0;
	return answer;
}

bool scanline_learn(struct scanline_tracker *scanline, uint64_t *next_ns, struct error *error)
{
	enum scanline_answer answer = SCANLINE_PENDING;

	if (scanline->is_learning && os_now_ns(scanline->bus->os) >= scanline->next_ns)
		answer = ask(scanline, scanline->sensor->learn, error);
	if (answer == SCANLINE_KNOWN) {
		trust(scanline);
		scanline->faults_in_a_row = 0;
	} else if (answer == SCANLINE_UNKNOWN) {
		scanline->good_in_a_row = 0;
		distrust(scanline);
	}
	scanline->is_learning &= answer == SCANLINE_PENDING;
	*next_ns = scanline->is_learning ? scanline->next_ns : NEVER_NS;
	return answer != SCANLINE_BUS_FAILED;
}

enum scanline_answer scanline_locate(struct scanline_tracker *scanline, struct error *error)
{
	enum scanline_answer answer = scanline->sensor
					      ? ask(scanline, scanline->sensor->locate, error)
					      : SCANLINE_UNKNOWN;

	if (answer == SCANLINE_KNOWN) {
		scanline->faults_in_a_row = 0;
		scanline->good_in_a_row =
			min_int(scanline->good_in_a_row + 1, GOOD_ANSWERS_TO_TRUST);
		if (scanline->good_in_a_row == GOOD_ANSWERS_TO_TRUST)
			trust(scanline);
		return scanline->is_trusted ? SCANLINE_KNOWN : SCANLINE_UNKNOWN;
	}
	if (answer == SCANLINE_UNKNOWN && scanline->sensor) {
		scanline->good_in_a_row = 0;
		scanline->faults_in_a_row =
			min_int(scanline->faults_in_a_row + 1, FAULTS_TO_DISTRUST);
		if (scanline->faults_in_a_row == FAULTS_TO_DISTRUST)
			distrust(scanline);
	}
	return answer;
}

struct scanline_model scanline_model_of(const struct scanline_tracker *scanline, double cost_ns)
{
	double line_ns = scanline->period_ns / scanline->lines;
	/* Any of the porches' further lines may come before the top row. */
	int doubt_lines = max_int(scanline->sensor->doubt_lines,
				  scanline->lines - scanline->panel->memory_height -
					  2 * SCANLINE_PORCH_LINES);

	return (struct scanline_model){ (int)scanline->period_ns, (int)line_ns,
					(int)((SCANLINE_PORCH_LINES + scanline->panel->y_offset) *
					      line_ns),
					(int)(doubt_lines * line_ns), cost_ns };
}

uint64_t scanline_origin_for(const struct scanline_tracker *scanline,
			     const struct timetable *timetable)
{
	int64_t from_start_ns =
		(int64_t)(os_now_ns(scanline->bus->os) + STARTING_NS - scanline->start_ns) -
		timetable->latest_start_ns;

	return scanline->start_ns +
	       (uint64_t)(int64_t)(ceil((double)from_start_ns / scanline->period_ns) *
				   scanline->period_ns);
}
