#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/util.h"
#include "os/linux/linux.h"
#include "os/wake.h"

/* The default is 8 MiB of address space. arm64 takes no less than this. */
enum { STACK_BYTES = 128 * 1024 };

/*
 * The wire stands still from the end of a transfer until this thread runs. At equal priority that
 * waits for the main thread or a game, on one core for a millisecond or more.
 */
enum { NICENESS = -10 };

/* Made for the first job. */
struct worker {
	pthread_t thread;
	int done_fd;

	pthread_mutex_t lock; /* for all below */
	pthread_cond_t may_step, step_ended;
	worker_step *step; /* NULL with no job */
	void *context;
	uint64_t due_ns; /* 0 unless it waits */
	int pauses;
	bool in_step, must_exit;
};

static void take_step(struct worker *worker)
{
	worker_step *step = worker->step;
	void *context = worker->context;

	worker->in_step = true;
	pthread_mutex_unlock(&worker->lock);

	uint64_t due_ns = step(context);

	pthread_mutex_lock(&worker->lock);
	worker->in_step = false;
	worker->due_ns = due_ns;
	if (due_ns == NEVER_NS) {
		worker->step = NULL;
		eventfd_write(worker->done_fd, 1);
	}
	if (worker->pauses)
		pthread_cond_signal(&worker->step_ended);
}

/* It ends early for a new job or the exit. */
static void await_due_time(struct worker *worker)
{
	uint64_t due_ns = worker->due_ns;
	struct timespec due = { (time_t)(due_ns / NS_PER_S), (long)(due_ns % NS_PER_S) };

	if (pthread_cond_timedwait(&worker->may_step, &worker->lock, &due) != 0 &&
	    worker->due_ns == due_ns)
		worker->due_ns = 0;
}

static void *run(void *context)
{
	struct worker *worker = context;

	/* On Linux this is the thread's alone. Where it is not allowed, the wire waits a little
	 * more. */
	setpriority(PRIO_PROCESS, 0, NICENESS);

	pthread_mutex_lock(&worker->lock);
	while (!worker->must_exit) {
		if (!worker->step || worker->pauses)
			pthread_cond_wait(&worker->may_step, &worker->lock);
		else if (worker->due_ns)
			await_due_time(worker);
		else
			take_step(worker);
	}
	pthread_mutex_unlock(&worker->lock);
	return NULL;
}

/* Signals are the main thread's business, and one could cut a transfer short. */
static bool start_thread(struct worker *worker)
{
	pthread_attr_t attributes;
	sigset_t all, before;

	if (pthread_attr_init(&attributes) != 0)
		return false;
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);

	bool started = pthread_create(&worker->thread, &attributes, run, worker) == 0;

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	pthread_attr_destroy(&attributes);
	return started;
}

static bool init_on_monotonic_clock(pthread_cond_t *condition)
{
	pthread_condattr_t attributes;

	if (pthread_condattr_init(&attributes) != 0)
		return false;

	bool is_made = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC) == 0 &&
		       pthread_cond_init(condition, &attributes) == 0;

	pthread_condattr_destroy(&attributes);
	return is_made;
}

static struct worker *create(struct os *os)
{
	struct worker *worker = malloc(sizeof(*worker));

	if (!worker)
		return NULL;
	*worker = (struct worker){ .done_fd = eventfd(0, EFD_CLOEXEC),
				   .lock = PTHREAD_MUTEX_INITIALIZER,
				   .step_ended = PTHREAD_COND_INITIALIZER };
	if (worker->done_fd >= 0 && init_on_monotonic_clock(&worker->may_step) &&
	    os_wake_on(os, worker->done_fd) == 0 && start_thread(worker))
		return worker;
	if (worker->done_fd >= 0)
		close(worker->done_fd);
	free(worker);
	return NULL;
}

static bool start(struct os *os, worker_step *step, void *context)
{
	if (!os->worker)
		os->worker = create(os);

	struct worker *worker = os->worker;

	if (!worker)
		return false;
	pthread_mutex_lock(&worker->lock);
	worker->step = step;
	worker->context = context;
	worker->due_ns = 0;
	pthread_mutex_unlock(&worker->lock);
	pthread_cond_signal(&worker->may_step);
	return true;
}

static bool is_done(struct os *os)
{
	struct worker *worker = os->worker;
	eventfd_t count;

	pthread_mutex_lock(&worker->lock);

	bool done = !worker->step;

	pthread_mutex_unlock(&worker->lock);
	if (done)
		eventfd_read(worker->done_fd, &count);
	return done;
}

static void pause_job(struct os *os)
{
	struct worker *worker = os->worker;

	if (!worker)
		return;
	pthread_mutex_lock(&worker->lock);
	worker->pauses++;
	while (worker->in_step)
		pthread_cond_wait(&worker->step_ended, &worker->lock);
	pthread_mutex_unlock(&worker->lock);
}

static void resume_job(struct os *os)
{
	struct worker *worker = os->worker;

	if (!worker)
		return;
	pthread_mutex_lock(&worker->lock);

	bool has_work = --worker->pauses == 0 && worker->step;

	pthread_mutex_unlock(&worker->lock);
	if (has_work)
		pthread_cond_signal(&worker->may_step);
}

static void cancel(struct os *os)
{
	pause_job(os);
	start(os, NULL, NULL);
	is_done(os);
	resume_job(os);
}

const struct worker_ops linux_worker_ops = {
	.start = start,
	.is_done = is_done,
	.pause = pause_job,
	.resume = resume_job,
	.cancel = cancel,
};

void linux_worker_finish(struct os *os)
{
	struct worker *worker = os->worker;

	if (!worker)
		return;
	pthread_mutex_lock(&worker->lock);
	worker->must_exit = true;
	pthread_mutex_unlock(&worker->lock);
	pthread_cond_signal(&worker->may_step);
	pthread_join(worker->thread, NULL);
	close(worker->done_fd);
	free(worker);
	os->worker = NULL;
}
