#include <unistd.h>

#include "tests/support/finger.h"
#include "tools/panelctl/doctor/diagnosis.h"
#include "tools/panelctl/doctor/sync_check.h"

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
	assert_contains(machine->log.text,
			"the touch chip answers, and the touchscreen is untouched");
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

#define WITH_TE "gpio = { dc = 25; reset = 24; backlight = 18; te = 23; };"

TEST(it_says_whether_the_wiring_can_sync)
{
	static const struct {
		const char *text;
		bool sdo_wired, lacks_interrupts;
		enum sim_scanline_fault fault;
		int faults;
		const char *finding;
	} cases[] = {
		{ USUAL_PINS, .finding = "cannot sync, so motion may tear; that needs the panel's "
					 "SDO on MISO, or a TE" },
		{ USUAL_PINS "interfaces = { spi4 = { read_hz = 0; }; };",
		  .finding = "that needs a TE pin" },
		{ USUAL_PINS, true,
		  .finding = "can sync if you set sync = \"scanline\": the panel is refreshed at "
			     "63." },
		{ USUAL_PINS, true, .fault = SIM_SCANLINE_STUCK,
		  .finding = "\"scanline\" cannot work" },
		{ USUAL_PINS "sync = \"scanline\";", .faults = 1,
		  .finding = "its SDO reaches MISO" },
		{ WITH_TE, .finding = "can sync if you set sync = \"te\"" },
		{ WITH_TE "sync = \"te\"; panel = { refresh_hz = 50; };",
		  .finding = "can sync by sync = \"te\": the panel is refreshed at 45.0 Hz" },
		{ WITH_TE "sync = \"te\";", .fault = SIM_SCANLINE_NO_EDGES, .faults = 1,
		  .finding = "gpio.te has no steady pulse" },
		{ WITH_TE "sync = \"te\";", .lacks_interrupts = true, .faults = 1,
		  .finding = "has no interrupt, so its edges cannot be timed" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct machine *machine =
			machine_configure(ILI9341 "simulate = true; %s", cases[i].text);

		machine->setup.sdo_wired = cases[i].sdo_wired;
		machine->setup.lacks_interrupts = cases[i].lacks_interrupts;
		machine->setup.oscillator_percent = 90;
		machine_build(machine);
		sim_set_scanline_fault(machine->sim, cases[i].fault);
		assert_int_equal(examine(machine, false), cases[i].faults);
		assert_contains(machine->log.text, cases[i].finding);
		assert_false(machine_report(machine).awake);
		machine_finish(machine);
	}
}

TEST(a_lit_daemon_that_should_sync_and_does_not_is_a_fault)
{
	struct config config = { .sync = SYNC_TE, .gpio.te.wired = true };
	struct test_log log;

	test_log_init(&log);
	assert_int_equal(sync_check_daemon(&config,
					   "state: on\nrefresh_hz: 70.3\nfitted_percent: 98\n",
					   &log.log),
			 0);
	assert_contains(log.text, "a refresh of 70.3 Hz, and 98 % of its updates");
	assert_int_equal(sync_check_daemon(&config, "state: asleep\nrefresh_hz: 0\n", &log.log), 0);
	assert_int_equal(sync_check_daemon(&config, "state: on\nrefresh_hz: 0\n", &log.log), 1);
	assert_contains(log.text, "the daemon does not sync: gpio.te has no steady pulse");
}

TEST(an_inverted_penirq_is_noticed)
{
	struct machine *machine = build(false);

	machine->config.touch.irq.inverted = true;
	assert_int_equal(examine(machine, false), 1);
	assert_contains(machine->log.text, "touch.irq is low while the touchscreen is untouched");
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
		cmocka_unit_test(it_says_whether_the_wiring_can_sync),
		cmocka_unit_test(a_lit_daemon_that_should_sync_and_does_not_is_a_fault),
		cmocka_unit_test(an_inverted_penirq_is_noticed),
		cmocka_unit_test(a_shared_node_and_a_polled_penirq_are_no_faults),
		cmocka_unit_test(a_running_daemons_devices_are_well_and_left_alone),
		cmocka_unit_test(a_running_daemons_wayland_socket_is_not_looked_for_from_here),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
