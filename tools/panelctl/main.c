#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "tools/panelctl/commands.h"

static const struct command_entry {
	const char *name, *synopsis, *summary;
	int (*run)(struct invocation *invocation);
} commands[] = {
	{ "status", "[--json]", "what the daemon is doing", run_status },
	{ "screenshot", "FILE.png", "save the picture that the panel was sent", run_screenshot },
};

static void print_usage(FILE *out)
{
	fputs("Usage: panelctl [--config FILE] COMMAND\n\n", out);
	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
		fprintf(out, "  %-10s %-25s %s\n", commands[i].name, commands[i].synopsis,
			commands[i].summary);
	fputs("\nThe default FILE is " CONFIG_DEFAULT_PATH ".\n", out);
}

/* Takes --config out of the arguments, wherever it stands. Returns how many are left. */
static int take_config(int argc, char **argv, const char **path)
{
	static const char joined[] = "--config=";
	int kept = 0;

	for (int i = 0; i < argc; i++) {
		if (strcmp(argv[i], "--config") == 0 && i + 1 < argc)
			*path = argv[++i];
		else if (text_starts_with(argv[i], joined))
			*path = argv[i] + strlen(joined);
		else
			argv[kept++] = argv[i];
	}
	argv[kept] = NULL;
	return kept;
}

static int dispatch(struct invocation *invocation)
{
	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
		if (strcmp(invocation->name, commands[i].name) == 0)
			return commands[i].run(invocation);
	error_format(&invocation->error, 0, "unknown command \"%s\"; panelctl --help lists them",
		     invocation->name);
	return EX_USAGE;
}

int main(int argc, char **argv)
{
	struct invocation invocation = { .config_path = CONFIG_DEFAULT_PATH };

	argc = take_config(argc, argv, &invocation.config_path);
	if (argc < 2) {
		print_usage(stderr);
		return EX_USAGE;
	}
	if (strcmp(argv[argc - 1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
		print_usage(stdout);
		return EXIT_SUCCESS;
	}
	if (strcmp(argv[1], "--version") == 0) {
		puts("panelctl " PANELD_VERSION);
		return EXIT_SUCCESS;
	}
	invocation.name = argv[1];
	invocation.arguments = argv + 2;
	invocation.count = argc - 2;

	int status = dispatch(&invocation);

	if (fflush(stdout) != 0 || ferror(stdout)) {
		error_format(&invocation.error, 0, "cannot write the output; is the disk full?");
		status = EXIT_FAILURE;
	}
	if (status != EXIT_SUCCESS)
		fprintf(stderr, "panelctl: %s\n", invocation.error.text);
	return status;
}
