/* What shows the picture. Nothing here waits: work() says when it wants to be called again. */
#ifndef PANELD_OUTPUT_OUTPUT_H
#define PANELD_OUTPUT_OUTPUT_H

#include "board/wiring.h"
#include "frame/picture.h"

enum output_request {
	OUTPUT_START,	/* from any state, to awake and dark */
	OUTPUT_WAKE,	/* rewrites the set-up of a panel that sleeps, or has lost it */
	OUTPUT_RESTORE, /* the same for one that should be awake; on a healthy panel it cannot be
			   seen */
	OUTPUT_SHOW,	/* when it is done, the backlight may come on */
	OUTPUT_RESHOW,	/* the same with the backlight on already, so with no settling time */
	OUTPUT_SLEEP,
	OUTPUT_HALT, /* only drops what is in progress */
};

/* The longest that a piece of a refresh should keep a frame waiting. */
#define OUTPUT_REFRESH_PIECE_NS (10 * NS_PER_MS)

enum health { HEALTH_UNKNOWN, HEALTH_SILENT, HEALTH_GOOD, HEALTH_LOST };

struct output_plan {
	uint64_t bus_ns; /* 0 when there is nothing to send */
	bool is_partial; /* it is one round of motion = "fluid", and leaves pixels waiting */
};

struct output;

struct output_ops {
	/*
	 * Drops what is in progress, a refresh too. After that a frame needs a START, WAKE or
	 * RESTORE, and is a whole one.
	 */
	void (*request)(struct output *output, enum output_request request);
	/* While idle, or while free_ns is set. With a round_ns of 0, the plan is never partial. */
	struct output_plan (*plan)(struct output *output, const struct picture *picture,
				   uint64_t round_ns);
	/* Only while idle. Starts on the last plan. The picture is free to change afterwards. */
	void (*commit)(struct output *output, struct picture *picture);
	/*
	 * Goes on with the request or the frame, and stops soon after until_ns. *next_ns becomes
	 * NEVER_NS when it is idle. After a failure, a request must come next.
	 */
	bool (*work)(struct output *output, uint64_t until_ns, uint64_t *next_ns,
		     struct error *error);
	/*
	 * A refresh rewrites the set-up and the picture of a lit panel, in pieces between frames.
	 * These are called only while idle. The second returns 0 when it has given work() a piece,
	 * NEVER_NS when none is left, and else the time of the next.
	 */
	void (*start_refresh)(struct output *output);
	uint64_t (*continue_refresh)(struct output *output);
	/* Reads the panel back; only while idle and lit, and only with power.read_back. */
	bool (*check)(struct output *output, enum health *health, struct error *error);
	void (*destroy)(struct output *output);
};

struct output {
	const struct output_ops *ops;
	uint64_t bytes_sent;
	int wire_hz;	   /* as measured; 0 while unknown, or with no serial clock */
	double refresh_hz; /* of the panel, while its scan is followed; otherwise 0 */
	uint64_t updates, fitted_updates; /* with sync on: all, and those timed to one refresh */
	/* While the worker sends a frame: when that should end. Otherwise 0. */
	uint64_t free_ns;
	int waiting_pixels;	 /* that the last frame has left for another plan, changed or not */
	uint64_t worker_busy_ns; /* in all */
	/*
	 * The kernel already scans the source out to this panel. No frame of the source is then
	 * drawn: plan() and commit() are still called, and do nothing.
	 */
	bool shows_source;
};

/* The precision that the output keeps of a pixel: 16, 18 or 24 bits. */
int output_pixel_bits(const struct config *config);

/* Opens the kind that is configured. The arguments must outlive the output. */
struct output *output_open(const struct config *config, const struct wiring *wiring, struct os *os,
			   struct log *log, struct error *error);

#endif
