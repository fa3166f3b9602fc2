/* panel.refresh_hz, as the simulated panel has it. */
#include "sim/board/board.h"
#include "tests/support/machine.h"

/* From the registers, so that a moment's change shows too. */
static double panel_hz(const struct machine *machine)
{
	const struct sim_controller *controller = &machine->sim->module.controller;
	struct sim_timing timing = controller->model->scanline->timing(&controller->registers);

	return 1e9 / timing.line_ns / (timing.back_porch + controller->height + timing.front_porch);
}

static void expect_hz(const struct machine *machine, int hz)
{
	require(panel_hz(machine) > hz * 0.98 && panel_hz(machine) < hz * 1.02,
		"%s is refreshed at %.1f Hz, not %d", machine->config.module, panel_hz(machine),
		hz);
}

static struct machine *start(const char *module, int hz)
{
	struct machine *machine = machine_configure(
		"module = \"%s\";" USUAL_PINS FAST_BUS
		"panel = { refresh_hz = %d; width = 8; }; power = { refresh_s = 1; };",
		module, hz);

	machine_start(machine);
	return machine;
}

TEST(each_rate_of_each_table_is_what_it_says)
{
	static const char *const modules[] = { "generic-ili9341", "pv02419y0140u",
					       "generic-ili9488", "pv035hv-cira5007-r",
					       "generic-st7789" };

	for (size_t i = 0; i < ARRAY_LENGTH(modules); i++) {
		struct config config;
		struct error error;

		require(config_load_module(&config, modules[i], "conf/modules", &error), "%s",
			error.text);
		assert_true(config.panel.refresh_rates.commands.count >= 10);
		for (int rate = 0; rate < config.panel.refresh_rates.commands.count; rate++) {
			struct machine *machine =
				start(modules[i], config.panel.refresh_rates.hz[rate]);

			expect_hz(machine, machine->config.panel.refresh_hz);
			machine_finish(machine);
		}
	}
}

TEST(the_nearest_rate_never_lapses_and_returns_after_a_brownout)
{
	static const char *const modules[] = { "generic-ili9341", "generic-st7789" };

	for (size_t i = 0; i < ARRAY_LENGTH(modules); i++) {
		struct machine *machine = start(modules[i], 48);
		uint64_t start_ns = machine_now_ns(machine), end_ns = start_ns + 3 * NS_PER_S;

		while (machine_now_ns(machine) < end_ns) {
			expect_hz(machine, 50);
			machine_step(machine, end_ns);
		}
		assert_true(engine_status(machine->engine).set_up_ns > start_ns);
		sim_brownout(machine->sim);
		assert_true(panel_hz(machine) > 59);
		machine_run_ms(machine, 2000);
		expect_hz(machine, 50);
		machine_finish(machine);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_rate_of_each_table_is_what_it_says),
		cmocka_unit_test(the_nearest_rate_never_lapses_and_returns_after_a_brownout),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
