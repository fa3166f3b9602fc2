#include <stdlib.h>
#include <sysexits.h>

#include "base/text.h"
#include "tools/common/client.h"
#include "tools/panelctl/commands.h"

static void discard(struct log *log, enum log_level level, const char *line)
{
	(void)log, (void)level, (void)line;
}

bool load_config(struct invocation *invocation, struct config *config)
{
	struct log log = { discard };
	struct path modules = place_of_modules();

	return config_load(config, invocation->config_path, modules.text, &log, &invocation->error);
}

struct path socket_of(const struct invocation *invocation)
{
	struct invocation scratch = *invocation;
	struct config config = { 0 };

	text_copy(config.path, sizeof(config.path), invocation->config_path);
	load_config(&scratch, &config);
	return place_of_control_socket(&config, false);
}

int relay(struct invocation *invocation, const char *request)
{
	struct path socket = socket_of(invocation);
	FILE *reply = client_ask(socket.text, request, &invocation->error);
	char line[2048];

	if (!reply)
		return EXIT_FAILURE;
	while (fgets(line, sizeof(line), reply)) {
		fputs(line, stdout);
		fflush(stdout);
	}
	fclose(reply);
	return EXIT_SUCCESS;
}

int fail_usage(struct invocation *invocation, const char *synopsis)
{
	error_format(&invocation->error, 0, "usage: panelctl [--config FILE] %s %s",
		     invocation->name, synopsis);
	return EX_USAGE;
}
