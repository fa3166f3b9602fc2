/* The commands that only pass a request on to the daemon. */
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/common/client.h"
#include "tools/common/image.h"
#include "tools/panelctl/commands.h"

int run_status(struct invocation *invocation)
{
	bool json = false;

	TAKE_OPTIONS(invocation, { "json", .flag = &json });
	if (invocation->count)
		return fail_usage(invocation, "[--json]");
	return json ? relay_until(invocation, "status-json", "}")
		    : relay_until(invocation, "status", "problem:");
}

int run_screenshot(struct invocation *invocation)
{
	if (invocation->count != 1 || invocation->arguments[0][0] == '-')
		return fail_usage(invocation, "FILE.png");

	struct path socket;
	struct image image;

	if (!find_socket(invocation, &socket))
		return EX_CONFIG;
	if (!image_ask(&image, socket.text, "screenshot", &invocation->error))
		return EXIT_FAILURE;

	bool written = image_write_png(&image, invocation->arguments[0], &invocation->error);

	free(image.rgb);
	return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

int run_plain(struct invocation *invocation)
{
	return invocation->count ? fail_usage(invocation, "") : relay(invocation, invocation->name);
}

/*
 * The daemon is asked even when the file does not load here, so that its log has the reason. It
 * may then be out of reach, since the file names its socket.
 */
int run_reload(struct invocation *invocation)
{
	struct invocation loading = *invocation;
	struct config config;
	int status = run_plain(invocation);

	if (status != EXIT_FAILURE || load_config(&loading, &config))
		return status;
	error_format(&invocation->error, 0, "%s; nothing was reloaded", loading.error.text);
	return EX_CONFIG;
}

static int print_brightness(struct invocation *invocation)
{
	struct path socket;
	char status[8192];

	if (!find_socket(invocation, &socket))
		return EX_CONFIG;
	if (!client_ask_text(socket.text, "status", status, sizeof(status), &invocation->error))
		return EXIT_FAILURE;
	if (!strstr(status, "\nproblem:")) {
		client_fail_as_cut_short(&invocation->error);
		return EXIT_FAILURE;
	}
	printf("%.0f\n", client_field(status, "brightness_percent"));
	return EXIT_SUCCESS;
}

int run_brightness(struct invocation *invocation)
{
	if (!invocation->count)
		return print_brightness(invocation);

	const char *given = invocation->arguments[0];
	size_t length = strlen(given);
	char text[32];
	int percent;
	bool fits = text_format(text, sizeof(text), "%.*s",
				(int)length - (length && given[length - 1] == '%'), given);
	struct words words = words_of(text);

	if (invocation->count > 1 || !fits || !words_take_int(&words, 0, 100, &percent) ||
	    !words_at_end(&words))
		return fail_usage(invocation, "[0..100]");
	text_format(text, sizeof(text), "brightness %d", percent);
	return relay(invocation, text);
}
