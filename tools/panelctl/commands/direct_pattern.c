#include "tools/panelctl/commands/direct_pattern.h"

#include "config/touch_traits.h"
#include "os/linux/linux.h"
#include "tools/common/interrupt.h"

#define BAR_STEP_NS (NS_PER_S / 25)

bool direct_init(struct direct *direct, struct error *error)
{
	*direct = (struct direct){ .board = &direct->os, .log = { log_nothing } };
	interrupt_catch();
	return linux_os_init(&direct->os, error);
}

void direct_let_go(struct direct *direct)
{
	session_close(direct->session);
	direct->session = NULL;
}

struct os *direct_free_board(struct direct *direct, const struct config *config,
			     struct error *error)
{
	struct sim_setup setup;

	direct_let_go(direct);
	if (!config->simulate)
		return direct->board;
	sim_setup_init(&setup, config);
	direct->sim = sim_create(&setup, NULL, error);
	return direct->sim ? sim_os(direct->sim) : NULL;
}

void direct_finish(struct direct *direct)
{
	direct_let_go(direct);
	sim_destroy(direct->sim);
	linux_os_finish(&direct->os);
}

bool direct_show_pattern(struct direct *direct, const struct config *config, struct error *error)
{
	struct config plain = *config;

	if (!touch_chip_has_backlight(config))
		plain.backlight.touch_gpio = 0;
	plain.touch.enabled = plain.power.wake_on_keys = false;
	plain.power.idle_s = plain.power.dim_s = 0;
	session_close(direct->session);
	direct->session = session_open(&plain, direct->board, &direct->log, false, error);
	if (!direct->session || !engine_show_pattern(direct->session->engine, true, error))
		return false;

	struct engine *engine = direct->session->engine;
	struct os *os = session_os(direct->session, direct->board);

	for (uint64_t next_ns = 0; !engine_status(engine).is_settled;
	     next_ns = engine_step(engine, false)) {
		if (engine_status(engine).panel_errors)
			return FAIL(error, 0, "%s", engine_status(engine).problem);
		os->ops->sleep_until_ns(os, next_ns);
	}
	return true;
}

bool direct_move_bar(struct direct *direct, uint64_t duration_ns, struct error *error)
{
	struct engine *engine = direct->session->engine;
	struct os *os = session_os(direct->session, direct->board);
	uint64_t start_ns = os_now_ns(os), next_ns;

	for (int step = 0; os_now_ns(os) < start_ns + duration_ns && !interrupt_was_caught();
	     step++) {
		uint64_t step_end_ns = start_ns + (uint64_t)(step + 1) * BAR_STEP_NS;

		if (!engine_show_bar(engine, step, error))
			return false;
		while ((next_ns = engine_step(engine, false)) < step_end_ns &&
		       os_now_ns(os) < step_end_ns)
			os->ops->sleep_until_ns(os, next_ns);
		if (engine_status(engine).panel_errors)
			return FAIL(error, 0, "%s", engine_status(engine).problem);
		os->ops->sleep_until_ns(os, step_end_ns);
	}
	return true;
}
