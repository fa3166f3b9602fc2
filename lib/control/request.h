/*
 * The control protocol. A client sends one line: a command and its integers. The daemon answers
 * "ok" or "error TEXT" on a line, then the body if there is one, and closes the connection.
 */
#ifndef PANELD_CONTROL_REQUEST_H
#define PANELD_CONTROL_REQUEST_H

#include "base/error.h"

enum { REQUEST_BYTES_MAX = 256, REQUEST_NUMBERS_MAX = 10 };

enum command {
	COMMAND_STATUS,
	COMMAND_STATUS_JSON,
	COMMAND_SCREENSHOT,
	/* The rest need simulate = true. */
	COMMAND_SIM_GLASS,
	COMMAND_SIM_REPORT,
	COMMAND_COUNT,
};

struct request {
	enum command command;
	int numbers[REQUEST_NUMBERS_MAX];
};

/* The bytes are a line without its newline, and may be anything. */
bool request_parse(struct request *request, const char *bytes, size_t size, struct error *error);

#endif
