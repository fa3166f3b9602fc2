#include "tools/panelctl/direct.h"

#include <signal.h>

#include "os/linux/linux.h"

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number)
{
	(void)number;
	interrupted = true;
}

bool direct_init(struct direct *direct, struct error *error)
{
	struct sigaction action = { .sa_handler = on_interrupt };

	*direct = (struct direct){ .log = { log_nothing } };
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	return linux_os_init(&direct->os, error);
}

void direct_finish(struct direct *direct)
{
	session_close(direct->session);
	linux_os_finish(&direct->os);
}

bool direct_was_interrupted(void)
{
	return interrupted;
}

bool direct_show_pattern(struct direct *direct, const struct config *config, struct error *error)
{
	struct config plain = *config;

	plain.touch.enabled = plain.power.wake_on_keys = false;
	plain.power.idle_s = plain.power.dim_s = 0;
	session_close(direct->session);
	direct->session = session_open(&plain, &direct->os, &direct->log, false, error);
	if (!direct->session || !engine_show_pattern(direct->session->engine, true, error))
		return false;

	struct engine *engine = direct->session->engine;

	for (uint64_t next_ns = 0; !engine_is_settled(engine);
	     next_ns = engine_step(engine, false)) {
		if (engine->display.errors)
			return FAIL(error, 0, "%s", engine->display.trouble.last.text);
		engine->os->ops->sleep_until_ns(engine->os, next_ns);
	}
	return true;
}
