/* Other drivers' files, written here from the descriptions of their formats. */
#include <libfdt.h>

#include "base/file.h"
#include "base/text.h"
#include "sim/replay.h"
#include "tests/support/finger.h"
#include "tools/panelctl/import/import.h"

#define SAMPLES "tests/fuzz/seeds/import/"
#define HEADING "MIPI DBI\0\0\0\0\0\0\0\1"
#define BYTES(literal) (literal), sizeof(literal) - 1

static const struct import_options portrait = { .width = 240, .height = 320 };
static char printed[65536];

/* The machine's module is the import, and `printed` its text. */
static struct machine *import(const void *bytes, size_t size, struct import_options options,
			      const char *more)
{
	struct error error;
	char *text = import_file(scratch_write("panel", bytes, size), options, &error);

	require(text, "%s", error.text);
	text_copy(printed, sizeof(printed), text);
	free(text);
	return machine_configure("module = \"%s\"; %s", scratch_write_text("made.conf", printed),
				 more);
}

static void expect_picture(struct machine *machine)
{
	machine_draw_anew(machine);
	machine_start(machine);
	machine_show(machine);
	assert_null(strstr(machine->log.text, "no effect"));
	machine_finish(machine);
}

static void expect_refusal(const void *bytes, size_t size, const char *part)
{
	struct error error;

	assert_null(import_file(scratch_write("panel", bytes, size), portrait, &error));
	assert_contains(error.text, part);
}

static void expect_step(const struct machine *machine, int index, int opcode,
			const char *parameters, int count, int wait_ms)
{
	const struct init_sequence *init = &machine->config.panel.init;

	assert_int_equal(init->steps[index].opcode, opcode);
	assert_int_equal(init->steps[index].parameter_count, count);
	assert_memory_equal(init_parameters(init, index), parameters, (size_t)count);
	assert_int_equal(init->steps[index].wait_ms, wait_ms);
}

TEST(firmware_and_its_text_however_saved_give_the_same_module)
{
	static const char binary[] = HEADING "\xb1\1\7"
					     "\1\0"
					     "\0\1\x96"
					     "\x11\1\0"
					     "\0\1\xfa"
					     "\0\1\x0a"
					     "\x36\1\x00"
					     "\x3a\1\x66"
					     "\xd0\2\xa4\xa1"
					     "\x21\0"
					     "\x35\0"
					     "\x37\1\0"
					     "\x36\1\x28"
					     "\x29\0"
					     "\0\1\x64";
	static const char text[] =
		"command 0xB1 7\ncommand 1\ndelay 150\n\ncommand 0x11 0 # awake\n\tdelay "
		"250\ndelay 0o12\ncommand 0x36 00\n"
		"command 58 0b0110_0110\ncommand 0XD0 0xa4 161\ncommand 0x21\ncommand "
		"0x35\ncommand 0x37 0\n#command 0x36 0\ncommand 0x36 0x28\ncommand 0x29\ndelay 100";
	char windows[1024] = "\xef\xbb\xbf", wide[2048] = "\xff\xfe";

	for (size_t i = 0; text[i]; i++) {
		text_append(windows, sizeof(windows), text[i] == '\n' ? "\r%c" : "%c", text[i]);
		wide[2 + 2 * i] = text[i];
	}

	const struct {
		const char *bytes;
		size_t size;
	} files[] = { { BYTES(binary) },
		      { BYTES(text) },
		      { windows, strlen(windows) },
		      { wide, 2 * sizeof(text) } };

	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		struct machine *machine =
			import(files[i].bytes, files[i].size,
			       (struct import_options){ .width = 320, .height = 240 }, USUAL_PINS);
		const struct panel_config *panel = &machine->config.panel;

		assert_int_equal(panel->init.count, 2);
		expect_step(machine, 0, 0x11, "", 0, 260);
		expect_step(machine, 1, 0xd0, "\xa4\xa1", 2, 0);
		assert_true(panel->invert && panel->bgr && !panel->mirror_x && panel->width == 240);
		assert_int_equal(machine->config.rotation, 90);
		assert_int_equal(machine->config.interfaces[BUS_SPI4].pixel_bits, 18);
		assert_contains(printed, "them: 01 21 29 35 36 37\n#   3A.");
		expect_picture(machine);
	}
}

static void replay_command(struct sim_replay *replay, uint64_t *now_ns, uint8_t opcode,
			   const uint8_t *parameters, size_t count)
{
	*now_ns += NS_PER_S;
	sim_replay_pins(replay, *now_ns, SIM_PIN_BIT(SIM_PIN_DC), 0);
	sim_replay_transfer(replay, *now_ns, 1, &opcode, 1, 1000);
	sim_replay_pins(replay, *now_ns, SIM_PIN_BIT(SIM_PIN_DC), UINT32_MAX);
	sim_replay_transfer(replay, *now_ns, 1, parameters, count, 1000);
}

static void replay_range(struct sim_replay *replay, uint64_t *now_ns, uint8_t opcode, int first,
			 int count)
{
	int last = first + count - 1;

	replay_command(replay, now_ns, opcode,
		       (const uint8_t[]){ (uint8_t)(first >> 8), (uint8_t)first,
					  (uint8_t)(last >> 8), (uint8_t)last },
		       4);
}

/* What the old driver would put on the whole of a 240x320 chip: the controller does the turning. */
static void draw_as_old_driver(const struct config *chip, const struct canvas *canvas,
			       struct import_options options, int madctl, int scroll,
			       uint32_t *shown)
{
	static uint8_t pixels[2 * 240 * 320];
	struct error error;
	struct sim_replay *replay = sim_replay_create(chip, &error);
	size_t count = (size_t)canvas->width * (size_t)canvas->height;
	uint64_t now_ns = 0;

	require(replay, "%s", error.text);
	for (size_t i = 0; i < count; i++) {
		uint32_t colour = canvas->pixels[i];

		pixels[2 * i] = (uint8_t)((colour >> 16 & 0xf8) | (colour >> 13 & 7));
		pixels[2 * i + 1] = (uint8_t)((colour >> 5 & 0xe0) | (colour >> 3 & 0x1f));
	}
	replay_command(replay, &now_ns, 0x11, NULL, 0);
	replay_command(replay, &now_ns, 0x3a, (const uint8_t[]){ 0x55 }, 1);
	replay_command(replay, &now_ns, 0x36, (const uint8_t[]){ (uint8_t)madctl }, 1);
	replay_command(replay, &now_ns, 0x37, (const uint8_t[]){ 0, (uint8_t)scroll }, 2);
	replay_range(replay, &now_ns, 0x2a, options.x_offset, canvas->width);
	replay_range(replay, &now_ns, 0x2b, options.y_offset, canvas->height);
	replay_command(replay, &now_ns, 0x2c, pixels, 2 * count);
	replay_command(replay, &now_ns, 0x29, NULL, 0);
	sim_replay_screen(replay, shown);
	sim_replay_destroy(replay);
}

/* The board is one fixed chip, whatever the import says, so a wrong setting cannot cancel out. */
static void expect_same_as_old_driver(int madctl, struct import_options options, int scroll)
{
	static uint32_t old[240 * 320];
	char text[128];

	text_format(text, sizeof(text), "command 0x36 %d\ncommand 0x3A 0x55\ncommand 0x37 0 %d",
		    madctl, scroll);

	struct machine *machine = import(text, strlen(text), options, USUAL_PINS);
	struct config *chip = &machine->setup.wiring;
	struct config defaults;
	int drawn = 0;

	config_defaults(&defaults);
	chip->panel = defaults.panel;
	chip->panel.width = chip->panel.memory_width = 240;
	chip->panel.height = chip->panel.memory_height = 320;
	machine_draw_anew(machine);
	assert_int_equal(machine->screen.canvas.width, options.width);
	draw_as_old_driver(chip, &machine->screen.canvas, options, madctl, scroll, old);
	machine_start(machine);
	machine_settle(machine);

	/* Both chips start with the same noise, so only what is drawn the same way stays the same.
	 */
	const uint32_t *shown = machine_panel_pixels(machine);

	for (int i = 0; i < 240 * 320; i++)
		drawn += shown[i] == old[i];
	require(drawn == 240 * 320 || (scroll && drawn >= options.width * options.height),
		"MADCTL %02X, %dx%d: %d pixels agree\n%s", madctl, options.width, options.height,
		drawn, printed);
	/* The rest of the chip was never written, which it counts as a fault. */
	machine_abandon(machine);
}

TEST(every_madctl_puts_each_pixel_where_the_old_driver_did)
{
	for (int i = 0; i < 8; i++) {
		int madctl = i << 5 | (i % 3 ? 0x08 : 0), column = 52 + i / 4;
		bool is_turned = madctl & 0x20;

		expect_same_as_old_driver(
			madctl,
			is_turned ? (struct import_options){ .width = 320, .height = 240 }
				  : portrait,
			0);
		expect_same_as_old_driver(
			madctl, (struct import_options){ .width = 240, .height = 240 }, 0);
		expect_same_as_old_driver(
			madctl,
			is_turned ? (struct import_options){ 240, 135, .x_offset = 40,
							     .y_offset = column }
				  : (struct import_options){ 135, 240, .x_offset = column,
							     .y_offset = 40 },
			0);
	}
	expect_same_as_old_driver(0xc0, (struct import_options){ .width = 240, .height = 240 }, 80);
	expect_same_as_old_driver(0xa0, (struct import_options){ .width = 240, .height = 240 }, 80);
}

TEST(long_tables_quirks_and_flips_carry_over_and_a_memory_key_does_not)
{
	char text[4096] = "command 0xFE\ncommand 0xEF\ncommand 0xD1 0x55 0xAA 0x66\ncommand 0x36 "
			  "0x0A\ncommand 0xE0";

	for (int i = 0; i < 255; i++)
		text_append(text, sizeof(text), " %d", i);
	for (int i = 0; i < 100; i++)
		text_append(text, sizeof(text), "\ncommand 0xB0\ndelay 100");

	struct machine *machine = import(text, strlen(text), portrait, USUAL_PINS);
	const struct panel_config *panel = &machine->config.panel;

	assert_int_equal(panel->init.count, 103);
	assert_int_equal(init_parameters(&panel->init, 2)[254], 254);
	assert_int_equal(panel->init.steps[3].wait_ms, 50);
	assert_true(panel->commands.whole_windows && panel->commands.nop &&
		    panel->commands.upright == 0x42);
	assert_contains(printed, "Dropped: D1 55 AA 66");
	machine_abandon(machine);
}

TEST(bad_firmware_is_refused_with_the_place)
{
	static const char whole[] = HEADING "\xe0\3abc";
	struct error error;

	for (size_t size = 0; size < sizeof(whole) - 1; size++)
		expect_refusal(whole, size,
			       size < 8 ? (size ? "give panel-mipi-dbi" : "no commands")
					: "cut short");
	expect_refusal(BYTES("MIPI DBI\0\0\0\0\0\0\0\2\x11\0"), "version 2");
	expect_refusal(BYTES("MIPI DBI       \1\x11\0"), "damaged");
	expect_refusal(BYTES("\x89PNG\0\0\0"), "no known kind");
	expect_refusal(BYTES("/dts-v1/;\n"), "dtc -@");
	expect_refusal(BYTES("# only\ndelay 5\n"), "no commands");
	expect_refusal(BYTES("command 1\r\nCommand 2"), ":2: \"Command\" is neither");
	expect_refusal(BYTES("command 1\ndelay 256"),
		       ":2: \"256\" is no number from 0 to 255; write a longer");
	expect_refusal(BYTES("delay 1 2"), "one number");
	expect_refusal(BYTES("command"), "no opcode");
	expect_refusal(BYTES("command 010"), "\"010\"");
	expect_refusal(BYTES("command 0x"), "\"0x\"");
	expect_refusal(BYTES("command 0x11,"), "\"0x11,\"");
	expect_refusal(BYTES("command -1"), "\"-1\"");
	assert_null(import_file(scratch_write("panel", BYTES(whole)), (struct import_options){ 0 },
				&error));
	assert_contains(error.text, "give --width and --height");

	char *huge = calloc(IMPORT_BYTES_MAX, 1);

	require(huge, "out of memory");
	memcpy(huge, HEADING, sizeof(HEADING));
	expect_refusal(huge, IMPORT_BYTES_MAX, "over 1 MiB");
	for (int i = 16; i < 4096; i += 2)
		huge[i] = (char)0xb0;
	expect_refusal(huge, 4096, "more than 256 commands");
	free(huge);
}

static _Alignas(8) char tree[8192];

#define DISPLAY fdt_path_offset(tree, "/fragment@0/__overlay__/display")
#define TOUCH fdt_path_offset(tree, "/fragment@0/__overlay__/touch")

static void open_sample(const char *path)
{
	struct error error;
	size_t size;

	require(file_read(path, tree, sizeof(tree), &size, &error), "%s", error.text);
	assert_int_equal(fdt_open_into(tree, tree, sizeof(tree)), 0);
}

static void set_text(int node, const char *property, const char *text)
{
	assert_int_equal(fdt_setprop(tree, node, property, text, (int)strlen(text) + 1), 0);
}

static struct machine *import_tree(const char *more)
{
	return import(tree, sizeof(tree), (struct import_options){ 0 }, more);
}

TEST(an_overlay_gives_pins_clock_bus_rotation_table_and_touch)
{
	open_sample(SAMPLES "bridge.dtbo");

	struct machine *machine = import_tree("");
	const struct config *config = &machine->config;

	assert_int_equal(config->bus.type, BUS_SPI_SHIFT16);
	assert_int_equal(config->bus.speed_hz, 24000000);
	assert_true(config->gpio.dc.offset == 24 && config->gpio.reset.offset == 25 &&
		    config->gpio.backlight.offset == 22);
	assert_false(config->gpio.reset.inverted || config->gpio.backlight.inverted);
	assert_true(config->rotation == 90 && config->panel.bgr && config->panel.invert &&
		    !config->panel.mirror_x && !config->panel.mirror_y);
	assert_true(config->panel.width == 320 && config->panel.height == 480);
	assert_int_equal(config->panel.init.count, 3);
	expect_step(machine, 1, 0x11, "", 0, 255);
	expect_step(machine, 2, 0xc5, "\x00\x47\x80", 3, 0);
	assert_contains(printed, "Dropped: [ 0xD0, 0x07, 0x42 ]");
	assert_true(config->touch.enabled && config->touch.irq.offset == 17 &&
		    !config->touch.irq.inverted);
	machine_draw_anew(machine);
	machine_start(machine);
	machine_show(machine);
	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 30, 40, 0);
	machine_finish(machine);
}

TEST(an_overlay_with_no_table_builds_on_the_drivers_module)
{
	open_sample(SAMPLES "stmpe.dtbo");

	struct machine *machine = import_tree("");
	const struct config *config = &machine->config;

	assert_int_equal(config->panel.init.steps[0].opcode, 0xb9);
	assert_true(config->rotation == 270 && config->panel.mirror_x &&
		    !config->panel.bgr); /* MADCTL A0 */
	assert_string_equal(config->bus.device, "/dev/spidev1.0");
	assert_int_equal(config->bus.mode, 3);
	assert_string_equal(config->touch.device, "/dev/spidev1.2");
	assert_true(config->touch.type == TOUCH_STMPE610 && config->touch.speed_hz == 500000 &&
		    config->touch.irq.offset == 24);
	assert_int_equal(config->backlight.touch_gpio, 2);
	expect_picture(machine);

	static const char *const drivers[] = { "ilitek,ili9340", "ilitek,ili9481", "ilitek,ili9486",
					       "sitronix,st7735r", "sitronix,st7789v" };

	for (uint32_t i = 0; i < ARRAY_LENGTH(drivers); i++) {
		set_text(DISPLAY, "compatible", drivers[i]);
		fdt_setprop_u32(tree, DISPLAY, "buswidth", 8 + i % 2);
		expect_picture(import_tree(""));
	}
}

TEST(the_driver_and_its_rotate_set_the_orientation_and_not_the_table)
{
	static const int rotations[][4] = { { 0, 270, 180, 90 }, { 180, 90, 0, 270 } };

	for (uint32_t i = 0; i < 8; i++) {
		open_sample(SAMPLES "bridge.dtbo");
		set_text(DISPLAY, "compatible", i / 4 ? "ilitek,ili9486" : "ilitek,ili9340");
		fdt_setprop_u32(tree, DISPLAY, "rotate", i % 4 * 90);

		struct machine *machine = import_tree("");

		assert_int_equal(machine->config.rotation, rotations[i / 4][i % 4]);
		assert_false(machine->config.panel.mirror_x || machine->config.panel.mirror_y);
		machine_abandon(machine);
	}
}

TEST(text_stays_text_and_a_line_is_used_once)
{
	open_sample(SAMPLES "bridge.dtbo");
	set_text(DISPLAY, "compatible", "a,\";\nsimulate = true; #\033[2J\\");
	fdt_setprop(tree, DISPLAY, "reset-gpios", "\xff\xff\xff\xff\0\0\0\x18\0\0\0\0", 12);
	set_text(TOUCH, "status", "disabled");

	struct machine *machine = import(tree, sizeof(tree), portrait, "");

	assert_contains(printed, "\"a,?;?simulate = true; #?[2J?\"");
	assert_false(machine->config.simulate || machine->config.gpio.reset.wired ||
		     machine->config.touch.enabled);
	assert_true(machine->config.panel.mirror_y !=
		    machine->config.panel.mirror_x); /* the table's C0 */
	expect_picture(machine);

	struct error error;
	char *text = import_file(scratch_write("a\"\n@include \"b", BYTES("command 0x11")),
				 portrait, &error);

	require(text, "%s", error.text);
	assert_contains(text, "imported from a??@include ?b\";");
	free(text);
}

TEST(bad_overlays_are_refused_with_the_cause)
{
	static const struct {
		const char *property, *bytes;
		int length;
		const char *part;
	} faults[] = {
		{ "init", "\0\0\0\1", 4, "cell 1 of its init" },
		{ "init", "\1\0\0\x11\2\0\0\5\0\0\0\1", 12, "cell 3 of its init" },
		{ "init", "\1\0\0\x11\0\0\1\0", 8, "another kind of chip" },
		{ "init", "\1\0\0", 3, "no list of 32-bit cells" },
		{ "rotate", "\0\0\0\x2d", 4, "give --rotate" },
		{ "buswidth", "\0\0\0\x10", 4, "parallel" },
		{ "startbyte", "\0\0\0\x70", 4, "standard commands" },
		{ "compatible", "solomon,ssd1351", 16, "generic-ssd1351" },
		{ "status", "disabled", 9, "switched off" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(faults); i++) {
		open_sample(SAMPLES "bridge.dtbo");
		fdt_setprop(tree, DISPLAY, faults[i].property, faults[i].bytes, faults[i].length);
		expect_refusal(tree, sizeof(tree), faults[i].part);
	}
	open_sample(SAMPLES "bridge.dtbo");
	fdt_pack(tree);
	for (size_t size = 4; size < fdt_totalsize(tree); size += 7)
		expect_refusal(tree, size, "cut short");
	tree[fdt_off_dt_struct(tree) + 3] = 0x77;
	expect_refusal(tree, sizeof(tree), "damaged");
	fdt_create_empty_tree(tree, sizeof(tree));
	expect_refusal(tree, sizeof(tree), "no fbtft display");
}

TEST(chip_selects_gamma_and_a_touch_chip_that_is_off_are_not_lost_in_silence)
{
	static const char place[] = "/fragment@0/__overlay__:cs-gpios:0";

	open_sample(SAMPLES "bridge.dtbo");
	fdt_setprop(tree, fdt_parent_offset(tree, DISPLAY), "cs-gpios",
		    "\xff\xff\xff\xff\0\0\0\4\0\0\0\1\xff\xff\xff\xff\0\0\0\7\0\0\0\1", 24);
	fdt_appendprop(tree, fdt_path_offset(tree, "/__fixups__"), "gpio", place, sizeof(place));
	set_text(DISPLAY, "gamma", "1 2 3");

	struct machine *machine = import_tree("");

	assert_true(machine->config.gpio.cs.wired && machine->config.gpio.cs.offset == 4 &&
		    !machine->config.touch.cs.wired);
	assert_contains(printed, "Its gamma property is left out");
	expect_picture(machine);
	set_text(TOUCH, "status", "disabled");
	machine_abandon(import_tree(""));
	assert_contains(printed, "\"ti,ads7846\", is off unless");
}

TEST(a_drm_driver_of_the_same_name_and_a_general_overlay_are_told_from_fbtfts)
{
	open_sample(SAMPLES "stmpe.dtbo");
	set_text(DISPLAY, "compatible", "fbtft,adafruit18_green");
	fdt_setprop_u32(tree, DISPLAY, "rotate", 0);

	struct machine *machine = import_tree("");

	assert_true(machine->config.panel.x_offset == 2 && machine->config.panel.y_offset == 1);
	expect_picture(machine);
	fdt_delprop(tree, DISPLAY, "compatible");
	expect_refusal(tree, sizeof(tree), "from its dtoverlay line");
	set_text(DISPLAY, "compatible", "ilitek,ili9486");
	fdt_delprop(tree, DISPLAY, "buswidth");
	expect_refusal(tree, sizeof(tree), "is not fbtft's");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(firmware_and_its_text_however_saved_give_the_same_module),
		cmocka_unit_test(every_madctl_puts_each_pixel_where_the_old_driver_did),
		cmocka_unit_test(long_tables_quirks_and_flips_carry_over_and_a_memory_key_does_not),
		cmocka_unit_test(bad_firmware_is_refused_with_the_place),
		cmocka_unit_test(an_overlay_gives_pins_clock_bus_rotation_table_and_touch),
		cmocka_unit_test(an_overlay_with_no_table_builds_on_the_drivers_module),
		cmocka_unit_test(the_driver_and_its_rotate_set_the_orientation_and_not_the_table),
		cmocka_unit_test(text_stays_text_and_a_line_is_used_once),
		cmocka_unit_test(bad_overlays_are_refused_with_the_cause),
		cmocka_unit_test(
			chip_selects_gamma_and_a_touch_chip_that_is_off_are_not_lost_in_silence),
		cmocka_unit_test(
			a_drm_driver_of_the_same_name_and_a_general_overlay_are_told_from_fbtfts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
