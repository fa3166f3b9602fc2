/* What shows the picture. Nothing here waits: work() says when it wants to be called again. */
#ifndef PANELD_OUTPUT_OUTPUT_H
#define PANELD_OUTPUT_OUTPUT_H

#include "board/wiring.h"
#include "frame/picture.h"

enum output_request {
	OUTPUT_START,	/* from any state, to awake and dark */
	OUTPUT_RESTORE, /* rewrites the set-up and wakes; on a healthy panel it cannot be seen */
	OUTPUT_SHOW,	/* when it is done, the backlight may come on */
	OUTPUT_RESHOW,	/* the same with the backlight on already, so with no settling time */
	OUTPUT_SLEEP,
};

enum health { HEALTH_UNKNOWN, HEALTH_SILENT, HEALTH_GOOD, HEALTH_LOST };

struct output;

struct output_ops {
	/* Drops what is in progress; after that, a frame needs a START or RESTORE, and is a whole
	 * one. */
	void (*request)(struct output *output, enum output_request request);
	/* Only while idle. Returns the bus time of the frame, 0 when there is nothing to send. */
	uint64_t (*plan)(struct output *output, const struct picture *picture);
	/* Starts on the last plan. The picture is free to change afterwards. */
	void (*commit)(struct output *output, struct picture *picture);
	/*
	 * Goes on with the request or the frame, and stops soon after until_ns. *next_ns becomes
	 * NEVER_NS when it is idle. After a failure, a request must come next.
	 */
	bool (*work)(struct output *output, uint64_t until_ns, uint64_t *next_ns,
		     struct error *error);
	/* Reads the panel back; only while idle and lit, and only with power.read_back. */
	bool (*check)(struct output *output, enum health *health, struct error *error);
	void (*destroy)(struct output *output);
};

struct output {
	const struct output_ops *ops;
	uint64_t bytes_sent;
	/*
	 * The kernel already scans the source out to this panel. No frame of the source is then
	 * drawn: plan() and commit() are still called, and do nothing.
	 */
	bool shows_source;
};

#endif
