/* Finding lines and devices, and what is said when that fails. */
#include "base/text.h"
#include "tests/support/machine.h"

static void add_chip(struct machine *machine, const char *label, int line_count, bool named)
{
	struct sim_chip *chip = &machine->setup.chips[machine->setup.chip_count++];

	*chip = (struct sim_chip){ .line_count = line_count, .named = named };
	text_copy(chip->label, sizeof(chip->label), label);
}

static void show_something(struct machine *machine)
{
	machine_start(machine);
	canvas_clear(&machine->screen.canvas, 0x4080c0);
	machine_show(machine);
}

static void expect_refusal(struct machine *machine, const char *cause, const char *remedy)
{
	struct error error;

	if (!machine->engine)
		machine_build(machine);
	assert_false(engine_open(machine->engine, &error));
	assert_contains(error.text, cause);
	assert_contains(error.text, remedy);
	assert_int_equal(machine_report(machine).gpio_writes, 0);
	assert_int_equal(machine_report(machine).messages, 0);
	machine_finish(machine);
}

TEST(the_header_is_found_wherever_the_kernel_puts_it)
{
	for (int layout = 0; layout < 4; layout++) {
		struct machine *machine = machine_configure(
			ILI9341 "%s", layout < 2
					      ? USUAL_PINS
					      : "gpio = { dc = \"GPIO25\"; reset = \"GPIO24\"; };");
		int others = layout % 2 * 4;

		for (int i = 0; i < others; i++)
			add_chip(machine, "gpio-brcmstb", 32, true);
		add_chip(machine, "pinctrl-rp1", 54, true);
		show_something(machine);
		for (int i = 0; i < others; i++)
			assert_int_equal(sim_chip_writes(machine->sim, i), 0);
		machine_finish(machine);
	}
}

TEST(lines_may_be_on_different_chips_and_inverted)
{
	struct machine *machine = machine_configure(
		ILI9341
		"bus = { device = \"/dev/spidev1.0\"; };"
		"gpio = { chip = \"gpio0\"; dc = 3; reset = { chip = \"gpiochip1\"; line = 3; };"
		"backlight = { chip = \"/dev/gpiochip1\"; line = 4; active_low = true; }; };");

	add_chip(machine, "gpio0", 32, false);
	add_chip(machine, "gpio1", 32, false);
	show_something(machine);
	assert_true(machine_report(machine).backlight_on);
	assert_int_equal(machine_report(machine).resets, 2);
	assert_contains(machine->log.text, "gpio.dc on gpio0 line 3, gpio.reset on gpio1 line 3");
	machine_finish(machine);
}

TEST(with_no_reset_line_a_software_reset_serves)
{
	struct machine *machine = machine_configure(ILI9341 "gpio = { dc = 25; };");

	show_something(machine);
	assert_int_equal(machine_report(machine).resets, 1);
	machine_finish(machine);
}

TEST(another_board_is_not_taken_for_a_pi)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	add_chip(machine, "300b000.pinctrl", 288, false);
	expect_refusal(machine, "no Raspberry Pi header",
		       "set gpio.chip to one of: gpiochip0 (\"300b000.pinctrl\", 288 lines)");
}

TEST(a_missing_chip_line_or_name_is_refused)
{
	static const char *const cases[][3] = {
		{ "chip = \"nope\"; dc = 1;", "there is no GPIO chip \"nope\"", "pinctrl-rp1" },
		{ "dc = 54;", "has no line 54", "0 to 53" },
		{ "dc = \"PA1\";", "no GPIO line is named \"PA1\"", "gpioinfo" },
		{ "dc = 25; reset = \"GPIO25\";", "gpio.dc and gpio.reset are both line 25",
		  "its own line" },
		{ "dc = 8;", "held by \"spi0 CS0\"", "choose another line" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct machine *machine = machine_configure(ILI9341 "gpio = { %s };", cases[i][0]);

		add_chip(machine, "pinctrl-rp1", 54, true);
		expect_refusal(machine, cases[i][1], cases[i][2]);
	}
}

TEST(a_busy_line_names_its_holder)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	machine_build(machine);
	assert_true(sim_hold_line(machine->sim, 0, 18, "lg"));
	expect_refusal(machine, "gpio.backlight: line 18", "held by \"lg\"; stop that program");
}

TEST(a_missing_spidev_says_how_to_get_one)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	text_copy(machine->config.bus.device, CONFIG_PATH_SIZE, "/dev/spidev3.0");
	expect_refusal(machine, "bus.device: cannot open /dev/spidev3.0", "dtparam=spi=on");
}

TEST(a_kernel_driver_in_spidevs_place_is_named)
{
	struct machine *machine = machine_configure(ILI9341 USUAL_PINS);

	machine_build(machine);
	assert_true(sim_bind_rival(machine->sim, "/dev/spidev0.0", "fb_ili9341"));
	expect_refusal(machine, "kernel driver fb_ili9341", "remove the overlay");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_header_is_found_wherever_the_kernel_puts_it),
		cmocka_unit_test(lines_may_be_on_different_chips_and_inverted),
		cmocka_unit_test(with_no_reset_line_a_software_reset_serves),
		cmocka_unit_test(another_board_is_not_taken_for_a_pi),
		cmocka_unit_test(a_missing_chip_line_or_name_is_refused),
		cmocka_unit_test(a_busy_line_names_its_holder),
		cmocka_unit_test(a_missing_spidev_says_how_to_get_one),
		cmocka_unit_test(a_kernel_driver_in_spidevs_place_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
