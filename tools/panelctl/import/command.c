/* import: prints a module file made of another driver's file. */
#include <errno.h>
#include <stdlib.h>
#include <sysexits.h>

#include "base/words.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/import/import.h"

/* Takes 32e6, as the configuration does. */
static bool parse_clock(const char *text, int *speed_hz)
{
	struct words words = words_of(text ? text : "");
	double number = 0;
	bool is_clock = words_take_double(&words, &number) && words_at_end(&words) &&
			config_allows("bus.speed_hz", number);

	*speed_hz = is_clock ? (int)number : 0;
	return is_clock || !text;
}

int run_import(struct invocation *invocation)
{
	struct import_options options = { .rotate = -1, .firmware_folder = "/lib/firmware" };
	const char *clock = NULL;

	TAKE_OPTIONS(invocation, { "width", .number = &options.width, 1, MEMORY_SIDE_MAX },
		     { "height", .number = &options.height, 1, MEMORY_SIDE_MAX },
		     { "x-offset", .number = &options.x_offset, 0, MEMORY_SIDE_MAX },
		     { "y-offset", .number = &options.y_offset, 0, MEMORY_SIDE_MAX },
		     { "rotate", .number = &options.rotate, 0, 270 },
		     { "speed-hz", .text = &clock }, { "parameters", .text = &options.parameters });
	options.has_rotate = options.rotate >= 0;
	if (!parse_clock(clock, &options.speed_hz) || invocation->count != 1 ||
	    invocation->arguments[0][0] == '-' || !options.width != !options.height ||
	    (options.has_rotate && options.rotate % 90))
		return fail_usage(
			invocation,
			"FILE [--width N --height N] [--x-offset N] [--y-offset N], each up to "
			"512, [--rotate 0|90|180|270] [--speed-hz 10000..200000000] "
			"[--parameters NAME=VALUE,...]");

	char *text = import_file(invocation->arguments[0], options, &invocation->error);

	if (!text)
		return invocation->error.code == ENODATA ? EX_USAGE : EXIT_FAILURE;
	fputs(text, stdout);
	free(text);
	return EXIT_SUCCESS;
}
