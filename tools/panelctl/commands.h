/* panelctl's commands. Each gets the arguments after its own name. */
#ifndef PANELD_TOOLS_PANELCTL_COMMANDS_H
#define PANELD_TOOLS_PANELCTL_COMMANDS_H

#include "config/places.h"

struct invocation {
	const char *config_path;
	bool names_config; /* with --config */
	const char *name;
	char **arguments; /* a part of argv, with at least one word before it */
	int count;
	struct error error;
};

/* Each returns the exit status, and fills invocation->error unless that is 0. */
int run_modules(struct invocation *invocation);
int run_import(struct invocation *invocation);
int run_status(struct invocation *invocation);
int run_setup(struct invocation *invocation);
int run_admit(struct invocation *invocation);
int run_grant(struct invocation *invocation);
int run_doctor(struct invocation *invocation);
int run_report(struct invocation *invocation);
int run_pattern(struct invocation *invocation);
int run_reload(struct invocation *invocation);
int run_brightness(struct invocation *invocation);
/* For a command whose name is the whole request. */
int run_plain(struct invocation *invocation);
int run_view(struct invocation *invocation);
int run_screenshot(struct invocation *invocation);
int run_calibrate(struct invocation *invocation);
int run_touch(struct invocation *invocation);
int run_overlay(struct invocation *invocation);
int run_force_output(struct invocation *invocation);
int run_record(struct invocation *invocation);

/* invocation.c */
/* One of the three places is given. It is left alone unless the option is there. */
struct command_option {
	const char *name; /* without its dashes */
	char letter;	  /* of a flag's short form, if it has one */
	bool *flag;
	const char **text;
	int *number, low, high;
};

enum { COMMAND_OPTIONS_MAX = 32 };

/*
 * Takes these options out of the arguments; the list ends with a NULL name. What stays is for
 * another call, or an operand, or wrong: unknown, repeated, or without a fitting value.
 */
void take_options(struct invocation *invocation, const struct command_option *options);
#define TAKE_OPTIONS(invocation, ...)                                                              \
	take_options(invocation, (const struct command_option[]){ __VA_ARGS__, { .name = NULL } })
/* Warnings are left to the daemon. */
bool load_config(struct invocation *invocation, struct config *config);
int fail_usage(struct invocation *invocation, const char *synopsis);

/* daemon_socket.c */
/*
 * It needs no valid configuration: a daemon may be running on the one from before. It fails when
 * --config names no file, or not the file of the daemon that would be reached.
 */
bool find_socket(struct invocation *invocation, struct path *socket);
/* Sends a request and prints the reply's body. Returns the exit status. */
int relay(struct invocation *invocation, const char *request);
/* The body is whole only with a line that starts so; with NULL, never. */
int relay_until(struct invocation *invocation, const char *request, const char *last_line);

#endif
