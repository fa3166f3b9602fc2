/*
 * Linked with the daemon's objects, this makes paneld-failing. The daemon's main() runs in a thread
 * whose system calls, those of libraries too, seccomp hands to the first thread to pass or fail.
 * Unlike ptrace, that leaves LeakSanitizer working. It needs Linux 5.5.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sysexits.h>
#include <unistd.h>

#include "tests/faults/plan.h"
#include "tests/support/census.h"
#include "tests/support/test.h"

#ifdef SYS_mmap2
#define MMAP SYS_mmap2
#else
#define MMAP SYS_mmap
#endif

/* Declares the real function, and starts the one that the linker puts in its place. */
#define WRAP(type, name, ...)                                                                      \
	type real_##name(__VA_ARGS__) __asm__("__real_" #name);                                    \
	type wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name);                                    \
	type wrap_##name(__VA_ARGS__)

struct program {
	int argc;
	char **argv;
	int (*main)(int argc, char **argv);
	atomic_int listener_fd;
	int status;
};

static struct plan *plan;
static atomic_bool in_main;

static bool is_to_fail(int kind)
{
	if (!in_main)
		return false;

	int stage = plan->stage, index = plan->counts[stage][kind]++;
	bool fails = plan->code && plan->failing.stage == stage && plan->failing.kind == kind &&
		     plan->failing.index == index;

	if (fails)
		plan->failed = true;
	return fails;
}

static bool is_out_of_memory(void)
{
	if (!is_to_fail(KIND_ALLOCATION))
		return false;
	errno = ENOMEM;
	return true;
}

WRAP(void *, malloc, size_t size)
{
	return is_out_of_memory() ? NULL : real_malloc(size);
}

WRAP(void *, calloc, size_t count, size_t size)
{
	return is_out_of_memory() ? NULL : real_calloc(count, size);
}

WRAP(void *, realloc, void *old, size_t size)
{
	return is_out_of_memory() ? NULL : real_realloc(old, size);
}

WRAP(int, posix_memalign, void **memory, size_t alignment, size_t size)
{
	return is_out_of_memory() ? ENOMEM : real_posix_memalign(memory, alignment, size);
}

WRAP(FILE *, open_memstream, char **text, size_t *size)
{
	return is_out_of_memory() ? NULL : real_open_memstream(text, size);
}

static bool can_fail(const struct seccomp_data *call)
{
	/* Given valid arguments, Linux carries these out; close() does even when it reports an
	 * error. */
	static const int certain[] = { SYS_close,	 SYS_munmap,	   SYS_getpid,
				       SYS_getppid,	 SYS_gettid,	   SYS_getuid,
				       SYS_geteuid,	 SYS_getgid,	   SYS_getegid,
				       SYS_umask,	 SYS_rt_sigaction, SYS_rt_sigprocmask,
				       SYS_rt_sigreturn, SYS_sigaltstack,  SYS_clock_gettime,
				       SYS_futex,	 SYS_sched_yield,  SYS_exit_group };

	for (size_t i = 0; i < ARRAY_LENGTH(certain); i++)
		if (call->nr == certain[i])
			return false;
	/* The allocator's own, which ASan does not survive; allocations fail above instead. */
	if (call->nr == SYS_brk || call->nr == SYS_madvise || call->nr == SYS_mprotect ||
	    (call->nr == MMAP && call->args[3] & MAP_ANONYMOUS))
		return false;
	return call->nr >= 0 && call->nr < KIND_ALLOCATION;
}

static void answer_call(int listener_fd)
{
	struct seccomp_notif call = { 0 };

	if (ioctl(listener_fd, SECCOMP_IOCTL_NOTIF_RECV, &call) < 0)
		return;

	struct seccomp_notif_resp answer = { .id = call.id };

	if (can_fail(&call.data) && is_to_fail(call.data.nr)) {
		answer.error = -plan->code;
		plan->failed_to_log =
			call.data.nr == SYS_write && call.data.args[0] == STDERR_FILENO;
	} else {
		answer.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
	}
	ioctl(listener_fd, SECCOMP_IOCTL_NOTIF_SEND, &answer);
}

static void *run_program(void *context)
{
	struct sock_filter hand_over = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF);
	struct sock_fprog filter = { 1, &hand_over };
	struct program *program = context;

	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	program->listener_fd = (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
					    SECCOMP_FILTER_FLAG_NEW_LISTENER, &filter);
	require(program->listener_fd >= 0, "seccomp: %s", strerror(errno));
	in_main = true;
	program->status = program->main(program->argc, program->argv);
	in_main = false;
	return NULL;
}

static void supervise(struct program *program)
{
	pthread_t thread;
	sigset_t signals;

	require(pthread_create(&thread, NULL, run_program, program) == 0, "cannot make a thread");
	/* They are the daemon's to take. */
	sigfillset(&signals);
	pthread_sigmask(SIG_BLOCK, &signals, NULL);
	while (program->listener_fd < 0)
		usleep(1000);
	while (pthread_tryjoin_np(thread, NULL) != 0) {
		struct pollfd listener = { .fd = program->listener_fd, .events = POLLIN };

		if (poll(&listener, 1, 50) > 0 && listener.revents & POLLIN)
			answer_call(listener.fd);
	}
	close(program->listener_fd);
}

WRAP(int, main, int argc, char **argv)
{
	struct program program = { argc, argv, real_main, -1, 0 };
	const char *path = getenv(PLAN_VARIABLE);
	int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
	struct error error;

	plan = mmap(NULL, sizeof(*plan), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	require(plan != MAP_FAILED, PLAN_VARIABLE " names no plan");
	close(fd);

	struct census before = census_take();

	supervise(&program);
	if (census_has_same_files(&before, &error))
		return program.status;
	fprintf(stderr, "leaked: %s\n", error.text);
	return EX_SOFTWARE;
}
