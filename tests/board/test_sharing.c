/* GPIO chip selects, and what the panel does when touch or another panel is in its way. */
#include <errno.h>

#include "tests/support/finger.h"

#define PINS_WITH_CS "gpio = { dc = 25; reset = 24; backlight = 18; cs = 22; };"
#define ONE_NODE PINS_WITH_CS "touch = { device = \"/dev/spidev0.0\"; cs = 23; irq = 17; };"

static void expect_picture(struct machine *machine, uint32_t colour)
{
	canvas_clear(&machine->screen.canvas, colour);
	machine_show(machine);
}

static void expect_touch(struct machine *machine)
{
	machine_run_ms(machine, 50);
	finger_press_pixel(machine, 50, 60, 0);
	finger_lift_after_ms(machine, 80);
	finger_expect_tap(machine, 50, 60, 0);
}

TEST(gpio_chip_selects_serve_on_one_node_or_two)
{
	static const char *const setups[] = {
		ILI9488 ONE_NODE,
		ILI9488 ONE_NODE "bus = { type = \"spi3\"; };",
		"module = \"generic-ili9486\"; interfaces = { spi-shift16 = { rated_hz = 16e6; }; "
		"}; bus = { type = \"spi-shift16\"; };" ONE_NODE,
		ILI9488 PINS_WITH_CS USUAL_TOUCH,
		ILI9488 USUAL_PINS "touch = { cs = { line = 23; active_low = false; }; };",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(setups); i++) {
		struct machine *machine = machine_configure("%s", setups[i]);

		machine_start(machine);
		expect_touch(machine);
		expect_picture(machine, 0x4080c0);
		assert_int_equal(machine_report(machine).floating_select_messages, 0);
		machine_finish(machine);
	}
}

TEST(naming_the_nodes_own_chip_select_works_and_is_remarked_on)
{
	struct machine *machine =
		machine_configure(ILI9488 "gpio = { dc = 25; cs = 8; }; touch = { cs = 7; };");

	machine_start(machine);
	expect_touch(machine);
	expect_picture(machine, 0x4080c0);
	assert_contains(machine->log.text, "gpio.cs: has no effect; the kernel has line 8");
	assert_contains(machine->log.text, "touch.cs: has no effect; the kernel has line 7");
	machine_finish(machine);
}

TEST(a_shared_node_stays_locked_and_comes_back_after_any_failure)
{
	struct machine *machine = machine_configure(ILI9341 ONE_NODE);

	machine_start(machine);
	expect_touch(machine);
	assert_int_equal(machine->os->ops->spi_open(machine->os, "/dev/spidev0.0"), -EWOULDBLOCK);
	for (uint32_t skip = 0; skip < 8; skip++) {
		sim_fail_calls(machine->sim, skip, 1, EIO);
		expect_picture(machine, 0x101010 * (skip + 1));
	}
	sim_set_plugged(machine->sim, false);
	sim_set_plugged(machine->sim, true);
	expect_picture(machine, 0xff0000);
	finger_press_pixel(machine, 50, 60, 0);
	machine_run_ms(machine, 61000);
	finger_lift_after_ms(machine, 80);
	finger_expect_tap(machine, 50, 60, 0);
	assert_int_equal(machine_report(machine).floating_select_messages, 0);
	machine_finish(machine);
}

TEST(no_touch_fault_costs_the_picture)
{
	static const char *const cases[][2] = {
		{ "irq = 99; cs = 23;",
		  "touch.irq: /dev/gpiochip0 (\"pinctrl-rp1\") has no line 99" },
		{ "irq = \"PA1\";", "no GPIO line is named" },
		{ "irq = { chip = \"nope\"; line = 1; };", "there is no GPIO chip" },
		{ "irq = \"GPIO25\";", "gpio.dc and touch.irq are both line 25" },
		{ "cs = \"GPIO24\";", "gpio.reset and touch.cs are both line 24" },
		{ "irq = 5; cs = 23;", "held by \"lg\"" },
		{ "cs = 5;", "held by \"lg\"" },
		{ "cs = 23;", "kernel driver ads7846" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct machine *machine =
			machine_configure(ILI9341 USUAL_PINS "touch = { %s };", cases[i][0]);
		bool has_good_select = strstr(cases[i][0], "cs = 23") != NULL;

		machine->setup.chips[machine->setup.chip_count++] =
			(struct sim_chip){ "pinctrl-rp1", 54, true };
		if (!has_good_select)
			machine->setup.wiring.touch.cs.wired = false;
		machine_build(machine);
		sim_hold_line(machine->sim, 0, 5, "lg");
		if (strstr(cases[i][1], "ads7846"))
			sim_bind_rival(machine->sim, "/dev/spidev0.1", "ads7846");
		machine_start(machine);
		machine_run_ms(machine, 2000);
		expect_picture(machine, 0x4080c0);
		assert_contains(engine_status(machine->engine).problem, cases[i][1]);
		assert_int_equal(count_occurrences(machine->log.text, cases[i][1]), 1);
		assert_int_equal(machine_report(machine).floating_select_messages, 0);
		machine_finish(machine);
	}
}

TEST(a_penirq_with_no_interrupt_is_polled)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS USUAL_TOUCH);

	machine->setup.lacks_interrupts = true;
	machine_start(machine);
	expect_touch(machine);
	expect_touch(machine);
	assert_int_equal(count_occurrences(machine->log.text, "so it is polled"), 1);
	assert_true(engine_status(machine->engine).polls_penirq);

	uint64_t messages = machine_report(machine).adc_messages;

	machine_run_ms(machine, 5000);
	assert_int_equal(machine_report(machine).adc_messages, messages);
	machine_finish(machine);
}

TEST(a_second_panel_is_told_to_get_lines_of_its_own)
{
	for (unsigned line = 24; line <= 25; line++) {
		struct machine *machine = machine_configure(ILI9341 USUAL_PINS);
		struct error error;

		machine_build(machine);
		sim_hold_line(machine->sim, 0, line, "paneld");
		assert_false(engine_open(machine->engine, &error));
		assert_contains(error.text, "each panel needs lines of its own");
		assert_null(strstr(error.text, "stop"));
		machine_finish(machine);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gpio_chip_selects_serve_on_one_node_or_two),
		cmocka_unit_test(naming_the_nodes_own_chip_select_works_and_is_remarked_on),
		cmocka_unit_test(a_shared_node_stays_locked_and_comes_back_after_any_failure),
		cmocka_unit_test(no_touch_fault_costs_the_picture),
		cmocka_unit_test(a_penirq_with_no_interrupt_is_polled),
		cmocka_unit_test(a_second_panel_is_told_to_get_lines_of_its_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
