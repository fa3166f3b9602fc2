/*
 * The second thread, on the simulator's own clock. Its steps run with a clock of their own whenever
 * the host's time passes, so the two overlap as on a board, and every run is the same.
 */
#include "sim/board/board.h"

static bool can_step(const struct sim_worker *worker)
{
	return worker->step && !worker->pauses && !worker->in_step;
}

void sim_worker_catch_up(struct sim *sim, uint64_t until_ns)
{
	struct sim_worker *worker = &sim->worker;
	uint64_t host_ns = sim->clock_ns;

	while (can_step(worker) && max_u64(worker->clock_ns, worker->due_ns) < until_ns) {
		sim->clock_ns = max_u64(worker->clock_ns, worker->due_ns);
		worker->in_step = true;
		worker->due_ns = worker->step(worker->context);
		if (worker->due_ns == NEVER_NS)
			worker->step = NULL;
		worker->in_step = false;
		worker->clock_ns = sim->clock_ns;
		sim->clock_ns = host_ns;
	}
}

static bool has_ended(const struct sim *sim)
{
	return !sim->worker.step && sim->clock_ns >= sim->worker.clock_ns;
}

bool sim_is_woken(const struct sim *sim)
{
	return sim_edge_pending(sim) || (sim->worker.is_awaited && has_ended(sim));
}

void sim_await(struct sim *sim, uint64_t deadline_ns)
{
	sim_worker_catch_up(sim, deadline_ns);
	if (sim->worker.is_awaited && !sim->worker.step)
		deadline_ns = min_u64(deadline_ns, sim->worker.clock_ns);
	sim->os.ops->sleep_until_ns(&sim->os, deadline_ns);
}

static bool start(struct os *os, worker_step *step, void *context)
{
	struct sim *sim = sim_from_os(os);

	if (sim->worker.is_awaited)
		sim_fault(&sim->faults, "a job was started before the last had been seen to end");
	sim->worker = (struct sim_worker){
		.step = step, .context = context, .clock_ns = sim->clock_ns, .is_awaited = true
	};
	return true;
}

static bool is_done(struct os *os)
{
	struct sim *sim = sim_from_os(os);

	sim->worker.is_awaited &= !has_ended(sim);
	return !sim->worker.is_awaited;
}

static void pause_job(struct os *os)
{
	struct sim *sim = sim_from_os(os);

	sim->worker.pauses++;
	sim->clock_ns = max_u64(sim->clock_ns, sim->worker.clock_ns);
}

static void resume_job(struct os *os)
{
	struct sim *sim = sim_from_os(os);

	if (--sim->worker.pauses == 0 && sim->worker.step)
		sim->worker.clock_ns = sim->clock_ns;
}

static void cancel(struct os *os)
{
	struct sim *sim = sim_from_os(os);

	pause_job(os);
	sim->worker.step = NULL;
	sim->worker.is_awaited = false;
	resume_job(os);
}

const struct worker_ops sim_worker_ops = {
	.start = start,
	.is_done = is_done,
	.pause = pause_job,
	.resume = resume_job,
	.cancel = cancel,
};
