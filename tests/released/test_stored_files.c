/* What users stored with a release means the same now. daemon/test_released runs the programs. */
#include <glob.h>
#include <libconfig.h>
#include <unistd.h>

#include "base/text.h"
#include "base/words.h"
#include "tests/support/finger.h"
#include "tests/support/released.h"
#include "tests/support/running.h"
#include "tools/common/scene_file.h"

#define SHIPPED_MODULES "conf/modules"

/* Calls the check with the name, less its folder, of each file that matches. */
static void for_each_file(const char *pattern, void (*check)(const char *name))
{
	glob_t files;

	require(glob(released_path("%s", pattern).text, 0, NULL, &files) == 0, "no %s", pattern);
	for (size_t i = 0; i < files.gl_pathc; i++)
		check(basename(files.gl_pathv[i]));
	globfree(&files);
}

static size_t read_released(const char *name, void *bytes, size_t size)
{
	FILE *file = fopen(released_path("%s", name).text, "rbe");

	require(file, "cannot read %s", name);

	size_t length = fread(bytes, 1, size, file);

	fclose(file);
	return length;
}

/* What --check prints. Valid until the next call. */
static const char *load_and_print(const char *path, const char *modules_folder)
{
	static char printed[65536];
	struct test_log log;
	struct config config;
	struct error error;

	test_log_init(&log);
	require(config_load(&config, path, modules_folder, &log.log, &error), "%s", error.text);

	FILE *out = fmemopen(printed, sizeof(printed), "w");

	require(out, "out of memory");
	config_print(&config, out);
	fclose(out);
	return printed;
}

static void expect_loaded(const char *name, const char *path, const char *modules_folder,
			  enum leeway leeway)
{
	expect_released_settings(name, load_and_print(path, modules_folder), leeway);
}

static void check_with_released_modules(const char *name)
{
	expect_loaded(name, released_path("etc/%s", name).text,
		      released_path("shipped-modules").text, EXACT_VALUES);
}

TEST(configurations_on_the_releases_modules_give_exactly_the_same_values)
{
	for_each_file("etc/*.conf", check_with_released_modules);
}

static void check_with_present_modules(const char *name)
{
	expect_loaded(name, released_path("etc/%s", name).text, SHIPPED_MODULES,
		      MODULE_CORRECTIONS);
}

TEST(configurations_on_the_present_modules_differ_only_by_corrections)
{
	for_each_file("etc/*.conf", check_with_present_modules);
}

static void check_saved_output(const char *name)
{
	char *text = released_settings(name);
	const char *path = scratch_write_text(name, text);

	free(text);
	expect_loaded(name, path, SHIPPED_MODULES, EXACT_VALUES);
}

TEST(saved_check_output_loads_to_exactly_its_values)
{
	for_each_file("checked/*.conf", check_saved_output);
}

static void append_value(char *text, size_t size, const config_setting_t *setting)
{
	if (!setting)
		text_append(text, size, "missing");
	else if (config_setting_type(setting) == CONFIG_TYPE_STRING)
		text_append(text, size, "%s", config_setting_get_string(setting));
	else if (config_setting_type(setting) == CONFIG_TYPE_BOOL)
		text_append(text, size, "%s", config_setting_get_bool(setting) ? "true" : "false");
	else
		text_append(text, size,
			    config_setting_get_format(setting) == CONFIG_FORMAT_HEX ? "0x%02X"
										    : "%d",
			    config_setting_get_int(setting));
}

static void check_module(const char *keys, const char *released, const char *configuration)
{
	const char *path = scratch_write_text("module.conf", configuration);
	char names[512], values[512] = "";
	config_t now;

	config_init(&now);
	assert_true(config_read_string(&now, load_and_print(path, SHIPPED_MODULES)));
	text_copy(names, sizeof(names), keys);
	for (char *rest = names; rest;) {
		append_value(values, sizeof(values), config_lookup(&now, strsep(&rest, " ")));
		text_append(values, sizeof(values), "%s", rest ? " " : "");
	}
	config_destroy(&now);
	require(strcmp(values, released) == 0, "%s\nkeys: %s\nwere: %s\nare:  %s", configuration,
		keys, released, values);
}

/* No correction covers these: it would turn or corrupt the picture on a panel that works. */
TEST(each_module_name_keeps_its_orientation_and_default_clock)
{
	FILE *table = fopen(released_path("modules.txt").text, "re");
	char keys[512], row[512];

	require(table && released_next_row(table, keys, sizeof(keys)), "cannot read modules.txt");
	while (released_next_row(table, row, sizeof(row))) {
		char *configuration = row;
		const char *values = strsep(&configuration, "|");

		require(configuration, "modules.txt has a short row");
		check_module(keys, values, configuration);
	}
	fclose(table);
}

static struct machine *configure(const char *name)
{
	unlink(scratch_path("calibration"));
	unlink(scratch_path("modules"));
	assert_int_equal(symlink(released_path("etc/modules").text, scratch_path("modules")), 0);

	struct machine *machine =
		machine_configure("@include \"%s\"\n", released_path("etc/%s", name).text);

	/* These would reach the host's own devices. */
	machine->config.backlight.pwm[0] = machine->config.backlight.device[0] = '\0';
	machine->config.power.wake_on_keys = false;
	return machine;
}

static void check_picture(const char *name)
{
	struct machine *machine = configure(name);
	const struct canvas *canvas = &machine->screen.canvas;
	uint64_t seed = 1;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &seed);
	screen_flush(&machine->screen);
	machine_start(machine);
	require(machine_wrong_pixels(machine) == 0, "%s gives a wrong picture", name);
	require(machine_report(machine).backlight_on, "%s leaves the panel dark", name);
	machine_finish(machine);
}

TEST(each_bus_and_own_module_shows_an_exact_picture)
{
	static const char *const names[] = {
		"spi4-fbdev.conf", "spi3-drm.conf",   "shift16-wayland.conf", "i8080-auto.conf",
		"dpi-plain.conf",  "dpi-spidev.conf", "dpi-bitbang.conf",     "own-hat.conf",
		"own-whole.conf",  "setup.conf",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
		check_picture(names[i]);
}

TEST(imported_modules_and_own_commands_show_an_exact_picture)
{
	for_each_file("etc/imported-*.conf", check_picture);
	check_picture("own-commands.conf");
}

static void check_panel(const char *name)
{
	enum { PIXELS = 32 * 24 };
	char file[CONFIG_TEXT_SIZE];
	uint8_t ppm[64 + 3 * PIXELS];
	uint32_t pixels[PIXELS];
	struct machine *machine = configure(name);

	read_released("noise.raw", machine->screen.mapped, machine->screen.size);
	machine_start(machine);
	text_format(file, sizeof(file), "glass/%.*s.ppm", (int)strcspn(name, "."), name);

	const uint8_t *rgb = ppm + read_released(file, ppm, sizeof(ppm)) - 3 * PIXELS;

	for (int i = 0; i < PIXELS; i++, rgb += 3)
		pixels[i] = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);

	/* The stored picture is the whole turned view, with its crop and margins applied. */
	struct config whole = machine->config;
	int width = whole.rotation % 180 ? whole.panel.height : whole.panel.width;
	struct canvas view = { pixels, width, PIXELS / width };

	whole.source = (struct source_config){ .fit = FIT_NONE };
	require(count_wrong_pixels(&whole, &view, machine_panel_pixels(machine), 16) == 0,
		"the panel is not as in %s", file);
	machine_finish(machine);
}

TEST(the_same_bytes_give_the_same_pixels_in_each_format)
{
	for_each_file("etc/file-*.conf", check_panel);
}

static struct machine *start_with_calibration(const char *configuration, const char *calibration)
{
	char name[CONFIG_TEXT_SIZE];

	text_format(name, sizeof(name), "%s.conf", configuration);

	struct machine *machine = configure(name);

	if (strcmp(calibration, "-") != 0)
		scratch_write_text("calibration",
				   read_text_file(released_path("%s", calibration).text));
	machine_start(machine);
	machine_run_ms(machine, 50);
	return machine;
}

TEST(calibrations_and_ranges_map_to_the_same_positions)
{
	FILE *table = fopen(released_path("touches.txt").text, "re");
	struct machine *machine = NULL;
	char row[256], started[256] = "";

	require(table, "cannot read touches.txt");
	while (released_next_row(table, row, sizeof(row))) {
		char *rest = row, wanted[sizeof(started)];
		const char *configuration = strsep(&rest, " "), *calibration = strsep(&rest, " ");
		struct words words = words_of(rest);
		int numbers[4];

		for (size_t i = 0; i < ARRAY_LENGTH(numbers); i++)
			require(words_take_int(&words, 0, 4095, &numbers[i]), "bad row: %s", rest);
		text_format(wanted, sizeof(wanted), "%s %s", configuration, calibration);
		if (strcmp(wanted, started) != 0) {
			if (machine)
				machine_finish(machine);
			machine = start_with_calibration(configuration, calibration);
			text_copy(started, sizeof(started), wanted);
		}
		finger_press(machine, numbers[0], numbers[1], 0);
		finger_lift_after_ms(machine, 90);
		finger_expect_tap(machine, numbers[2], numbers[3], 0);
	}
	fclose(table);
	require(machine, "touches.txt is empty");
	machine_finish(machine);
}

TEST(a_scene_holds_the_frames_that_it_was_recorded_from)
{
	uint8_t frames[3 * 32 * 24 * 4];
	struct scene scene;
	struct error error;

	assert_int_equal(read_released("chequers.raw", frames, sizeof(frames)), sizeof(frames));
	require(scene_read(&scene, released_path("chequers.32x24.xrgb.xz").text, &error), "%s",
		error.text);
	assert_string_equal(scene.name, "chequers");
	assert_int_equal(scene.width, 32);
	assert_int_equal(scene.height, 24);
	assert_int_equal(scene.frames, 3);
	assert_memory_equal(scene.pixels, frames, sizeof(frames));
	free(scene.pixels);
}

int main(void)
{
	const struct CMUnitTest of_each[] = {
		cmocka_unit_test(
			configurations_on_the_releases_modules_give_exactly_the_same_values),
		cmocka_unit_test(configurations_on_the_present_modules_differ_only_by_corrections),
		cmocka_unit_test(saved_check_output_loads_to_exactly_its_values),
	};
	const struct CMUnitTest of_f799452[] = {
		cmocka_unit_test(each_bus_and_own_module_shows_an_exact_picture),
		cmocka_unit_test(the_same_bytes_give_the_same_pixels_in_each_format),
		cmocka_unit_test(calibrations_and_ranges_map_to_the_same_positions),
		cmocka_unit_test(a_scene_holds_the_frames_that_it_was_recorded_from),
	};
	const struct CMUnitTest of_7c1172b[] = {
		cmocka_unit_test(each_module_name_keeps_its_orientation_and_default_clock),
		cmocka_unit_test(imported_modules_and_own_commands_show_an_exact_picture),
	};
	int failures = RUN_ON_RELEASE(RELEASED_F799452, of_each);

	failures += RUN_ON_RELEASE(RELEASED_F799452, of_f799452);
	failures += RUN_ON_RELEASE(RELEASED_7C1172B, of_each);
	return failures + RUN_ON_RELEASE(RELEASED_7C1172B, of_7c1172b);
}
