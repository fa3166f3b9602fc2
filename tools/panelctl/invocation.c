#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/commands.h"

static void remove_arguments(struct invocation *invocation, int at, int count)
{
	invocation->count -= count;
	memmove(invocation->arguments + at, invocation->arguments + at + count,
		(size_t)(invocation->count - at) * sizeof(char *));
}

bool take_flag(struct invocation *invocation, const char *name)
{
	for (int i = 0; i < invocation->count; i++) {
		if (strcmp(invocation->arguments[i], name) == 0) {
			remove_arguments(invocation, i, 1);
			return true;
		}
	}
	return false;
}

const char *take_option(struct invocation *invocation, const char *name)
{
	for (int i = 0; i < invocation->count; i++) {
		const char *argument = invocation->arguments[i];

		if (strcmp(argument, name) == 0 && i + 1 < invocation->count &&
		    !text_starts_with(invocation->arguments[i + 1], "--")) {
			argument = invocation->arguments[i + 1];
			remove_arguments(invocation, i, 2);
			return argument;
		}
		if (text_starts_with(argument, name) && argument[strlen(name)] == '=') {
			remove_arguments(invocation, i, 1);
			return argument + strlen(name) + 1;
		}
	}
	return NULL;
}

bool take_number(struct invocation *invocation, const char *name, int low, int high, int *number)
{
	const char *value = take_option(invocation, name);
	struct words words = words_of(value ? value : "");

	return !value || (words_take_int(&words, low, high, number) && words_at_end(&words));
}

bool load_config(struct invocation *invocation, struct config *config)
{
	struct log log = { log_nothing };
	struct path modules = place_of_modules();

	return config_load(config, invocation->config_path, modules.text, &log, &invocation->error);
}

int fail_usage(struct invocation *invocation, const char *synopsis)
{
	error_format(&invocation->error, 0, "usage: panelctl [--config FILE] %s %s",
		     invocation->name, synopsis);
	return EX_USAGE;
}
