#include <getopt.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "config/places.h"
#include "daemon/daemon.h"

static const char usage[] =
	"Usage: paneld [--config FILE] [--check] [--wait]\n"
	"Mirrors the screen onto a small TFT, and turns its touch into an input device.\n"
	"\n"
	"  --config FILE  the configuration (default " CONFIG_DEFAULT_PATH ")\n"
	"  --check        check the file and print the settings in force; touches no device\n"
	"  --wait         wait for the panel's devices where they cannot be opened at the start\n"
	"  --help         print this\n"
	"  --version      print the version\n"
	"\n"
	"Exit status: 0 when stopped by a signal, 64 bad usage, 78 bad configuration, else 1.\n";

static void write_to_stderr(struct log *log, enum log_level level, const char *line)
{
	(void)log;
	/* The journal takes the level from a prefix. A shell that a service started inherits the
	 * variable, hence the test of the parent. */
	if (getenv("JOURNAL_STREAM") && getppid() == 1)
		fprintf(stderr, "<%d>%s\n", level, line);
	else
		fprintf(stderr, "paneld: %s%s\n", level == LEVEL_WARNING ? "warning: " : "", line);
}

static int fail_usage(void)
{
	fputs("Try paneld --help.\n", stderr);
	return EX_USAGE;
}

static int run(const char *path, bool check_only, bool wait_for_devices)
{
	struct log log = { write_to_stderr };
	struct path modules = place_of_modules();
	struct config config;
	struct error error;

	if (!(check_only ? config_load : config_load_to_start)(&config, path, modules.text, &log,
							       &error)) {
		log_line(&log, LEVEL_ERROR, "%s", error.text);
		/* After EX_CONFIG, systemd does not try again. */
		return error_may_pass(&error) ? EXIT_FAILURE : EX_CONFIG;
	}
	if (check_only) {
		config_print(&config, stdout);
		return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
	}
	if (daemon_run(&config, &log, wait_for_devices, &error))
		return EXIT_SUCCESS;
	log_line(&log, LEVEL_ERROR, "%s", error.text);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'k' },
		{ "wait", no_argument, NULL, 'w' },	    { "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },	    { 0 },
	};
	const char *path = CONFIG_DEFAULT_PATH;
	bool check_only = false, wait_for_devices = false;

	for (int option; (option = getopt_long(argc, argv, "c:h", options, NULL)) != -1;) {
		switch (option) {
		case 'c':
			path = optarg;
			break;
		case 'k':
			check_only = true;
			break;
		case 'w':
			wait_for_devices = true;
			break;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("paneld " PANELD_VERSION);
			return EXIT_SUCCESS;
		default:
			return fail_usage();
		}
	}
	if (optind < argc) {
		fputs("paneld: it takes only options; name a configuration with --config FILE\n",
		      stderr);
		return fail_usage();
	}
	return run(path, check_only, wait_for_devices);
}
