#include "control/request.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"

static const struct syntax {
	const char *name;
	int count; /* of integers, each from low to high */
	int low, high;
} commands[COMMAND_COUNT] = {
	[COMMAND_STATUS] = { "status", 0, 0, 0 },
	[COMMAND_STATUS_JSON] = { "status-json", 0, 0, 0 },
	[COMMAND_SCREENSHOT] = { "screenshot", 0, 0, 0 },
	[COMMAND_SIM_GLASS] = { "sim-glass", 0, 0, 0 },
	[COMMAND_SIM_REPORT] = { "sim-report", 0, 0, 0 },
};

static bool parse_number(const char *word, const struct syntax *syntax, int *number)
{
	char *end;

	errno = 0;

	long value = strtol(word, &end, 10);

	*number = (int)value;
	return !errno && !*end && value >= syntax->low && value <= syntax->high;
}

static bool parse_numbers(struct request *request, char **rest, struct error *error)
{
	const struct syntax *syntax = &commands[request->command];
	const char *word = strtok_r(NULL, BLANKS, rest);
	int count = 0;

	while (word && count < syntax->count &&
	       parse_number(word, syntax, &request->numbers[count])) {
		count++;
		word = strtok_r(NULL, BLANKS, rest);
	}
	if (!word && count == syntax->count)
		return true;
	if (!syntax->count)
		return FAIL(error, 0, "%s takes no argument", syntax->name);
	return FAIL(error, 0, "%s takes %d whole number%s from %d to %d", syntax->name,
		    syntax->count, syntax->count > 1 ? "s" : "", syntax->low, syntax->high);
}

bool request_parse(struct request *request, const char *bytes, size_t size, struct error *error)
{
	char line[REQUEST_BYTES_MAX] = "", *rest = NULL;

	if (size >= sizeof(line) || memchr(bytes, '\0', size))
		return FAIL(error, 0, "a request is one line of text, of less than %d bytes",
			    REQUEST_BYTES_MAX);
	memcpy(line, bytes, size);

	const char *name = strtok_r(line, BLANKS, &rest);

	for (int command = 0; name && command < COMMAND_COUNT; command++) {
		if (strcmp(name, commands[command].name) == 0) {
			*request = (struct request){ .command = (enum command)command };
			return parse_numbers(request, &rest, error);
		}
	}
	return FAIL(error, 0, "unknown request \"%s\"; use a panelctl of the daemon's version",
		    name ? name : "");
}
