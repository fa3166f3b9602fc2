/* What the real daemon uses while a 480x320 picture stands still. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "tools/common/client.h"
#include "tools/dev/bench/bench.h"
#include "tools/dev/common/simulated_daemon.h"
#include "tools/dev/common/synthetic_scenes.h"

/* The daemon keeps its full rate for three seconds after a change. */
enum { CALMING_S = 4, WATCHED_S = 5, PLAYED_FRAMES = 10 };

static double cpu_time_ns(pid_t pid)
{
	struct timespec used = { 0 };
	clockid_t clock;

	if (clock_getcpuclockid(pid, &clock) == 0)
		clock_gettime(clock, &used);
	return (double)used.tv_sec * NS_PER_S + (double)used.tv_nsec;
}

static bool watch(struct simulated_daemon *daemon, struct error *error)
{
	char path[64], status[8192];
	size_t length;

	/* Scrolling first, so that all the memory that the planner uses has been touched. */
	for (int frame = 0; frame < PLAYED_FRAMES; frame++, usleep(100000)) {
		synthetic_log(&daemon->canvas, frame);
		if (!simulated_daemon_flush(daemon, error))
			return false;
	}
	sleep(CALMING_S);

	double start_ns = bench_now_ns(), cpu_before_ns = cpu_time_ns(daemon->pid);

	sleep(WATCHED_S);

	double share = (cpu_time_ns(daemon->pid) - cpu_before_ns) / (bench_now_ns() - start_ns);

	text_format(path, sizeof(path), "/proc/%d/status", (int)daemon->pid);
	if (!file_read(path, status, sizeof(status), &length, error))
		return false;
	printf("\nThe daemon on a still 480x320 screen, the simulator's own memory included\n");
	printf("%-26s %8.2f %% of one core\n", "processor", 100 * share);
	printf("%-26s %8.1f MB\n", "private memory", client_field(status, "RssAnon") * 1024 / 1e6);
	return true;
}

bool bench_idle(struct error *error)
{
	struct simulated_daemon daemon;
	bool watched = simulated_daemon_start(&daemon, error) && watch(&daemon, error);

	return simulated_daemon_stop(&daemon, watched, error);
}
