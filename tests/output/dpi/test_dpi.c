/* The dpi bus, from the source to the simulated panel. */
#include <errno.h>

#include "base/text.h"
#include "output/output.h"
#include "tests/support/machine.h"

#define AFK "module = \"afk640480a3-5.7n6nth\";\n"
#define AFK_PINS "gpio = { backlight = 22; up_down = 23; left_right = 24; };\n"
#define SPIDEV "bus = { type = \"dpi\"; setup_device = \"/dev/spidev1.0\"; };\n"
#define BIT_BANGED                                                                                 \
	"bus = { type = \"dpi\"; };\n"                                                             \
	"gpio = { sclk = 22; mosi = 23; cs = 26; reset = 24; backlight = 27; "
#define THREE_WIRE ILI9488 BIT_BANGED "};\n"

static const char *const wirings[] = {
	(AFK AFK_PINS),
	(ILI9341 SPIDEV USUAL_PINS),
	(ILI9341 BIT_BANGED "dc = 25; }; interfaces = { dpi = { pixel_bits = 16; }; };"),
	(ILI9488 SPIDEV USUAL_PINS),
	(ILI9488 SPIDEV "gpio = { backlight = 18; };"),
	(ILI9488 BIT_BANGED "dc = 25; };"),
	(THREE_WIRE),
};

static void show_noise(struct machine *machine, uint64_t seed)
{
	const struct canvas *canvas = &machine->screen.canvas;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &seed);
	machine_show(machine);
}

static struct machine *start(const char *text)
{
	struct machine *machine = machine_configure("%s", text);

	machine_start(machine);
	show_noise(machine, 1);
	return machine;
}

static void expect_refusal(struct machine *machine, int code, const char *cause, const char *remedy)
{
	struct error error;

	machine_build(machine);
	assert_false(engine_open(machine->engine, &error));
	assert_int_equal(error.code, code);
	assert_contains(error.text, cause);
	assert_contains(error.text, remedy);
	assert_int_equal(machine_report(machine).gpio_writes, 0);
	assert_int_equal(machine_report(machine).flips, 0);
	machine_finish(machine);
}

TEST(every_wiring_shows_changes_however_it_is_turned_and_mirrored)
{
	for (int i = 0; i < (int)ARRAY_LENGTH(wirings); i++) {
		struct machine *machine = machine_configure(
			"%s rotation = %d; panel = { mirror_x = %s; mirror_y = %s; };", wirings[i],
			i % 4 * 90, i % 2 ? "false" : "true", i % 3 ? "false" : "true");
		uint64_t seed = (uint64_t)i + 1;

		machine_start(machine);
		show_noise(machine, seed);
		for (int change = 0; change < 5; change++) {
			draw_random_change(&machine->screen.canvas, &seed);
			machine_show(machine);
		}
		assert_true(machine_report(machine).backlight_on);
		machine_finish(machine);
	}
}

TEST(a_larger_panel_takes_a_scaled_source)
{
	machine_finish(
		start(AFK "panel = { width = 1000; height = 600; }; source = { type = \"file\"; "
			  "device = \"f\"; width = 1280; height = 720; format = \"rgb565\"; };"));
}

TEST(each_scan_pin_reverses_its_axis)
{
	for (int axis = 0; axis < 2; axis++) {
		struct machine *machine = machine_configure(AFK AFK_PINS);

		*(axis ? &machine->config.panel.mirror_y : &machine->config.panel.mirror_x) = true;
		canvas_clear(&machine->screen.canvas, 0);
		machine->screen.canvas.pixels[0] = 0xfc0000;
		screen_flush(&machine->screen);
		machine_start(machine);
		assert_int_equal(machine_panel_pixels(machine)[axis ? 479 * 640 : 639], 0xfc0000);
		machine_finish(machine);
	}
}

TEST(only_the_damage_of_two_frames_is_copied)
{
	struct machine *machine = start(AFK);
	uint64_t seed = 2, bytes = 0;

	for (int i = 0; i < 4; i++) {
		bytes = engine_status(machine->engine).bytes_sent;
		draw_noise(&machine->screen.canvas, (struct rect){ 128 * i, 100 * i, 8, 8 }, &seed);
		machine_show(machine);
	}
	assert_in_range(engine_status(machine->engine).bytes_sent - bytes, 2 * 8 * 8 * 4,
			2 * 64 * 16 * 4);

	uint64_t flips = machine_report(machine).flips;

	machine_run_ms(machine, 500);
	assert_int_equal(machine_report(machine).flips, flips);
	machine_finish(machine);
}

TEST(sixteen_lines_carry_every_bit_of_green)
{
	struct machine *machine =
		machine_configure(AFK "interfaces = { dpi = { pixel_bits = 16; }; };");

	canvas_clear(&machine->screen.canvas, 0x081c10);
	screen_flush(&machine->screen);
	machine_start(machine);
	assert_int_equal(machine_panel_pixels(machine)[641], 0x081c10);
	machine_finish(machine);
}

TEST(sleep_stops_the_scan_and_waking_shows_what_changed)
{
	for (size_t i = 0; i < ARRAY_LENGTH(wirings); i += 3) {
		struct machine *machine = start(wirings[i]);

		engine_set_asleep(machine->engine, true);
		machine->next_ns = 0;
		machine_run_ms(machine, 500);

		struct sim_report report = machine_report(machine);

		assert_false(report.scanning || report.awake || report.backlight_on);
		engine_set_asleep(machine->engine, false);
		machine->next_ns = 0;
		show_noise(machine, 2);
		machine_finish(machine);
	}
}

/* The simulator counts any moment with the light on and no picture as a fault. */
TEST(a_refresh_cannot_be_seen_and_mends_a_brownout)
{
	struct machine *machine = start(THREE_WIRE "power = { refresh_s = 1; };");
	uint64_t bytes = machine_report(machine).bytes;

	machine_run_ms(machine, 1500);
	assert_true(machine_report(machine).bytes > bytes);
	sim_brownout(machine->sim);
	assert_true(machine_panel_is_black(machine));
	machine_run_ms(machine, 1500);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	machine_finish(machine);
}

TEST(it_recovers_from_a_failed_call_early_or_late)
{
	for (uint64_t skip = 0; skip < 2500; skip += 1 + skip / 4) {
		struct machine *machine =
			machine_configure(THREE_WIRE "panel = { width = 32; height = 48; };");

		machine_build(machine);
		sim_fail_calls(machine->sim, skip, 1, EIO);
		show_noise(machine, skip + 1);
		show_noise(machine, skip + 2);
		sim_fail_calls(machine->sim, 0, 0, 0);
		machine_finish(machine);
	}
}

TEST(it_recovers_from_a_stalled_card_and_from_a_vanished_one)
{
	struct machine *machine = start(AFK AFK_PINS);

	sim_stall_card(machine->sim, true);
	canvas_clear(&machine->screen.canvas, 0x4080c0);
	screen_flush(&machine->screen);
	machine_run_ms(machine, 4000);
	assert_contains(machine->log.text, "/dev/dri/card1: cannot scan out to DPI-1");
	sim_stall_card(machine->sim, false);
	machine_show(machine);

	sim_set_plugged(machine->sim, false);
	canvas_clear(&machine->screen.canvas, 0xc08040);
	screen_flush(&machine->screen);
	machine_run_ms(machine, 1000);
	sim_set_plugged(machine->sim, true);
	machine_show(machine);
	machine_finish(machine);
}

TEST(what_is_missing_or_busy_is_named)
{
	struct machine *machine = machine_configure(AFK AFK_PINS);

	machine->setup.card_has_master = true;
	expect_refusal(machine, EBUSY, "/dev/dri/card1 is busy: another program",
		       "bus.scanout = \"system\"");

	machine = machine_configure(AFK AFK_PINS);
	text_copy(machine->setup.wiring.bus.connector, CONFIG_NAME_SIZE, "DP-1");
	expect_refusal(
		machine, ENOENT,
		"no DPI connector (there is: HDMI-A-2 on /dev/dri/card1, DP-1 on /dev/dri/card1)",
		"panelctl overlay afk640480a3-5.7n6nth");

	machine = machine_configure(AFK AFK_PINS);
	text_copy(machine->config.bus.device, CONFIG_PATH_SIZE, "/dev/dri/card7");
	expect_refusal(machine, ENOENT, "/dev/dri/card7 has no DPI connector",
		       "DPI-1 on /dev/dri/card1");

	machine = machine_configure(ILI9488 SPIDEV USUAL_PINS);
	text_copy(machine->config.bus.setup_device, CONFIG_PATH_SIZE, "/dev/spidev3.0");
	expect_refusal(machine, ENOENT, "bus.setup_device: cannot open /dev/spidev3.0",
		       "enable SPI");
}

TEST(who_scans_out)
{
	static const struct {
		const char *settings;
		bool lit, has_fb0, shows_source;
	} cases[] = {
		{ "", true, true, true },
		{ "", false, true, false },
		{ "", true, false, false },
		{ "rotation = 180;", true, true, false },
		{ "bus = { scanout = \"paneld\"; };", true, true, false },
		{ "bus = { scanout = \"system\"; connector = \"dpi-1\"; };", true, false, true },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct machine *machine = machine_configure(AFK AFK_PINS "%s", cases[i].settings);

		machine->setup.card_is_lit = cases[i].lit;
		machine->setup.card_has_fb0 = cases[i].has_fb0;
		machine->setup.card_has_master = cases[i].shows_source;
		machine_build(machine);

		/* The output alone is told of an fbdev, so that none of this machine's is read. */
		struct config config = machine->config;
		struct wiring wiring;
		struct error error;

		config.source.type = SOURCE_FBDEV;
		text_copy(config.source.device, sizeof(config.source.device), "/dev/fb0");
		assert_true(wiring_resolve(&wiring, machine->os, &config, &error));

		struct output *output =
			output_open(&config, &wiring, machine->os, &machine->log.log, &error);

		require(output, "%s", error.text);
		assert_int_equal(output->shows_source, cases[i].shows_source);
		output->ops->destroy(output);
		machine_finish(machine);
	}
}

TEST(beside_a_compositor_only_the_set_up_and_the_light_are_driven)
{
	struct machine *machine = machine_configure(ILI9488 USUAL_PINS
						    "bus = { type = \"dpi\"; scanout = \"system\"; "
						    "setup_device = \"/dev/spidev1.0\"; };");

	machine->setup.card_has_master = true;
	machine_build(machine);
	machine_run_ms(machine, 1000);
	assert_true(machine_report(machine).backlight_on);
	assert_int_equal(machine_panel_pixels(machine)[0], 0x808080);
	assert_int_equal(machine_report(machine).flips, 0);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_wiring_shows_changes_however_it_is_turned_and_mirrored),
		cmocka_unit_test(a_larger_panel_takes_a_scaled_source),
		cmocka_unit_test(each_scan_pin_reverses_its_axis),
		cmocka_unit_test(only_the_damage_of_two_frames_is_copied),
		cmocka_unit_test(sixteen_lines_carry_every_bit_of_green),
		cmocka_unit_test(sleep_stops_the_scan_and_waking_shows_what_changed),
		cmocka_unit_test(a_refresh_cannot_be_seen_and_mends_a_brownout),
		cmocka_unit_test(it_recovers_from_a_failed_call_early_or_late),
		cmocka_unit_test(it_recovers_from_a_stalled_card_and_from_a_vanished_one),
		cmocka_unit_test(what_is_missing_or_busy_is_named),
		cmocka_unit_test(who_scans_out),
		cmocka_unit_test(beside_a_compositor_only_the_set_up_and_the_light_are_driven),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
