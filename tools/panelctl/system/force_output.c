/* panelctl force-output, which paneld-output.service runs. */
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "tools/panelctl/commands.h"
#include "tools/panelctl/system/forced_output.h"

static void print_news(struct log *log, enum log_level level, const char *line)
{
	(void)log;
	printf("%s%s.\n", level == LEVEL_WARNING ? "Note: " : "", line);
}

static void sleep_briefly(struct forcing *forcing)
{
	(void)forcing;
	usleep(FORCING_PAUSE_MS * 1000);
}

int run_force_output(struct invocation *invocation)
{
	struct log log = { print_news };
	struct forcing forcing = { .root = "", .pause = sleep_briefly, .log = &log };
	bool releases = false;
	struct config config;

	TAKE_OPTIONS(invocation, { "off", .flag = &releases });
	if (invocation->count)
		return fail_usage(invocation, "[--off]");
	if (geteuid() != 0) {
		error_format(&invocation->error, 0, "only root can switch an output: use sudo");
		return EXIT_FAILURE;
	}
	/* It reads no configuration, which may be broken or gone by now. */
	if (releases)
		return output_release(&forcing, &invocation->error) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (!load_config(invocation, &config))
		return EX_CONFIG;
	forcing.config = &config;
	return output_force(&forcing, &invocation->error) ? EXIT_SUCCESS : EXIT_FAILURE;
}
