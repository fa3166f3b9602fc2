#include "engine/session.h"
#include "tests/support/machine.h"

static void run_ms(struct machine *machine, struct session *session, uint64_t duration_ms)
{
	machine->sim = session->sim;
	machine->os = sim_os(session->sim);
	machine->engine = session->engine;
	machine->next_ns = 0;
	machine_run_ms(machine, duration_ms);
}

TEST(a_refused_reload_leaves_sleep_brightness_and_pattern_as_they_were)
{
	struct machine *machine = machine_configure(
		ILI9341 "simulate = true; gpio = { dc = 25; }; backlight = { pwm = \"any\"; };");
	struct config clashing = machine->config;
	struct error error;
	struct session *session =
		session_open(&machine->config, NULL, &machine->log.log, false, &error);

	require(session, "%s", error.text);
	clashing.gpio.reset = clashing.gpio.dc;
	run_ms(machine, session, 1000);
	assert_true(engine_set_brightness(session->engine, 30, &error));
	assert_true(engine_show_pattern(session->engine, true, &error));
	engine_set_asleep(session->engine, true);
	run_ms(machine, session, 1000);

	assert_false(session_replace(&session, &clashing, NULL, &error));
	for (int i = 0; i < 100; i++) {
		run_ms(machine, session, 10);
		assert_int_equal(engine_status(session->engine).backlight_percent, 0);
	}
	assert_int_equal(engine_status(session->engine).state, ENGINE_ASLEEP);
	engine_set_asleep(session->engine, false);
	run_ms(machine, session, 1000);
	assert_int_equal(engine_status(session->engine).backlight_percent, 30);
	assert_true(engine_status(session->engine).shows_pattern);
	assert_int_equal(machine_report(machine).faults, 0);
	session_close(session);
	screen_close(&machine->screen);
	free(machine);
}

TEST(a_touch_fault_that_was_there_before_does_not_stop_a_reload)
{
	struct machine *machine =
		machine_configure(ILI9341 USUAL_PINS "simulate = true; touch = { irq = 17; };");
	struct error error;

	machine->config.touch.irq = machine->config.gpio.dc;

	struct session *session =
		session_open(&machine->config, NULL, &machine->log.log, false, &error);

	require(session, "%s", error.text);
	run_ms(machine, session, 1000);
	assert_contains(engine_status(session->engine).problem, "touch.irq");
	machine->config.rotation = 180;
	require(session_replace(&session, &machine->config, NULL, &error), "%s", error.text);
	session_close(session);
	screen_close(&machine->screen);
	free(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_refused_reload_leaves_sleep_brightness_and_pattern_as_they_were),
		cmocka_unit_test(a_touch_fault_that_was_there_before_does_not_stop_a_reload),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
