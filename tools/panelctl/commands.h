/* panelctl's commands. Each gets the arguments after its own name. */
#ifndef PANELD_TOOLS_PANELCTL_COMMANDS_H
#define PANELD_TOOLS_PANELCTL_COMMANDS_H

#include "config/places.h"

struct invocation {
	const char *config_path;
	bool names_config; /* with --config */
	const char *name;
	char **arguments;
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
/* These take an option out of the arguments, so what is left in the end is unknown. */
bool take_flag(struct invocation *invocation, const char *name);
/* For "--name VALUE" or "--name=VALUE". NULL when it is not there, or has no value. */
const char *take_option(struct invocation *invocation, const char *name);
/* Leaves *number alone when the option is not there; false when it is no such number. */
bool take_number(struct invocation *invocation, const char *name, int low, int high, int *number);
/* Warnings are left to the daemon. */
bool load_config(struct invocation *invocation, struct config *config);
int fail_usage(struct invocation *invocation, const char *synopsis);

/* reach.c */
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
