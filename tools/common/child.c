#include "tools/common/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/client.h"

enum { POLL_US = 20000, POLLS_MAX = 1500 };

pid_t child_start(const char *const *arguments, const char *log_path, struct error *error)
{
	pid_t pid = fork();

	if (pid < 0)
		error_format(error, errno, "cannot start %s: %s", arguments[0], strerror(errno));
	if (pid != 0)
		return pid;

	int log_fd = log_path ? open(log_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644) : -1;

	if (log_fd >= 0) {
		dup2(log_fd, STDOUT_FILENO);
		dup2(log_fd, STDERR_FILENO);
	}
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	execvp(arguments[0], (char *const *)arguments);
	perror(arguments[0]);
	_exit(127);
}

int child_stop(pid_t pid, int signal_number)
{
	int status = 0;

	kill(pid, signal_number);
	while (waitpid(pid, &status, 0) < 0)
		if (errno != EINTR)
			return -1;
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static bool has_ended(pid_t pid)
{
	siginfo_t info = { 0 };

	return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) < 0 || info.si_pid;
}

bool child_await_panel(pid_t pid, const char *socket_path, struct error *error)
{
	char status[4096];

	for (int polls = 0; polls < POLLS_MAX && !has_ended(pid); polls++) {
		if (client_ask_text(socket_path, "status", status, sizeof(status), error) &&
		    strstr(status, "state: on\n"))
			return true;
		usleep(POLL_US);
	}
	return FAIL(error, 0, "paneld did not light the panel; its log says why");
}
