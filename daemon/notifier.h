/*
 * Readiness, status and the watchdog, for a service manager that sets NOTIFY_SOCKET. The protocol
 * is one datagram for each, as sd_notify(3) describes it, which is not worth libsystemd's six
 * libraries.
 */
#ifndef PANELD_DAEMON_NOTIFIER_H
#define PANELD_DAEMON_NOTIFIER_H

#include "engine/status.h"

/* With no such manager, these do nothing. */
struct notifier {
	uint64_t watchdog_interval_ns; /* 0 with no watchdog */
	uint64_t watchdog_ns;
	uint64_t retry_ns; /* after a notice that could not be sent */
	bool told_of_readiness;
	const char *told_state;
	struct error told_problem;
};

void notifier_init(struct notifier *notifier);
/*
 * These two return when to call them again. Ready means lit, or as far as it can get: a missing
 * panel must not hold up the boot.
 */
uint64_t notifier_tell_status(struct notifier *notifier, const struct engine_status *status,
			      uint64_t now_ns);
uint64_t notifier_feed_watchdog(struct notifier *notifier, uint64_t now_ns);
void notifier_tell_stopping(void);

#endif
