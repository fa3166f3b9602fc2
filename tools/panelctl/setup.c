/* setup and pattern: the two commands for a first start. */
#include <errno.h>
#include <stdlib.h>
#include <sysexits.h>

#include "base/text.h"
#include "tools/common/client.h"
#include "tools/common/interrupt.h"
#include "tools/panelctl/choice_table.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/direct.h"
#include "tools/panelctl/interview.h"

static int take_flags(struct invocation *invocation, struct choices *choices)
{
	const char *module = take_option(invocation, "--module");

	if (module && !choices_pick_module(choices, module, &invocation->error))
		return EX_USAGE;
	if (!choices->has_module && choices->module_fault.text[0]) {
		invocation->error = choices->module_fault;
		return EX_CONFIG;
	}
	for (const struct choice *choice = choice_table; choice->name; choice++) {
		char flag[32];

		text_format(flag, sizeof(flag), "--%s", choice->name);

		const char *value = take_option(invocation, flag);

		if (value && !choice_set(&choices->chosen, choice->name, value, &invocation->error))
			return EX_USAGE;
	}
	if (invocation->count || !choices->has_module)
		return fail_usage(invocation,
				  "[--module NAME] [--bus TYPE] [--device PATH] [--chip CHIP] "
				  "[--dc|--reset|--backlight|--touch LINE] [--rotation DEGREES] "
				  "[--invert|--bgr|--mirror-x|--mirror-y yes|no] [--speed-hz HZ] "
				  "[--replace]; --module is needed unless the file names one");
	return EXIT_SUCCESS;
}

static int settle_and_save(struct invocation *invocation, struct choices *choices)
{
	struct config checked;

	if (invocation->count) {
		int status = take_flags(invocation, choices);

		if (status != EXIT_SUCCESS)
			return status;
	} else if (!interview(choices, &invocation->error)) {
		return EXIT_FAILURE;
	}
	if (!choices_check(choices, &checked, &invocation->error))
		return EX_CONFIG;
	if (!choices_save(choices, &invocation->error))
		return EXIT_FAILURE;
	printf("Next: systemctl enable --now paneld, or panelctl reload if it runs%s.\n",
	       checked.touch.enabled ? "; then panelctl calibrate" : "");
	return EXIT_SUCCESS;
}

int run_setup(struct invocation *invocation)
{
	static struct choices choices;
	bool afresh = take_flag(invocation, "--replace");
	int status = choices_init(&choices, invocation->config_path, afresh, &invocation->error)
			     ? settle_and_save(invocation, &choices)
			     : EX_CONFIG;

	choices_finish(&choices);
	return status;
}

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
	bool off = take_flag(invocation, "off");

	if (invocation->count)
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
