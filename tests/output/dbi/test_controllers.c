/* Every module file as it is shipped, and the controllers that depart from the common one. */
#include <errno.h>

#include "base/text.h"
#include "sim/board/board.h"
#include "tests/support/finger.h"

/* Windows that share their rows, and others their columns. */
static void show_pictures(struct machine *machine, uint64_t seed)
{
	machine_draw_anew(machine);
	machine_start(machine);
	machine_show(machine);
	for (int i = 0; i < 4; i++)
		draw_noise(&machine->screen.canvas,
			   (struct rect){ 1 + i % 2 * 60, 2 + i / 2 * 60, 13, 11 }, &seed);
	machine_show(machine);
}

TEST(every_module_with_its_own_wiring_in_four_rotations)
{
	struct config module;
	const char *name;
	int runs = 0;

	for (int i = 0; (name = shipped_module(i, &module)); i++) {
		const char *pins = module.gpio.dc.wired
					   ? ""
					   : "gpio = { dc = 25; reset = 24; backlight = 18; wr = "
					     "22; data = [ 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, "
					     "38, 39, 40, 41, 42, 43 ]; };";

		print_message("%s\n", name);
		for (int rotation = 0; rotation < 360; rotation += 90, runs++) {
			struct machine *machine = machine_configure(
				"module = \"%s\"; rotation = %d; %s", name, rotation, pins);

			show_pictures(machine, (uint64_t)runs + 1);
			machine_finish(machine);
		}
	}
	assert_true(runs >= 4 * 50);
}

TEST(each_new_controller_sleeps_wakes_and_heals_with_any_of_its_flags)
{
	static const char *const modules[] = { "generic-hx8357d", "st7735-80x160",
					       "generic-gc9a01",  "generic-ili9481",
					       "generic-ssd1351", "st7789-135x240" };
	static const char *const flags[] = { "mirror_x = true;", "mirror_y = true; invert = true;",
					     "bgr = false; mirror_y = false;" };

	for (size_t i = 0; i < ARRAY_LENGTH(modules) * ARRAY_LENGTH(flags); i++) {
		struct machine *machine =
			machine_configure("module = \"%s\"; panel = { %s }; power = { refresh_s = "
					  "2; }; max_fps = 5;" USUAL_PINS,
					  modules[i / 3], flags[i % 3]);

		show_pictures(machine, i + 1);
		engine_set_asleep(machine->engine, true);
		machine_run_ms(machine, 500);
		assert_false(machine_report(machine).display_on);
		engine_set_asleep(machine->engine, false);
		machine->next_ns = 0;
		machine_run_ms(machine, 1500);
		assert_int_equal(machine_wrong_pixels(machine), 0);
		sim_brownout(machine->sim);
		assert_true(machine_wrong_pixels(machine) > 0);
		machine_run_ms(machine, 5000);
		require(!machine_wrong_pixels(machine), "%s with %s has not healed", modules[i / 3],
			flags[i % 3]);
		machine_finish(machine);
	}
}

/* The file and the board are the same here, so a simulator that echoed the file would pass these.
 */
TEST(a_chip_keeps_to_its_own_facts_whatever_its_file_says)
{
	static const char *const mistakes[][3] = {
		{ "generic-gc9a01", "commands = { nop = 0; };", "a NOP, which upsets the gc9a01" },
		{ "generic-gc9a01", "commands = { whole_windows = false; };",
		  "needs its columns and rows" },
		{ "generic-hx8357d", "init = ( [ 0xB9, 0xFF, 0x83, 0x58 ], [ 0xCC, 5 ] );",
		  "CC before the key" },
		{ "generic-ssd1351", "commands = { write = 0x2C; };",
		  "the ssd1351 has no command 2C" },
		{ "generic-ssd1351", "commands = { address_bytes = 2; };", "takes 2 parameters" },
		{ "generic-ssd1351", "commands = { upright = 0x72; };", "" },
		{ "generic-ili9481", "commands = { upright = 0x01; };", "" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(mistakes); i++) {
		struct machine *machine =
			machine_configure("module = \"%s\"; panel = { %s };" USUAL_PINS,
					  mistakes[i][0], mistakes[i][1]);

		machine_draw_anew(machine);
		machine_start(machine);
		machine_draw_anew(machine);
		machine_settle(machine);

		struct sim_report report = machine_report(machine);

		assert_contains(report.first_fault, mistakes[i][2]);
		assert_true(report.faults || machine_wrong_pixels(machine) > 1000);
		machine_abandon(machine);
	}
}

TEST(a_command_of_255_parameters_arrives_whole_on_every_bus)
{
	static const char *const buses[] = { "spi4", "spi3", "spi-shift16", "i8080" };
	char command[2048] = "[ 0xE5";

	for (int i = 0; i < INIT_PARAMETERS_MAX; i++)
		text_append(command, sizeof(command), ", %d", i);
	for (size_t i = 0; i < 2 * ARRAY_LENGTH(buses); i++) {
		uint64_t bytes[2];

		for (int is_long = 0; is_long < 2; is_long++) {
			struct machine *machine = machine_configure(
				ILI9488 "bus = { type = \"%s\"; max_message_bytes = %d; }; panel = "
					"{ width = 8; height = 8; init = ( %s ] ); };"
					"gpio = { dc = 25; wr = 22; data = [ 28, 29, 30, 31, 32, "
					"33, 34, 35 ]; };",
				buses[i / 2], i % 2 ? 18 : 0, is_long ? command : "[ 0xE5, 0");

			machine_draw_anew(machine);
			machine_start(machine);
			machine_show(machine);
			bytes[is_long] = machine_report(machine).bytes;
			machine_finish(machine);
		}

		/* spi3 has 9 bits a byte, and pads to a block. */
		static const uint64_t least[] = { 254, 279, 508, 254 },
				      most[] = { 254, 297, 508, 254 };

		assert_in_range(bytes[1] - bytes[0], least[i / 2], most[i / 2]);
	}
}

#define NO_SELECT "module = \"st7789-240x240-no-cs\";" USUAL_PINS

TEST(a_panel_with_no_chip_select_is_in_step_after_the_clock_has_risen)
{
	struct machine *machine = machine_configure(NO_SELECT);

	assert_int_equal(machine->config.bus.mode, 3);
	machine->setup.lacks_chip_select = true;
	show_pictures(machine, 1);
	machine_finish(machine);

	machine = machine_configure(NO_SELECT);
	machine->config.bus.mode = 0;
	machine_start(machine);
	assert_false(machine_report(machine).display_on);
	machine_abandon(machine);
}

TEST(panel_and_touch_each_keep_their_mode_on_any_chip_selects)
{
	static const char *const wirings[] = {
		"gpio = { dc = 25; }; touch = { irq = 17; };",
		"gpio = { dc = 25; cs = 4; }; touch = { irq = 17; };",
		"gpio = { dc = 25; }; touch = { cs = 5; };",
		"gpio = { dc = 25; cs = 4; }; touch = { device = \"/dev/spidev0.0\"; cs = 5; };",
	};

	for (size_t i = 0; i < 3 * ARRAY_LENGTH(wirings); i++) {
		struct machine *machine = machine_configure(ILI9341 "bus = { mode = %zu; }; %s",
							    1 + i % 3, wirings[i / 3]);

		show_pictures(machine, 1);
		machine_draw_anew(machine);
		finger_press_pixel(machine, 30, 40, 0);
		finger_lift_after_ms(machine, 60);
		finger_expect_tap(machine, 30, 40, 0);
		machine_show(machine);
		machine_finish(machine);
	}
}

static int refuse_mode(struct os *os, int handle, int mode)
{
	(void)os, (void)handle, (void)mode;
	return -EINVAL;
}

TEST(a_mode_that_the_controller_lacks_is_named)
{
	struct machine *machine = machine_configure(NO_SELECT);
	struct error error;

	machine_build(machine);

	struct os_ops ops = *machine->os->ops;

	ops.spi_set_mode = refuse_mode;
	machine->os->ops = &ops;
	assert_false(engine_open(machine->engine, &error));
	assert_contains(error.text, "/dev/spidev0.0: cannot use SPI mode 3");
	assert_contains(error.text, "change bus.mode");
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_module_with_its_own_wiring_in_four_rotations),
		cmocka_unit_test(each_new_controller_sleeps_wakes_and_heals_with_any_of_its_flags),
		cmocka_unit_test(a_chip_keeps_to_its_own_facts_whatever_its_file_says),
		cmocka_unit_test(a_command_of_255_parameters_arrives_whole_on_every_bus),
		cmocka_unit_test(a_panel_with_no_chip_select_is_in_step_after_the_clock_has_risen),
		cmocka_unit_test(panel_and_touch_each_keep_their_mode_on_any_chip_selects),
		cmocka_unit_test(a_mode_that_the_controller_lacks_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
