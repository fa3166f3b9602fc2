/* import: prints a module file made of another driver's file. */
#include <errno.h>
#include <stdlib.h>
#include <sysexits.h>

#include "tools/panelctl/commands.h"
#include "tools/panelctl/import/import.h"

int run_import(struct invocation *invocation)
{
	struct import_options options = { .rotate = -1 };
	bool has_numbers =
		take_number(invocation, "--width", 1, MEMORY_SIDE_MAX, &options.width) &&
		take_number(invocation, "--height", 1, MEMORY_SIDE_MAX, &options.height) &&
		take_number(invocation, "--x-offset", 0, MEMORY_SIDE_MAX, &options.x_offset) &&
		take_number(invocation, "--y-offset", 0, MEMORY_SIDE_MAX, &options.y_offset) &&
		take_number(invocation, "--rotate", 0, 270, &options.rotate) &&
		take_number(invocation, "--speed-hz", 1, INT32_MAX, &options.speed_hz);

	options.has_rotate = options.rotate >= 0;
	if (!has_numbers || invocation->count != 1 || invocation->arguments[0][0] == '-' ||
	    !options.width != !options.height || (options.has_rotate && options.rotate % 90) ||
	    (options.speed_hz && !config_allows("bus.speed_hz", options.speed_hz)))
		return fail_usage(
			invocation,
			"FILE [--width N --height N] [--x-offset N] [--y-offset N], each up to "
			"512, [--rotate 0|90|180|270] [--speed-hz 10000..200000000]");

	char *text = import_file(invocation->arguments[0], options, &invocation->error);

	if (!text)
		return invocation->error.code == ENODATA ? EX_USAGE : EXIT_FAILURE;
	fputs(text, stdout);
	free(text);
	return EXIT_SUCCESS;
}
