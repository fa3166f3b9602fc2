#include "output/dbi/scanline.h"

#include <math.h>

/* From the choice of a refresh until the first byte can be on the wire. */
#define STARTING_NS (250 * NS_PER_US)

enum { FAULTS_TO_DISTRUST = 2, GOOD_ANSWERS_TO_TRUST = 4 };

void scan_open(struct scan *scan, const struct config *config, const struct wiring *wiring,
	       struct bus *bus, struct log *log)
{
	struct error error;

	*scan = (struct scan){ .panel = &config->panel, .bus = bus, .log = log };
	if (config->sync == SYNC_SCANLINE)
		scan->sensor = &scanline_sensor;
	if (config->sync != SYNC_TE)
		return;
	if (pins_request_stamps(&scan->te, bus->os, &wiring->lines[LINE_TE], &error))
		scan->sensor = &te_sensor;
	else
		log_line(log, LEVEL_WARNING, "%s; updates go out unpaced", error.text);
}

void scan_close(struct scan *scan)
{
	pins_release(&scan->te);
}

void scan_stop(struct scan *scan)
{
	scan->is_learning = false;
	scan->asking_from_ns = 0;
}

void scan_start_learning(struct scan *scan, bool always)
{
	if (!scan->sensor || (!always && (scan->is_trusted || scan->sensor->learns_in_passing)))
		return;
	scan->is_learning = true;
	scan->count = 0;
	scan->next_ns = 0;
	scan->asking_from_ns = 0;
}

static void distrust(struct scan *scan)
{
	if (!scan->has_warned)
		log_line(scan->log, LEVEL_WARNING,
			 "sync: %s; updates go out unpaced until that mends",
			 scan->sensor->silence);
	scan->has_warned = true;
	scan->is_trusted = false;
}

/* A signal that comes and goes is reported once each way. */
static void trust(struct scan *scan)
{
	if (scan->has_warned && !scan->has_mended)
		log_line(scan->log, LEVEL_INFO, "sync: updates follow the panel's scan again");
	scan->has_mended = scan->has_warned;
	scan->is_trusted = true;
}

static enum scan_answer ask(struct scan *scan,
			    enum scan_answer (*question)(struct scan *, struct error *),
			    struct error *error)
{
	if (!scan->asking_from_ns)
		scan->asking_from_ns = os_now_ns(scan->bus->os);

	enum scan_answer answer = question(scan, error);

	if (answer != SCAN_PENDING)
		scan->asking_from_ns = 0;
	return answer;
}

bool scan_learn(struct scan *scan, uint64_t *next_ns, struct error *error)
{
	enum scan_answer answer = SCAN_PENDING;

	if (scan->is_learning && os_now_ns(scan->bus->os) >= scan->next_ns)
		answer = ask(scan, scan->sensor->learn, error);
	if (answer == SCAN_KNOWN) {
		trust(scan);
		scan->faults_in_a_row = 0;
	} else if (answer == SCAN_UNKNOWN) {
		scan->good_in_a_row = 0;
		distrust(scan);
	}
	scan->is_learning &= answer == SCAN_PENDING;
	*next_ns = scan->is_learning ? scan->next_ns : NEVER_NS;
	return answer != SCAN_BUS_FAILED;
}

enum scan_answer scan_locate(struct scan *scan, struct error *error)
{
	enum scan_answer answer =
		scan->sensor ? ask(scan, scan->sensor->locate, error) : SCAN_UNKNOWN;

	if (answer == SCAN_KNOWN) {
		scan->faults_in_a_row = 0;
		scan->good_in_a_row = min_int(scan->good_in_a_row + 1, GOOD_ANSWERS_TO_TRUST);
		if (scan->good_in_a_row == GOOD_ANSWERS_TO_TRUST)
			trust(scan);
		return scan->is_trusted ? SCAN_KNOWN : SCAN_UNKNOWN;
	}
	if (answer == SCAN_UNKNOWN && scan->sensor) {
		scan->good_in_a_row = 0;
		scan->faults_in_a_row = min_int(scan->faults_in_a_row + 1, FAULTS_TO_DISTRUST);
		if (scan->faults_in_a_row == FAULTS_TO_DISTRUST)
			distrust(scan);
	}
	return answer;
}

struct scan_model scan_model_of(const struct scan *scan, double cost_ns)
{
	double line_ns = scan->period_ns / scan->lines;
	/* Any of the porches' further lines may come before the top row. */
	int doubt_lines = max_int(scan->sensor->doubt_lines,
				  scan->lines - scan->panel->memory_height - 2 * SCAN_PORCH_LINES);

	return (struct scan_model){ (int)scan->period_ns, (int)line_ns,
				    (int)((SCAN_PORCH_LINES + scan->panel->y_offset) * line_ns),
				    (int)(doubt_lines * line_ns), cost_ns };
}

uint64_t scan_origin_for(const struct scan *scan, const struct timetable *timetable)
{
	int64_t from_start_ns = (int64_t)(os_now_ns(scan->bus->os) + STARTING_NS - scan->start_ns) -
				timetable->latest_start_ns;

	return scan->start_ns +
	       (uint64_t)(int64_t)(ceil((double)from_start_ns / scan->period_ns) * scan->period_ns);
}
