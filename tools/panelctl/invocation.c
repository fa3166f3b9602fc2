#include <assert.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/commands.h"

/* getopt_long() returns this plus the option's index, which no letter can be. */
enum { FIRST_CODE = 256 };

/* An abbreviation would stop working as soon as a later release has another option like it. */
static bool is_spelt_out(const struct command_option *option, const char *word)
{
	return word[1] == '-' ? strcspn(word + 2, "=") == strlen(option->name) : !word[2];
}

static bool store(const struct command_option *option, const char *value)
{
	if (option->flag) {
		*option->flag = true;
	} else if (option->text) {
		*option->text = value;
	} else {
		struct words words = words_of(value);

		return words_take_int(&words, option->low, option->high, option->number) &&
		       words_at_end(&words);
	}
	return true;
}

void take_options(struct invocation *invocation, const struct command_option *options)
{
	struct option longs[COMMAND_OPTIONS_MAX + 1] = { 0 };
	char letters[COMMAND_OPTIONS_MAX + 2] = "-"; /* the dash keeps the words in their order */
	bool is_taken[COMMAND_OPTIONS_MAX] = { false };
	char **argv = invocation->arguments - 1;
	int argc = invocation->count + 1, at = 1;

	for (int i = 0; options[i].name; i++) {
		assert(i < COMMAND_OPTIONS_MAX);
		longs[i] = (struct option){ options[i].name,
					    options[i].flag ? no_argument : required_argument, NULL,
					    FIRST_CODE + i };
		letters[strlen(letters)] = options[i].letter;
	}
	invocation->count = 0;
	optind = opterr = 0;
	for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1; at = optind) {
		int i = 0;

		if (optind == at)
			continue; /* inside a word of several letters */
		while (options[i].name && code != FIRST_CODE + i && code != options[i].letter)
			i++;

		bool ate_option = optind > at + 1 && text_starts_with(argv[at + 1], "--");

		if (options[i].name && !is_taken[i] && !ate_option &&
		    is_spelt_out(&options[i], argv[at]) && store(&options[i], optarg)) {
			is_taken[i] = true;
		} else {
			invocation->arguments[invocation->count++] = argv[at];
			optind = at + 1;
		}
	}
	while (at < argc) /* from a "--" on */
		invocation->arguments[invocation->count++] = argv[at++];
	/* musl's getopt_long() sees a missing value by this, and not by the count. */
	invocation->arguments[invocation->count] = NULL;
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
