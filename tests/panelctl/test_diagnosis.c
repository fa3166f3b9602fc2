#include <unistd.h>

#include "tests/support/film.h"
#include "tools/panelctl/diagnosis.h"

static struct machine *build(bool sdo_wired)
{
	struct machine *machine =
		machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH "simulate = true;");

	machine->setup.sdo_wired = sdo_wired;
	machine_build(machine);
	return machine;
}

static int examine(struct machine *machine, bool daemon_runs)
{
	test_log_init(&machine->log);
	return doctor_examine(&machine->config, machine->os, daemon_runs, &machine->log.log);
}

TEST(a_write_only_panel_is_never_said_to_have_answered)
{
	struct machine *machine = build(false);

	assert_int_equal(examine(machine, false), 0);
	assert_contains(machine->log.text, "nothing comes back from the panel");
	assert_null(strstr(machine->log.text, "the panel answers"));
	assert_contains(machine->log.text, "spidev.bufsiz=65536");
	assert_contains(machine->log.text, "the touch chip answers, and the film is untouched");
	assert_contains(machine->log.text, "is 320x480 xrgb8888");
	assert_int_equal(machine_report(machine).resets, 0);
	machine_finish(machine);
}

TEST(a_readable_panel_gives_its_id)
{
	struct machine *machine = build(true);

	assert_int_equal(examine(machine, false), 0);
	assert_contains(machine->log.text, "the panel answers, with the maker's ID 548066");
	machine_finish(machine);
}

TEST(the_wire_is_timed_on_every_serial_bus_and_nothing_is_drawn)
{
	static const char *const buses[] = { "spi4", "spi3", "spi-shift16" };

	for (size_t i = 0; i < ARRAY_LENGTH(buses); i++) {
		struct machine *machine = machine_configure(
			ILI9488 USUAL_PINS
			"simulate = true; bus = { type = \"%s\"; speed_hz = 32e6; };",
			buses[i]);

		machine->setup.message_cost_ns = 200 * NS_PER_US;
		machine_build(machine);
		assert_int_equal(examine(machine, false), 0);
		assert_contains(machine->log.text, "the wire runs at 32.0 MHz, near the 32");
		sim_set_wire_percent(machine->sim, 40);
		assert_int_equal(examine(machine, false), 0);
		assert_contains(machine->log.text, "the wire runs at 12.8 MHz, well under the 32");
		assert_int_equal(machine_report(machine).pixels + machine_report(machine).resets,
				 0);
		machine_finish(machine);
	}
}

TEST(every_fault_is_reported_with_its_fix)
{
	struct machine *machine = build(true);

	sim_bind_rival(machine->sim, "/dev/spidev0.0", "fb_ili9486");
	sim_hold_line(machine->sim, 0, 24, "reset");
	sim_set_adc_state(machine->sim, SIM_ADC_MISO_LOW);
	unlink(machine->config.source.device);
	assert_int_equal(examine(machine, false), 4);
	assert_contains(machine->log.text,
			"kernel driver fb_ili9486 has that chip select; remove the overlay");
	assert_contains(machine->log.text, "held by \"reset\"; stop that program");
	assert_contains(machine->log.text, "disconnect the panel's SDO");
	assert_contains(machine->log.text, "start the program that draws it");
	assert_contains(machine->log.text, "ID was not read");
	machine_finish(machine);
}

TEST(an_inverted_penirq_is_noticed)
{
	struct machine *machine = build(false);

	machine->config.touch.irq.inverted = true;
	assert_int_equal(examine(machine, false), 1);
	assert_contains(machine->log.text, "touch.irq is low while the film is untouched");
	machine_finish(machine);
}

TEST(a_shared_node_and_a_polled_penirq_are_no_faults)
{
	struct machine *machine = machine_configure(
		ILI9488 "simulate = true; gpio = { dc = 25; cs = 22; };"
			"touch = { device = \"/dev/spidev0.0\"; cs = 23; irq = 17; };");

	machine->setup.lacks_interrupts = true;
	machine_build(machine);
	assert_int_equal(examine(machine, false), 0);
	assert_contains(machine->log.text, "the touch chip answers");
	assert_contains(machine->log.text, "has no interrupt, so it is polled");
	machine_finish(machine);
}

TEST(a_running_daemons_devices_are_well_and_left_alone)
{
	struct machine *machine = build(true);

	machine_start(machine);
	machine_run_ms(machine, 10);

	uint64_t messages = machine_report(machine).messages;

	assert_int_equal(examine(machine, true), 0);
	assert_contains(machine->log.text, "held by the daemon");
	assert_int_equal(machine_report(machine).messages, messages);
	assert_int_equal(examine(machine, false), 6); /* two nodes and four lines */
	machine_finish(machine);
}

TEST(a_running_daemons_wayland_socket_is_not_looked_for_from_here)
{
	struct machine *machine = build(false);

	unsetenv("XDG_RUNTIME_DIR");
	unsetenv("WAYLAND_DISPLAY");
	machine->config.source.type = SOURCE_WAYLAND;
	machine->config.source.device[0] = '\0';
	assert_int_equal(examine(machine, true), 0);
	assert_int_equal(examine(machine, false), 1);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_write_only_panel_is_never_said_to_have_answered),
		cmocka_unit_test(a_readable_panel_gives_its_id),
		cmocka_unit_test(the_wire_is_timed_on_every_serial_bus_and_nothing_is_drawn),
		cmocka_unit_test(every_fault_is_reported_with_its_fix),
		cmocka_unit_test(an_inverted_penirq_is_noticed),
		cmocka_unit_test(a_shared_node_and_a_polled_penirq_are_no_faults),
		cmocka_unit_test(a_running_daemons_devices_are_well_and_left_alone),
		cmocka_unit_test(a_running_daemons_wayland_socket_is_not_looked_for_from_here),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
