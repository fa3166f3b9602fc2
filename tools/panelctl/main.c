#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "tools/panelctl/commands.h"
#include "tools/panelctl/setup/command.h"

static const struct command_entry {
	const char *name, *synopsis, *summary;
	int (*run)(struct invocation *invocation);
} commands[] = {
	{ "setup", "[--yes|--dry-run|--undo]", "get the screen onto the panel, or take that back",
	  run_setup },
	{ "doctor", "", "check the board, and say how to fix what is wrong", run_doctor },
	{ "report", "", "print all that a bug report or a confirmation needs", run_report },
	{ "pattern", "[off]", "show a test pattern", run_pattern },
	{ "modules", "[WORD...]", "list the display modules, or search them", run_modules },
	{ "import", "FILE [--width N --height N]", "print a module made of another driver's file",
	  run_import },
	{ "status", "[--json]", "what the daemon is doing", run_status },
	{ "view", "[--256-colours]", "show the panel live in the terminal", run_view },
	{ "screenshot", "FILE.png", "save the picture that the panel was sent", run_screenshot },
	{ "brightness", "[PERCENT]", "set the backlight, or print its level", run_brightness },
	{ "sleep", "", "darken the panel until a touch or wake", run_plain },
	{ "wake", "", "light it again", run_plain },
	{ "reload", "", "apply the configuration file anew", run_reload },
	{ "calibrate", "[--import POINTERCAL]", "calibrate the touchscreen", run_calibrate },
	{ "touch", "[--replay FILE]", "show raw and filtered touch samples", run_touch },
	{ "overlay", "[MODULE] [--config-txt] [--rgb666-padhi]",
	  "print the boot set-up of a DPI module", run_overlay },
	{ "force-output", "[--off]", "with no monitor, switch an output on at the panel's size",
	  run_force_output },
	{ "record", "NAME [--frames N]", "save the source as a scene for make bench", run_record },
	{ "admit", "FOLDER", "keep a session's Wayland sockets open to the service", run_admit },
	{ "grant", "", "open the configured I2C bus or touchscreen to the service", run_grant },
};

static void print_usage(FILE *out)
{
	fputs("Usage: panelctl [--config FILE] COMMAND\n\n", out);
	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
		fprintf(out, "  %-12s %-25s %s\n", commands[i].name, commands[i].synopsis,
			commands[i].summary);
	fputs("\nThe default FILE is " CONFIG_DEFAULT_PATH ".\n", out);
}

static int dispatch(struct invocation *invocation)
{
	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
		if (strcmp(invocation->name, commands[i].name) == 0)
			return commands[i].run(invocation);
	if (strcmp(invocation->name, "--config") == 0)
		error_format(&invocation->error, 0,
			     "give --config once, with a file's name after it");
	else
		error_format(&invocation->error, 0,
			     "unknown command \"%s\"; panelctl --help lists them",
			     invocation->name);
	return EX_USAGE;
}

int main(int argc, char **argv)
{
	struct invocation invocation = { .arguments = argv + 1, .count = argc - 1 };
	const char *config_path = NULL;
	bool wants_help = false, wants_version = false;

	TAKE_OPTIONS(&invocation, { "config", .text = &config_path },
		     { "help", 'h', .flag = &wants_help }, { "version", .flag = &wants_version });
	invocation.names_config = config_path != NULL;
	invocation.config_path = config_path ? config_path : CONFIG_DEFAULT_PATH;
	if (wants_help) {
		print_usage(stdout);
		if (invocation.count && strcmp(invocation.arguments[0], "setup") == 0)
			printf("\nsetup takes %s.\n", SETUP_SYNOPSIS);
		return EXIT_SUCCESS;
	}
	if (wants_version) {
		puts("panelctl " PANELD_VERSION);
		return EXIT_SUCCESS;
	}
	if (invocation.count < 1) {
		print_usage(stderr);
		return EX_USAGE;
	}
	invocation.name = *invocation.arguments++;
	invocation.count--;

	int status = dispatch(&invocation);

	if (fflush(stdout) != 0 || ferror(stdout)) {
		error_format(&invocation.error, errno, "cannot write the output: %s",
			     strerror(errno));
		status = EXIT_FAILURE;
	}
	if (status != EXIT_SUCCESS)
		fprintf(stderr, "panelctl: %s\n", invocation.error.text);
	return status;
}
