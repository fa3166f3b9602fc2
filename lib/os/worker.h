/*
 * A second thread, for transfers that sleep while the wire is busy. It has one job at a time: a
 * function that it calls until that is done. These are all for the main thread to call.
 */
#ifndef PANELD_OS_WORKER_H
#define PANELD_OS_WORKER_H

#include "os/os.h"

/* Returns when to go on, which may be 0, or NEVER_NS at the end. Waiting for that is no step. */
typedef uint64_t worker_step(void *context);

struct worker_ops {
	/* False when there can be no thread, so the caller has to do the job itself. */
	bool (*start)(struct os *os, worker_step *step, void *context);
	/* Until this has said so, the end of a job keeps os->wake_fd readable. */
	bool (*is_done)(struct os *os);
	/* Waits for the step in progress. No other starts until the resume; pauses may nest. */
	void (*pause)(struct os *os);
	void (*resume)(struct os *os);
	/* Waits for the step in progress, and drops the job. */
	void (*cancel)(struct os *os);
};

static inline void worker_pause(struct os *os)
{
	if (os->worker_ops)
		os->worker_ops->pause(os);
}

static inline void worker_resume(struct os *os)
{
	if (os->worker_ops)
		os->worker_ops->resume(os);
}

#endif
