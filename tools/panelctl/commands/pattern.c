/* pattern: shown by the daemon, or with none by panelctl itself. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "tools/common/client.h"
#include "tools/common/interrupt.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/commands/direct_pattern.h"

static int show_without_daemon(struct invocation *invocation)
{
	struct config config;
	struct direct direct;

	if (!load_config(invocation, &config))
		return EX_CONFIG;
	if (!direct_init(&direct, &invocation->error))
		return EXIT_FAILURE;

	bool sent = direct_show_pattern(&direct, &config, &invocation->error);

	if (sent && !interrupt_was_caught()) {
		puts("The pattern has been sent. Press Enter to end.");
		fflush(stdout);
		getchar();
	}
	direct_finish(&direct);
	return sent ? EXIT_SUCCESS : EXIT_FAILURE;
}

int run_pattern(struct invocation *invocation)
{
	struct path socket;
	bool off = invocation->count == 1 && strcmp(invocation->arguments[0], "off") == 0;

	if (invocation->count && !off)
		return fail_usage(invocation, "[off]");
	if (off)
		return relay(invocation, "pattern 0");
	if (!find_socket(invocation, &socket))
		return EX_CONFIG;
	if (client_ask_text(socket.text, "pattern 1", NULL, 0, &invocation->error)) {
		puts("The daemon sends the pattern until panelctl pattern off.");
		return EXIT_SUCCESS;
	}
	return invocation->error.code == ENOENT || invocation->error.code == ECONNREFUSED
		       ? show_without_daemon(invocation)
		       : EXIT_FAILURE;
}
