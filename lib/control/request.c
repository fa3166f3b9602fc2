#include "control/request.h"

#include <limits.h>
#include <string.h>

#include "base/words.h"

static const struct syntax {
	const char *name;
	int count; /* of integers, each from low to high */
	int low, high;
} commands[COMMAND_COUNT] = {
	[COMMAND_STATUS] = { "status", 0, 0, 0 },
	[COMMAND_STATUS_JSON] = { "status-json", 0, 0, 0 },
	[COMMAND_SCREENSHOT] = { "screenshot", 0, 0, 0 },
	[COMMAND_PATTERN] = { "pattern", 1, 0, 1 },
	[COMMAND_BRIGHTNESS] = { "brightness", 1, 0, 100 },
	[COMMAND_SLEEP] = { "sleep", 0, 0, 0 },
	[COMMAND_WAKE] = { "wake", 0, 0, 0 },
	[COMMAND_RELOAD] = { "reload", 0, 0, 0 },
	[COMMAND_CONFIG_PATH] = { "config-path", 0, 0, 0 },
	[COMMAND_TOUCH] = { "touch", 0, 0, 0 },
	[COMMAND_CALIBRATE] = { "calibrate", 2, 1, CALIBRATE_NUMBER_MAX },
	[COMMAND_POINTERCAL] = { "pointercal", 9, INT_MIN, INT_MAX },
	[COMMAND_SIM_PRESS] = { "sim-press", 5, 0, 4095 },
	[COMMAND_SIM_TOUCH] = { "sim-touch", 2, 0, 4095 },
	[COMMAND_SIM_RELEASE] = { "sim-release", 0, 0, 0 },
	[COMMAND_SIM_EVENTS] = { "sim-events", 0, 0, 0 },
	[COMMAND_SIM_SCREEN] = { "sim-glass", 0, 0, 0 },
	[COMMAND_SIM_REPORT] = { "sim-report", 0, 0, 0 },
};

static bool parse_numbers(struct request *request, struct words *words, struct error *error)
{
	const struct syntax *syntax = &commands[request->command];
	int count = 0;

	while (count < syntax->count &&
	       words_take_int(words, syntax->low, syntax->high, &request->numbers[count]))
		count++;
	if (count == syntax->count && words_at_end(words))
		return true;
	if (!syntax->count)
		return FAIL(error, 0, "%s takes no argument", syntax->name);
	return FAIL(error, 0, "%s takes %d whole number%s from %d to %d", syntax->name,
		    syntax->count, syntax->count > 1 ? "s" : "", syntax->low, syntax->high);
}

bool request_parse(struct request *request, const char *bytes, size_t size, struct error *error)
{
	char line[REQUEST_BYTES_MAX] = "";

	if (size >= sizeof(line) || memchr(bytes, '\0', size))
		return FAIL(error, 0, "a request is one line of text, of less than %d bytes",
			    REQUEST_BYTES_MAX);
	memcpy(line, bytes, size);

	struct words words = words_of(line);

	for (int command = 0; command < COMMAND_COUNT; command++) {
		if (words_take(&words, commands[command].name)) {
			*request = (struct request){ .command = (enum command)command };
			return parse_numbers(request, &words, error);
		}
	}
	return FAIL(error, 0, "unknown request \"%s\"; use a panelctl of the daemon's version",
		    line);
}
