#include "daemon/notifier.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "control/status.h"

#define RETRY_NS (100 * NS_PER_MS)

/* Returns false if it is worth another try. It never waits for a manager that does not read. */
static bool notify(const char *text)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!path || (path[0] != '/' && path[0] != '@') ||
	    !text_copy(address.sun_path, sizeof(address.sun_path), path))
		return true;
	if (path[0] == '@') /* an abstract name */
		address.sun_path[0] = '\0';

	socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path));
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	bool is_sent = fd >= 0 && sendto(fd, text, strlen(text), MSG_NOSIGNAL,
					 (const struct sockaddr *)&address, size) >= 0;

	if (fd >= 0)
		close(fd);
	return is_sent;
}

void notifier_init(struct notifier *notifier)
{
	const char *limit_us = getenv("WATCHDOG_USEC"), *pid = getenv("WATCHDOG_PID");

	*notifier = (struct notifier){ 0 };
	if (limit_us && (!pid || strtol(pid, NULL, 10) == getpid()))
		notifier->watchdog_interval_ns = strtoull(limit_us, NULL, 10) * NS_PER_US / 2;
}

static bool tell_readiness(struct notifier *notifier, const struct engine_status *status)
{
	if (!notifier->told_of_readiness && status->has_started)
		notifier->told_of_readiness = notify("READY=1");
	return notifier->told_of_readiness || !status->has_started;
}

static bool tell_state(struct notifier *notifier, const struct engine_status *status)
{
	const char *state = status_state_name(status->state), *problem = status->problem;
	char line[sizeof(struct error) + 64];

	if (state == notifier->told_state && strcmp(problem, notifier->told_problem.text) == 0)
		return true;
	text_format(line, sizeof(line), "STATUS=%s%s%s", state, problem[0] ? ": " : "", problem);
	if (!notify(line))
		return false;
	notifier->told_state = state;
	text_copy(notifier->told_problem.text, sizeof(notifier->told_problem.text), problem);
	return true;
}

uint64_t notifier_tell_status(struct notifier *notifier, const struct engine_status *status,
			      uint64_t now_ns)
{
	if (now_ns >= notifier->retry_ns &&
	    !(tell_readiness(notifier, status) && tell_state(notifier, status)))
		notifier->retry_ns = now_ns + RETRY_NS;
	return now_ns < notifier->retry_ns ? notifier->retry_ns : NEVER_NS;
}

uint64_t notifier_feed_watchdog(struct notifier *notifier, uint64_t now_ns)
{
	if (!notifier->watchdog_interval_ns)
		return NEVER_NS;
	if (now_ns >= notifier->watchdog_ns)
		notifier->watchdog_ns =
			now_ns + notifier->watchdog_interval_ns / (notify("WATCHDOG=1") ? 1 : 8);
	return notifier->watchdog_ns;
}

void notifier_tell_stopping(void)
{
	notify("STOPPING=1");
}
