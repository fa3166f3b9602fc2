/* A paneld of one's own, for the demo and for tests. */
#ifndef PANELD_TOOLS_COMMON_CHILD_H
#define PANELD_TOOLS_COMMON_CHILD_H

#include <sys/types.h>

#include "base/error.h"

/*
 * Starts a program with both outputs going to log_path, or to ours when that is NULL. It gets
 * SIGTERM if we die. Returns its pid, or -1.
 */
pid_t child_start(const char *const *arguments, const char *log_path, struct error *error);
/* Returns the exit status, or 128 plus the signal that killed it. A signal of 0 only waits. */
int child_stop(pid_t pid, int signal_number);

/* Waits until the daemon's panel is lit. Fails when it has died, or after half a minute. */
bool child_await_panel(pid_t pid, const char *socket_path, struct error *error);

#endif
