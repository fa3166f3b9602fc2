#include "daemon/notifier.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "control/status.h"

/* Returns false if it is worth another try. */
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
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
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

void notifier_tell_status(struct notifier *notifier, const struct engine_status *status)
{
	const char *state = status_state_name(status->state), *problem = status->problem;
	char line[sizeof(struct error) + 64];

	if (!notifier->told_of_readiness && status->has_started)
		notifier->told_of_readiness = notify("READY=1");
	if (state == notifier->told_state && strcmp(problem, notifier->told_problem.text) == 0)
		return;
	text_format(line, sizeof(line), "STATUS=%s%s%s", state, problem[0] ? ": " : "", problem);
	if (!notify(line))
		return;
	notifier->told_state = state;
	text_copy(notifier->told_problem.text, sizeof(notifier->told_problem.text), problem);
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
