/* Every module file, on every bus that it lists, shows the same pictures exactly. */
#include "base/text.h"
#include "tests/support/finger.h"
#include "tools/dev/common/synthetic_scenes.h"

static void describe_parallel(char *text, size_t size, int width, bool tied_off)
{
	text_append(text, size, "wr = 22; %s data = [ 28", tied_off ? "" : "cs = 23; rd = 27;");
	for (int bit = 1; bit < width; bit++)
		text_append(text, size, ", %d", 28 + bit);
	text_append(text, size, " ];");
}

static void show_pictures(struct machine *machine, uint64_t seed)
{
	const struct canvas *canvas = &machine->screen.canvas;

	machine_start(machine);
	for (int frame = 0; frame < 2; frame++) {
		synthetic_page(canvas, frame);
		machine_show(machine);
	}
	draw_noise(canvas, (struct rect){ 3, 5, 41, 23 }, &seed);
	draw_random_change(canvas, &seed);
	machine_show(machine);
	machine_finish(machine);
}

static int run_bus(const char *name, const struct config *module, enum bus_type bus, int number)
{
	const char *setup = bus == BUS_DPI && module->dpi.setup.count
				    ? "setup_device = \"/dev/spidev1.0\";"
				    : "";
	int runs = 0;

	for (int width = 0; width <= DATA_LINES_MAX; width++) {
		char pins[256] = "";

		if (bus == BUS_I8080 ? !(module->interfaces[bus].widths >> width & 1) : width > 0)
			continue;
		if (width)
			describe_parallel(pins, sizeof(pins), width, (number + runs) % 2);
		print_message("%s on %s %.0d\n", name, bus_type_name(bus), width);
		show_pictures(
			machine_configure("module = \"%s\"; rotation = %d; touch = false;"
					  "backlight = { touch_gpio = 0; };"
					  "bus = { type = \"%s\"; %s };"
					  "gpio = { dc = 25; reset = 24; backlight = 18; %s };",
					  name, (number + runs) % 4 * 90, bus_type_name(bus), setup,
					  pins),
			(uint64_t)number);
		runs++;
	}
	return runs;
}

TEST(every_module_on_every_bus)
{
	struct config module;
	const char *name;
	int runs = 0, count = 0;

	for (; (name = shipped_module(count, &module)); count++) {
		for (int bus = 0; bus < BUS_TYPE_COUNT; bus++)
			if (module.interfaces[bus].present)
				runs += run_bus(name, &module, (enum bus_type)bus, runs);
	}
	assert_true(runs > count);
}

TEST(serial_buses_at_any_clock_and_message_size)
{
	static const int bufsizes[] = { 128, 200, 4096, 65536 };

	for (int i = 0; i < 16; i++) {
		struct machine *machine = machine_configure(
			ILI9488 USUAL_PINS "three_bit = %s; bus = { type = \"%s\"; speed_hz = %d; "
					   "max_message_bytes = %d; };",
			i % 6 == 0 ? "true" : "false", i % 4 == 3 ? "spi-shift16" : "spi3",
			i % 3 ? 40000000 : 1000000, i % 5 ? 0 : 19 + 20 * i);

		machine->setup.bufsiz = bufsizes[i / 4];
		machine->setup.controller_limit_bytes = i % 7 == 1 ? 64 : 0;
		show_pictures(machine, (uint64_t)i);
	}
}

TEST(spi3_puts_many_windows_in_one_message)
{
	struct machine *machine =
		machine_configure(ILI9488 USUAL_PINS "bus = { type = \"spi3\"; };");

	machine_start(machine);

	struct sim_report before = machine_report(machine);

	for (int i = 0; i < 30; i++)
		machine->screen.canvas.pixels[i * 15 * 320 + i * 97 % 320] = 0x808080;
	machine_show(machine);
	assert_int_equal(machine_report(machine).pixels - before.pixels, 30);
	assert_int_equal(machine_report(machine).messages - before.messages, 1);
	machine_finish(machine);
}

TEST(a_strobe_is_two_calls_and_touch_works_beside_it)
{
	char pins[256] = "";

	describe_parallel(pins, sizeof(pins), 16, true);

	struct machine *machine = machine_configure(
		ILI9488 USUAL_TOUCH "bus = { type = \"i8080\"; }; gpio = { dc = 25; %s };", pins);

	machine_start(machine);

	struct sim_report before = machine_report(machine);

	canvas_clear(&machine->screen.canvas, 0x336699);
	screen_flush(&machine->screen);
	machine_run_ms(machine, 100);
	finger_press_pixel(machine, 77, 88, 12);
	finger_lift_after_ms(machine, 60);
	assert_true(machine_wrong_pixels(machine) > 0); /* the frame is still on its way */
	finger_expect_tap(machine, 77, 88, 1);
	machine_show(machine);
	assert_int_equal(machine_report(machine).gpio_writes - before.gpio_writes,
			 2 * (1 + 320 * 480));
	machine_finish(machine);
}

TEST(parallel_lines_may_be_spread_over_chips_and_a_slow_cycle_is_kept)
{
	struct machine *machine = machine_configure(
		ILI9488
		"bus = { type = \"i8080\"; };"
		"interfaces = { i8080 = { pixel_bits = 18; write_cycle_ns = 9000; }; };"
		"gpio = { chip = \"a\"; dc = { chip = \"c\"; line = 0; }; wr = 9; backlight = 10;"
		"data = ( { chip = \"b\"; line = 0; }, 1, 2, { chip = \"b\"; line = 3; }, 4, 5, 6, "
		"7 ); };");

	show_pictures(machine, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_module_on_every_bus),
		cmocka_unit_test(serial_buses_at_any_clock_and_message_size),
		cmocka_unit_test(spi3_puts_many_windows_in_one_message),
		cmocka_unit_test(a_strobe_is_two_calls_and_touch_works_beside_it),
		cmocka_unit_test(parallel_lines_may_be_spread_over_chips_and_a_slow_cycle_is_kept),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
