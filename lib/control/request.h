/*
 * The control protocol. A client sends one line: a command and its integers. The daemon answers
 * "ok" or "error TEXT" on a line, then the body if there is one, and closes the connection. A body
 * that comes a line at a time may end in "error TEXT" too.
 */
#ifndef PANELD_CONTROL_REQUEST_H
#define PANELD_CONTROL_REQUEST_H

#include "base/error.h"

enum { REQUEST_BYTES_MAX = 256, REQUEST_NUMBERS_MAX = 9, CALIBRATE_NUMBER_MAX = 600 };

enum command {
	COMMAND_STATUS,
	COMMAND_STATUS_JSON,
	COMMAND_SCREENSHOT,
	COMMAND_PATTERN,    /* 1 to show it, 0 to go back to the source */
	COMMAND_BRIGHTNESS, /* percent */
	COMMAND_SLEEP,
	COMMAND_WAKE,
	COMMAND_RELOAD,
	COMMAND_CONFIG_PATH, /* the body is the absolute path, with no newline */
	COMMAND_TOUCH,
	COMMAND_CALIBRATE,  /* seconds for each target, pixels of tolerance */
	COMMAND_POINTERCAL, /* the members of struct pointercal */
	/* The rest need simulate = true. */
	COMMAND_SIM_SCREEN,
	COMMAND_SIM_REPORT,
	COMMAND_SIM_PRESS, /* the members of struct sim_contact */
	COMMAND_SIM_TOUCH, /* presses on this pixel of the turned picture */
	COMMAND_SIM_RELEASE,
	COMMAND_SIM_EVENTS,
	COMMAND_COUNT,
};

struct request {
	enum command command;
	int numbers[REQUEST_NUMBERS_MAX];
};

/* The bytes are a line without its newline, and may be anything. */
bool request_parse(struct request *request, const char *bytes, size_t size, struct error *error);

#endif
