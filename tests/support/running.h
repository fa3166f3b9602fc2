/* The real programs, on the simulator. */
#ifndef PANELD_TESTS_SUPPORT_RUNNING_H
#define PANELD_TESTS_SUPPORT_RUNNING_H

#include "config/places.h"
#include "tests/support/screen.h"
#include "tests/support/test.h"
#include "tools/common/child.h"
#include "tools/common/client.h"

/* A portrait ILI9341 that mirrors a file of its own size. */
struct running {
	struct path config, socket, log;
	struct screen screen;
	pid_t pid;
};

/* The extra text must leave module, simulate, control_socket, gpio and source alone. */
void running_configure(struct running *running, const char *extra);
/* Configures, starts the daemon, and waits until the panel is lit. */
void running_start(struct running *running, const char *extra);
/* The same, with another build of the daemon. */
void running_start_program(struct running *running, const char *name, const char *extra);
/* Requires exit status 0 and no broken rule. Returns the log. */
const char *running_stop(struct running *running, int signal_number);

/* Flushes the screen and waits until the simulated panel shows it. */
void running_await_picture(struct running *running);
/* The body of a request that must succeed. Valid until the next call. */
const char *running_ask(const struct running *running, const char *request);
void running_await_reply(const struct running *running, const char *request, const char *part);

struct outcome {
	int status;
	char output[16384];
};

/* Runs a shell command with the built programs on its PATH. Valid until the next call. */
const struct outcome *run_shell(const char *format, ...) PRINTF_LIKE(1, 2);
#define PANELCTL(running, rest) run_shell("panelctl --config %s " rest, (running).config.text)
/* Requires the status, and the part in the output. */
void expect_outcome(const struct outcome *outcome, int status, const char *part);
/* Valid until the next call. */
const char *read_text_file(const char *path);

#endif
