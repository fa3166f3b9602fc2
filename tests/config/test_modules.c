/* Defaults, the layers over them, and the module files that ship. */
#include <sys/stat.h>

#include "tests/config/loading.h"

#define COG "module = \"cog-t280mtqi-04p\";\n"
#define HAT                                                                                        \
	"base = \"pv035hv-cira5007-r\"; rotation = 90;\n"                                          \
	"bus = { type = \"spi-shift16\"; speed_hz = 32e6; };\n"                                    \
	"gpio = { dc = 24; reset = { line = 25; active_low = false; }; backlight = 18; };\n"       \
	"touch = { irq = 17; swap_xy = true; };\n"

/* Returns the path of a user's file, with modules/hat.conf beside it. */
static const char *write_files(const char *module_text, const char *user_text)
{
	mkdir(scratch_path("modules"), 0700);
	scratch_write_text("modules/hat.conf", module_text);
	return scratch_write_text("u.conf", user_text);
}

TEST(defaults)
{
	struct config config;

	load_text(&config, WIRED "touch = {};");
	assert_string_equal(config.path, "u.conf");
	assert_string_equal(config.module, "pv02419y0140u");
	assert_int_equal(config.rotation, 0);
	assert_int_equal(config.max_fps, 60);
	assert_true(config.scroll && !config.three_bit && !config.simulate);
	assert_int_equal(config.bus.type, BUS_SPI4);
	assert_string_equal(config.bus.device, "/dev/spidev0.0");
	assert_int_equal(config.bus.speed_hz, 10000000);
	assert_true(config.bus.message_cost_us < 0);
	assert_true(config.gpio.dc.wired && !config.gpio.reset.wired);
	assert_int_equal(config.source.type, SOURCE_FBDEV);
	assert_string_equal(config.source.device, "/dev/fb0");
	assert_int_equal(config.source.fit, FIT_CONTAIN);
	assert_true(config.touch.enabled && !config.touch.irq.wired);
	assert_string_equal(config.touch.device, "/dev/spidev0.1");
	assert_int_equal(config.touch.speed_hz, 1000000);
	assert_int_equal(config.touch.x_range[0], 200);
	assert_int_equal(config.touch.y_range[1], 3900);
	assert_int_equal(config.touch.min_pressure, 16);
	assert_int_equal(config.power.idle_s, 0);
	assert_int_equal(config.power.refresh_s, 60);
	assert_int_equal(config.panel.memory_width, 240);
	assert_int_equal(config.panel.memory_height, 320);
	assert_true(config.panel.has_scroll);
}

TEST(a_file_source_gets_its_stride)
{
	struct config config;

	load_text(&config, WIRED "source = { type = \"file\"; device = \"f\"; width = 101; height "
				 "= 7; format = \"BGR888\"; fit = \"stretch\"; };");
	assert_int_equal(config.source.type, SOURCE_FILE);
	assert_int_equal(config.source.fit, FIT_STRETCH);
	assert_int_equal(config.source.stride_bytes, 303);
	assert_string_equal(pixel_format_name(&config.source.format), "bgr888");
}

TEST(inverted_is_against_the_pins_nature)
{
	struct config config;

	load_text(&config,
		  ILI9341 "gpio = { dc = { line = 1; active_low = true; };\n"
			  "reset = { line = 2; active_low = true; };\n"
			  "cs = { line = 3; active_low = false; }; rd = { line = 4; }; };");
	assert_true(config.gpio.dc.inverted);
	assert_false(config.gpio.reset.inverted);
	assert_true(config.gpio.cs.inverted);
	assert_false(config.gpio.rd.inverted);
}

TEST(init_is_replaced_whole_and_waits_follow_their_command)
{
	struct config config;
	const struct init_step *steps = config.panel.init.steps;

	load_text(&config,
		  WIRED "panel = { init = ( [ 0x11 ], { wait_ms = 100; }, { wait_ms = 20; },\n"
			"( 0xC5, 0x3E, 40 ) ); };");
	assert_int_equal(config.panel.init.count, 2);
	assert_int_equal(steps[0].opcode, 0x11);
	assert_int_equal(steps[0].parameter_count, 0);
	assert_int_equal(steps[0].wait_ms, 120);
	assert_int_equal(steps[1].parameter_count, 2);
	assert_memory_equal(init_parameters(&config.panel.init, 1), "\x3e\x28", 2);
	assert_int_equal(steps[1].wait_ms, 0);
}

TEST(a_hat_is_a_whole_configuration_and_its_clock_warns)
{
	struct config config;
	struct test_log log;
	struct error error;

	test_log_init(&log);
	assert_true(config_load(&config, write_files(HAT, "module = \"Hat\";"), MODULES, &log.log,
				&error));
	assert_string_equal(config.module, "hat");
	assert_string_equal(config.panel.controller, "ili9488");
	assert_int_equal(config.bus.type, BUS_SPI_SHIFT16);
	assert_true(config.touch.enabled && config.gpio.reset.inverted);
	assert_int_equal(count_occurrences(log.text, "\n"), 1);
	assert_contains(log.text, "modules/hat.conf:2: bus.speed_hz: 32000000 is above");
}

TEST(the_user_overrides_and_takes_away)
{
	struct config config;

	load_file(&config, write_files(HAT, "module = \"modules/hat.conf\"; touch = false;\n"
					    "gpio = { reset = 17; backlight = false; };\n"
					    "panel = { invert = false; };\n"
					    "interfaces = { spi4 = { pixel_bits = 16; }; };"));
	assert_int_equal(config.rotation, 90);
	assert_int_equal(config.gpio.dc.offset, 24);
	assert_int_equal(config.gpio.reset.offset, 17);
	assert_false(config.gpio.reset.inverted || config.gpio.backlight.wired);
	assert_false(config.touch.enabled || config.touch.irq.wired);
	assert_true(!config.panel.invert && config.panel.bgr);
	assert_int_equal(config.interfaces[BUS_SPI4].pixel_bits, 16);
	assert_int_equal(config.interfaces[BUS_SPI4].rated_hz, 20000000);
}

TEST(a_clash_with_the_module_blames_the_user_and_names_both)
{
	assert_file_refused(write_files(HAT, "module = \"hat\";\ngpio = { dc = 17; };"),
			    "u.conf:2: gpio.dc: the same line as touch.irq (modules/hat.conf:4); "
			    "each needs its own");
}

TEST(a_parallel_only_module_needs_no_bus_type)
{
	struct config config;

	load_file(&config, write_files("base = \"pv02419y0140u\"; interfaces = { spi4 = false; };",
				       "module = \"hat\"; gpio = { dc = 10; wr = 11;\n"
				       "data = [ 0, 1, 2, 3, 4, 5, 6, 7, 8 ]; };"));
	assert_int_equal(config.bus.type, BUS_I8080);
	assert_int_equal(config.gpio.data_count, 9);
	assert_int_equal(config.gpio.data[8].offset, 8);
}

TEST(a_local_module_hides_an_installed_one_and_may_build_on_it)
{
	struct config config;
	const char *path = write_files("", WIRED);
	const char *local = scratch_write_text("modules/pv02419y0140u.conf",
					       "base = \"pv02419y0140u\"; rotation = 180;");

	load_file(&config, path);
	assert_int_equal(remove(local), 0);
	assert_int_equal(config.rotation, 180);
	assert_int_equal(config.panel.width, 240);
	assert_false(config.module_is_installed);
}

TEST(a_circle_of_bases)
{
	const char *path = write_files("\nbase = \"egg\";", "module = \"hat\";");

	scratch_write_text("modules/egg.conf", "base = \"hat\";");
	assert_file_refused(path, "modules/hat.conf:2: base: the chain of bases is too long, or is "
				  "a circle; at most 8");
}

TEST(a_module_with_no_size)
{
	assert_file_refused(
		write_files("\npanel = { width = 1; };", "module = \"hat\";"),
		"modules/hat.conf:2: panel.height: not set; a module needs its size in pixels");
}

TEST(a_module_that_names_a_module)
{
	assert_file_refused(
		write_files(ILI9341, "module = \"hat\";"),
		"modules/hat.conf:1: module: a module file cannot choose a module; use base");
}

TEST(a_missing_module_path)
{
	assert_refused("\nmodule = \"conf/absent\";",
		       "u.conf:2: module: conf/absent: cannot be read: No such file or directory");
}

static void assert_unknown(const char *text, const char *folder, const char *message)
{
	struct config config = { .rotation = 1 };
	struct test_log log;
	struct error error;

	test_log_init(&log);
	assert_false(config_load_memory(&config, text, strlen(text), "u.conf", folder, &log.log,
					&error));
	assert_string_equal(error.text, message);
	assert_int_equal(config.rotation, 1);
}

TEST(an_unknown_module_lists_the_modules_in_order)
{
	static const char *const files[] = { "few/zebra.conf",	"few/apple.conf",
					     "few/mango.conf",	"few/.hidden.conf",
					     "few/apple.conf~", "few/README" };
	const char *folder = scratch_path("few");

	assert_int_equal(mkdir(folder, 0700), 0);
	for (size_t i = 0; i < ARRAY_LENGTH(files); i++)
		scratch_write_text(files[i], "");
	assert_unknown("\nmodule = \"zerba\";", folder,
		       "u.conf:2: module: unknown module \"zerba\"; did you mean \"zebra\"? The "
		       "modules are apple, mango, zebra");
	assert_unknown(
		"module = \"kiwi\";", folder,
		"u.conf:1: module: unknown module \"kiwi\"; the modules are apple, mango, zebra");
	assert_unknown("module = \"kiwi\";", "absent",
		       "u.conf:1: module: unknown module \"kiwi\"; none is installed in absent");
}

TEST(every_shipped_module_loads_alone_and_names_its_sources)
{
	struct module_names modules;
	struct config config;
	struct error error;

	assert_true(config_list_modules(&modules, MODULES, &error));
	assert_true(modules.count >= 2);
	for (int i = 0; i < modules.count; i++) {
		require(config_load_module(&config, modules.names[i], MODULES, &error), "%s",
			error.text);
		assert_string_equal(config.module, modules.names[i]);
		assert_true(config.panel.description[0] && config.panel.group[0] &&
			    config.panel.provenance[0]);
	}
}

TEST(the_ili9488_has_18_bit_pixels_on_spi_only)
{
	struct config config;
	struct error error;

	assert_true(config_load_module(&config, "pv035hv-cira5007-r", MODULES, &error));
	assert_int_equal(config.interfaces[BUS_SPI4].pixel_bits, 18);
	assert_int_equal(config.interfaces[BUS_SPI3].pixel_bits, 18);
	assert_int_equal(config.interfaces[BUS_SPI_SHIFT16].pixel_bits, 16);
	assert_int_equal(config.interfaces[BUS_I8080].pixel_bits, 16);
	assert_int_equal(config.interfaces[BUS_I8080].widths, 1 << 8 | 1 << 9 | 1 << 16 | 1 << 18);
}

enum { NONE = -1 };

/* What a board's overlay or manual says, and the touch ranges of its maker's X11 calibration. */
struct board {
	const char *name;
	enum bus_type bus;
	int speed_hz, rotation;
	int dc, reset, backlight, irq;
	bool invert;
	const int *calibration;
};

/* Raw Y at the left and right of the turned picture, then raw X at its top and bottom. */
static const int touchscreen_mhs24[] = { 135, 3697, 3839, 136 }; /* given for 270, so reversed */
static const int touchscreen_32b[] = { 219, 3835, 3984, 219 };
static const int touchscreen_35a[] = { 3936, 227, 268, 3880 };
static const int touchscreen_35b[] = { 3932, 300, 294, 3801 };
static const int touchscreen_4a[] = { 3950, 172, 3871, 194 };

static const struct board boards[] = {
	{ "btt-tft35-spi-cb1", BUS_SPI4, 12500000, 90, 78, NONE, NONE, NONE, false, NULL },
	{ "btt-tft35-spi-cb1-emmc", BUS_SPI4, 12500000, 90, 271, NONE, NONE, NONE, false, NULL },
	{ "goodtft-mhs24", BUS_SPI_SHIFT16, 32000000, 90, 24, 25, NONE, 17, false,
	  touchscreen_mhs24 },
	{ "goodtft-mhs35", BUS_SPI_SHIFT16, 115000000, 90, 24, 25, NONE, 17, false,
	  touchscreen_35a },
	{ "goodtft-mhs35b", BUS_SPI_SHIFT16, 115000000, 90, 24, 25, NONE, NONE, false, NULL },
	{ "goodtft-mpi3501", BUS_SPI_SHIFT16, 16000000, 90, 24, 25, NONE, 17, false,
	  touchscreen_35a },
	{ "goodtft-nano24", BUS_SPI4, 32000000, 90, 24, 25, NONE, NONE, true, NULL },
	{ "pitft-2.2", BUS_SPI4, 32000000, 270, 25, NONE, 18, NONE, false, NULL },
	{ "pitft-2.4", BUS_SPI4, 32000000, 270, 25, NONE, 18, NONE, false, NULL },
	{ "pitft-2.4-v2", BUS_SPI4, 32000000, 270, 25, 23, 18, NONE, false, NULL },
	{ "pitft-2.8", BUS_SPI4, 32000000, 270, 25, NONE, 18, NONE, false, NULL },
	{ "waveshare-2.4", BUS_SPI4, 10000000, 90, 25, 27, 18, NONE, false, NULL },
	{ "waveshare-2.8a", BUS_SPI4, 16000000, 90, 22, 27, NONE, 17, false, touchscreen_32b },
	{ "waveshare-3.2b", BUS_SPI4, 16000000, 90, 22, 27, NONE, 17, false, touchscreen_32b },
	{ "waveshare-3.5a", BUS_SPI_SHIFT16, 16000000, 90, 24, 25, NONE, 17, false,
	  touchscreen_35a },
	{ "waveshare-3.5b", BUS_SPI_SHIFT16, 15000000, 90, 24, 25, NONE, 17, true,
	  touchscreen_35b },
	{ "waveshare-3.5b-v2", BUS_SPI_SHIFT16, 15000000, 90, 24, 25, NONE, 17, true,
	  touchscreen_35b },
	{ "waveshare-3.5c", BUS_SPI_SHIFT16, 115000000, 90, 24, 25, NONE, 17, false,
	  touchscreen_35a },
	{ "waveshare-4a", BUS_SPI_SHIFT16, 16000000, 90, 24, 25, NONE, 17, false, touchscreen_4a },
};

static void load_board(struct config *config, const char *name)
{
	char text[CONFIG_TEXT_SIZE];
	struct test_log log;
	struct error error;

	text_format(text, sizeof(text), "module = \"%s\";", name);
	test_log_init(&log);
	require(config_load_memory(config, text, strlen(text), "u.conf", MODULES, &log.log, &error),
		"%s", error.text);
	assert_string_equal(log.text, "");
}

static void assert_line(const struct board *board, const struct line_config *line, int offset)
{
	int actual = line->wired ? line->offset : NONE;

	require(actual == offset && !line->inverted, "%s: line %d in place of %d", board->name,
		actual, offset);
}

TEST(a_boards_name_is_a_whole_configuration)
{
	struct config config;

	for (const struct board *board = boards; board < boards + ARRAY_LENGTH(boards); board++) {
		load_board(&config, board->name);
		assert_int_equal(config.bus.type, board->bus);
		assert_int_equal(config.bus.speed_hz, board->speed_hz);
		assert_int_equal(config.rotation, board->rotation);
		assert_int_equal(config.panel.invert, board->invert);
		assert_int_equal(config.touch.enabled, board->irq != NONE);
		assert_line(board, &config.gpio.dc, board->dc);
		assert_line(board, &config.gpio.reset, board->reset);
		assert_line(board, &config.gpio.backlight, board->backlight);
		assert_line(board, &config.touch.irq, board->irq);
	}
}

TEST(a_makers_clock_leaves_the_rating_and_gives_way_to_the_users)
{
	static const struct {
		const char *text;
		int speed_hz, rated_hz;
		const char *warning;
	} cases[] = {
		{ "", 32000000, 10000000, NULL },
		{ "bus = { speed_hz = 10e6; };", 10000000, 10000000, NULL },
		{ "bus = { speed_hz = 32e6; };", 32000000, 10000000, NULL },
		{ "bus = { speed_hz = 40e6; };", 40000000, 10000000, "above the maker's 32000000" },
		{ "interfaces = { spi4 = { rated_hz = 5e6; }; };", 5000000, 5000000, NULL },
		{ "interfaces = { spi4 = { maker_hz = 0; }; };", 10000000, 10000000, NULL },
		{ "interfaces = { spi4 = { maker_hz = 20e6; rated_hz = 5e6; }; };", 20000000,
		  5000000, NULL },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		char text[CONFIG_TEXT_SIZE];
		struct config config;
		struct test_log log;
		struct error error;

		text_format(text, sizeof(text), "module = \"pitft-2.8\"; %s", cases[i].text);
		test_log_init(&log);
		assert_true(config_load_memory(&config, text, strlen(text), "u.conf", MODULES,
					       &log.log, &error));
		assert_int_equal(config.bus.speed_hz, cases[i].speed_hz);
		assert_int_equal(config.interfaces[BUS_SPI4].rated_hz, cases[i].rated_hz);
		if (cases[i].warning)
			assert_contains(log.text, cases[i].warning);
		else
			assert_string_equal(log.text, "");
	}
}

TEST(a_board_inherits_no_bus_that_it_lacks)
{
	struct config config;

	for (const struct board *board = boards; board < boards + ARRAY_LENGTH(boards); board++) {
		load_board(&config, board->name);
		for (enum bus_type type = 0; type < BUS_TYPE_COUNT; type++)
			require(config.interfaces[type].present == (type == board->bus),
				"%s has no %s; set it to false in interfaces, there or in a base",
				board->name, bus_type_name(type));
	}
}

TEST(a_boards_touch_ranges_are_its_makers_turned_back_to_rotation_0)
{
	struct config config;

	for (const struct board *board = boards; board < boards + ARRAY_LENGTH(boards); board++) {
		if (!board->calibration)
			continue;
		load_board(&config, board->name);
		/* At 90 degrees the picture's left is the panel's top, and its top the right. */
		assert_false(config.touch.swap_xy);
		assert_int_equal(config.touch.y_range[0], board->calibration[0]);
		assert_int_equal(config.touch.y_range[1], board->calibration[1]);
		assert_int_equal(config.touch.x_range[1], board->calibration[2]);
		assert_int_equal(config.touch.x_range[0], board->calibration[3]);
	}
}

TEST(a_capacitive_hat_leaves_nothing_of_its_bases_touch_to_the_users)
{
	struct config config;

	load_text(&config, "module = \"goodtft-mhs35b\";\n"
			   "touch = { type = \"evdev\"; device = \"Goodix*\"; };");
	assert_false(config.touch.irq.wired);
	assert_int_equal(config.touch.x_range[0], 0);
	assert_int_equal(config.touch.y_range[1], 4095);
}

TEST(the_cog_has_a_16_bit_bus_and_nothing_else)
{
	struct config config;

	load_text(&config,
		  COG "gpio = { dc = 16; wr = 17; reset = 18;\n"
		      "data = [ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 ]; };");
	assert_int_equal(config.bus.type, BUS_I8080);
	assert_int_equal(config.interfaces[BUS_I8080].widths, 1 << 16);
	assert_false(config.panel.invert || config.panel.normally_black);
	assert_refused(COG "bus = { type = \"spi4\"; };",
		       "u.conf:2: bus.type: module cog-t280mtqi-04p has no spi4; it has "
		       "spi-shift16, i8080");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(defaults),
		cmocka_unit_test(a_file_source_gets_its_stride),
		cmocka_unit_test(inverted_is_against_the_pins_nature),
		cmocka_unit_test(init_is_replaced_whole_and_waits_follow_their_command),
		cmocka_unit_test(a_hat_is_a_whole_configuration_and_its_clock_warns),
		cmocka_unit_test(the_user_overrides_and_takes_away),
		cmocka_unit_test(a_clash_with_the_module_blames_the_user_and_names_both),
		cmocka_unit_test(a_parallel_only_module_needs_no_bus_type),
		cmocka_unit_test(a_local_module_hides_an_installed_one_and_may_build_on_it),
		cmocka_unit_test(a_circle_of_bases),
		cmocka_unit_test(a_module_with_no_size),
		cmocka_unit_test(a_module_that_names_a_module),
		cmocka_unit_test(a_missing_module_path),
		cmocka_unit_test(an_unknown_module_lists_the_modules_in_order),
		cmocka_unit_test(every_shipped_module_loads_alone_and_names_its_sources),
		cmocka_unit_test(the_ili9488_has_18_bit_pixels_on_spi_only),
		cmocka_unit_test(a_boards_name_is_a_whole_configuration),
		cmocka_unit_test(a_makers_clock_leaves_the_rating_and_gives_way_to_the_users),
		cmocka_unit_test(a_board_inherits_no_bus_that_it_lacks),
		cmocka_unit_test(a_boards_touch_ranges_are_its_makers_turned_back_to_rotation_0),
		cmocka_unit_test(a_capacitive_hat_leaves_nothing_of_its_bases_touch_to_the_users),
		cmocka_unit_test(the_cog_has_a_16_bit_bus_and_nothing_else),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
