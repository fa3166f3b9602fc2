#include "tools/panelctl/doctor/busy.h"

#include <sched.h>
#include <signal.h>
#include <string.h>

#include "base/util.h"

/* Raspberry Pi OS's governor looks at the load every 100 ms. */
#define SPEED_UP_NS (300 * NS_PER_MS)

static void *spin(void *argument)
{
	struct busy *busy = argument;

	/* It counts as load all the same, and holds up no transfer that is being timed. */
	pthread_setschedparam(pthread_self(), SCHED_IDLE, &(struct sched_param){ 0 });
	while (!atomic_load(&busy->must_stop))
		continue;
	return NULL;
}

bool busy_start(struct busy *busy, struct os *os, struct error *error)
{
	sigset_t all, before;

	atomic_init(&busy->must_stop, false);
	/* Signals are for the main thread. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);

	int code = pthread_create(&busy->thread, NULL, spin, busy);

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (code)
		return FAIL(error, code,
			    "cannot start a thread to load the processor: %s; give the clock with "
			    "--speed-hz instead",
			    strerror(code));
	os->ops->sleep_until_ns(os, os_now_ns(os) + SPEED_UP_NS);
	return true;
}

void busy_stop(struct busy *busy)
{
	atomic_store(&busy->must_stop, true);
	pthread_join(busy->thread, NULL);
}
