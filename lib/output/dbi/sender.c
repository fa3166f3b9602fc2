#include "output/dbi/sender.h"

#include <math.h>

#include "os/worker.h"

/* A shorter frame is over before the next could be due, and the handover has its cost. */
#define WORTH_A_THREAD_NS (4 * NS_PER_MS)
/* The end of a job wakes the loop. This is for an owner that only sleeps. */
#define OVERDUE_POLL_NS (4 * NS_PER_MS)
#define STUCK_NS (2 * NS_PER_S)

static uint64_t send_piece(void *context)
{
	struct sender *sender = context;

	sender->failed = !painter_run(sender->painter, 0, &sender->error);
	if (!sender->failed && sender->painter->busy)
		return sender->painter->resume_ns;
	sender->ended_ns = os_now_ns(sender->painter->bus->os);
	return NEVER_NS;
}

void sender_offer(struct sender *sender, uint64_t planned_ns, uint64_t earliest_end_ns)
{
	const struct bus *bus = sender->painter->bus;
	struct os *os = bus->os;

	if (planned_ns < WORTH_A_THREAD_NS || !sender->painter->busy || !bus->meter ||
	    !os->worker_ops)
		return;
	sender->started_ns = os_now_ns(os);
	sender->planned_ns = planned_ns;
	sender->expected_end_ns =
		max_u64(earliest_end_ns, sender->started_ns + (uint64_t)((double)planned_ns *
									 (1 + sender->lateness)));
	sender->is_active = os->worker_ops->start(os, send_piece, sender);
}

static bool finish(struct sender *sender, struct error *error)
{
	uint64_t took_ns = sender->ended_ns - sender->started_ns - sender->painter->waited_ns;

	sender->is_active = false;
	sender->busy_ns += took_ns;
	if (sender->failed) {
		*error = sender->error;
		return false;
	}

	double lateness = (double)took_ns / (double)sender->planned_ns - 1;

	/* One stall must not make the next frames late too. */
	sender->lateness += fmin(lateness - sender->lateness, 0.5) / 4;
	return true;
}

bool sender_follow(struct sender *sender, uint64_t *next_ns, struct error *error)
{
	struct os *os = sender->painter->bus->os;
	uint64_t now_ns = os_now_ns(os);

	*next_ns = NEVER_NS;
	if (os->worker_ops->is_done(os))
		return finish(sender, error);
	/* A call that never returns must stop the loop too, for the watchdog to notice. */
	if (now_ns > sender->expected_end_ns + STUCK_NS) {
		worker_pause(os);
		worker_resume(os);
	}
	*next_ns = max_u64(sender->expected_end_ns, now_ns) + OVERDUE_POLL_NS;
	return true;
}

void sender_cancel(struct sender *sender)
{
	if (!sender->is_active)
		return;

	struct os *os = sender->painter->bus->os;

	os->worker_ops->cancel(os);
	sender->is_active = false;
	sender->busy_ns += os_now_ns(os) - sender->started_ns;
}
