/* calibrate and touch. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "control/request.h"
#include "tools/panelctl/commands.h"
#include "touch/calibration_file.h"
#include "touch/import.h"
#include "touch/recording.h"

enum { DEFAULT_TIMEOUT_S = 30, DEFAULT_TOLERANCE_PIXELS = 5 };

static int import(struct invocation *invocation, const char *path, bool swap_xy)
{
	char text[CALIBRATION_FILE_BYTES], request[REQUEST_BYTES_MAX];
	struct pointercal p;
	size_t length;

	if (!file_read(path, text, sizeof(text), &length, &invocation->error) ||
	    !pointercal_parse(&p, text, path, &invocation->error))
		return EXIT_FAILURE;
	if (swap_xy)
		p = pointercal_swapped(p);
	text_format(request, sizeof(request), "pointercal %d %d %d %d %d %d %d %d %d", p.a, p.b,
		    p.c, p.d, p.e, p.f, p.s, p.width, p.height);
	return relay(invocation, request);
}

int run_calibrate(struct invocation *invocation)
{
	int timeout_s = DEFAULT_TIMEOUT_S, tolerance = DEFAULT_TOLERANCE_PIXELS;
	const char *pointercal = NULL;
	bool swap_xy = false;
	char request[REQUEST_BYTES_MAX];

	TAKE_OPTIONS(invocation, { "import", .text = &pointercal }, { "swap-xy", .flag = &swap_xy },
		     { "timeout", .number = &timeout_s, 1, CALIBRATE_NUMBER_MAX },
		     { "tolerance", .number = &tolerance, 1, CALIBRATE_NUMBER_MAX });
	if ((swap_xy && !pointercal) || invocation->count)
		return fail_usage(invocation,
				  "[--timeout SECONDS] [--tolerance PIXELS], each from 1 "
				  "to 600; or --import POINTERCAL [--swap-xy]");
	if (pointercal)
		return import(invocation, pointercal, swap_xy);
	puts("Five times, press the cross on the panel firmly, and hold still.");
	text_format(request, sizeof(request), "calibrate %d %d", timeout_s, tolerance);
	return relay_until(invocation, request, "Calibrated");
}

int run_touch(struct invocation *invocation)
{
	const char *path = NULL;

	TAKE_OPTIONS(invocation, { "replay", .text = &path });
	if (invocation->count)
		return fail_usage(invocation, "[--replay FILE]");
	if (!path)
		return relay_until(invocation, "touch", NULL);

	FILE *in = fopen(path, "re");

	if (!in) {
		error_format(&invocation->error, errno, "cannot read %s: %s", path,
			     strerror(errno));
		return EXIT_FAILURE;
	}

	bool replayed = recording_replay(in, path, stdout, &invocation->error);

	if (ferror(in))
		replayed = FAIL(&invocation->error, errno, "cannot read %s: %s", path,
				strerror(errno));
	fclose(in);
	return replayed ? EXIT_SUCCESS : EXIT_FAILURE;
}
