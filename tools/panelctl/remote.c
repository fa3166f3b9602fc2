/* The commands that only pass a request on to the daemon. */
#include <stdlib.h>

#include "tools/common/image.h"
#include "tools/panelctl/commands.h"

int run_status(struct invocation *invocation)
{
	bool json = take_flag(invocation, "--json");

	if (invocation->count)
		return fail_usage(invocation, "[--json]");
	return relay(invocation, json ? "status-json" : "status");
}

int run_screenshot(struct invocation *invocation)
{
	if (invocation->count != 1 || invocation->arguments[0][0] == '-')
		return fail_usage(invocation, "FILE.png");

	struct path socket = socket_of(invocation);
	struct image image;

	if (!image_ask(&image, socket.text, "screenshot", &invocation->error))
		return EXIT_FAILURE;

	bool written = image_write_png(&image, invocation->arguments[0], &invocation->error);

	free(image.rgb);
	return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
