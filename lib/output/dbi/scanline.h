/*
 * Where the panel's refresh is. Its oscillator can be a fifth off and drifts, so the period is
 * measured at each wake, and kept current by the frames. Nothing is asked while no frame is sent.
 */
#ifndef PANELD_OUTPUT_DBI_SCANLINE_H
#define PANELD_OUTPUT_DBI_SCANLINE_H

#include "board/pins.h"
#include "output/bus/bus.h"
#include "output/damage/sync_fit.h"

/* The controllers' default, before and after the rows of memory. */
enum { SCANLINE_PORCH_LINES = 2 };

enum scanline_answer {
	SCANLINE_KNOWN,
	SCANLINE_PENDING, /* ask again at next_ns */
	SCANLINE_UNKNOWN,
	SCANLINE_BUS_FAILED,
};

struct scanline_tracker;

/* How the scan is observed. Both set period_ns, lines and start_ns when they answer SCANLINE_KNOWN.
 */
struct scanline_sensor {
	/* From nothing. Before its first call `count` is 0. */
	enum scanline_answer (*learn)(struct scanline_tracker *scanline, struct error *error);
	enum scanline_answer (*locate)(struct scanline_tracker *scanline, struct error *error);
	const char *silence;	/* for the user */
	int doubt_lines;	/* by so many the top row may be read later than start_ns implies */
	bool learns_in_passing; /* locate() alone can win trust back */
};

extern const struct scanline_sensor counter_sensor, te_sensor;

struct scanline_reading {
	uint64_t at_ns;
	int line;
};

enum { SCANLINE_READINGS_MAX = 96 };

struct scanline_tracker {
	const struct scanline_sensor *sensor; /* NULL with sync off */
	const struct panel_config *panel;
	struct bus *bus;
	struct log *log;
	struct pins te;

	double period_ns;  /* 0 until it has been learnt */
	int lines;	   /* in a period */
	uint64_t start_ns; /* of some recent refresh */
	bool is_trusted, is_learning, has_warned, has_recovered;
	int faults_in_a_row, good_in_a_row;
	uint64_t next_ns;
	uint64_t asking_from_ns; /* 0 unless an answer is pending */

	/* The sensors' own. */
	int count;
	struct scanline_reading readings[SCANLINE_READINGS_MAX];
	int last_line, repeats;
	uint64_t edge_ns;
	double gap_ns;
	bool is_on_beat;
};

/* The arguments must outlive it. A TE line that cannot be had is a warning, and costs only sync. */
void scanline_open(struct scanline_tracker *scanline, const struct config *config,
		   const struct wiring *wiring, struct bus *bus, struct log *log);
void scanline_close(struct scanline_tracker *scanline);

/* For a panel that is awake. With always false, only if the scan is not trusted. */
void scanline_start_learning(struct scanline_tracker *scanline, bool always);
void scanline_stop(struct scanline_tracker *scanline);
/* Does nothing unless it is learning. *next_ns becomes NEVER_NS when that is over. */
bool scanline_learn(struct scanline_tracker *scanline, uint64_t *next_ns, struct error *error);
/* Before a frame, with the bus idle. Only SCANLINE_KNOWN may be leant on, and it needs trust. */
enum scanline_answer scanline_locate(struct scanline_tracker *scanline, struct error *error);

/* Only while it is trusted. */
struct scanline_model scanline_model_of(const struct scanline_tracker *scanline, double cost_ns);
/* The start of the first refresh that a plan can still be timed from. */
uint64_t scanline_origin_for(const struct scanline_tracker *scanline,
			     const struct timetable *timetable);

#endif
