#include <stdio.h>

#include "config/keys/schema.h"
#include "tests/config/loading.h"

/* Returns the printed text, for the caller to free. */
static char *assert_round_trip(const struct config *config)
{
	struct config again;
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	require(out, "no memory stream");
	config_print(config, out);
	assert_int_equal(fclose(out), 0);
	load_text(&again, text);
	assert_same_config(&again, config);
	return text;
}

TEST(the_example_loads_back)
{
	struct config config;

	load_file(&config, "conf/paneld.conf");

	char *text = assert_round_trip(&config);

	assert_contains(text, "module = \"pv035hv-cira5007-r\";\nrotation = 90;\n");
	assert_contains(text, "\n  speed_hz = 20000000;\n");
	assert_contains(text, "\n  width_mm = 48.96;\n");
	assert_contains(text, "\ntouch = false;\n");
	free(text);
}

TEST(every_kind_of_value_loads_back)
{
	struct config config;

	load_text(&config, ILI9488
		  "rotation = 270; simulate = true; max_fps = 7; scroll = false;\n"
		  "bus = { type = \"i8080\"; message_cost_us = 0.30000000000000004; };\n"
		  "gpio = { chip = \"a\"; dc = \"PA3\"; wr = { line = 1; active_low = false; };\n"
		  "  backlight = { chip = \"b\"; line = \"BL\"; active_low = true; };\n"
		  "  data = [ 2, 3, 4, 5, 6, 7, \"D6\", { chip = \"c\"; line = 2; } ]; };\n"
		  "source = { type = \"file\"; device = \"f\"; width = 64; height = 48;\n"
		  "  format = \"bgr888\"; fit = \"none\"; margins = { top = 3; };\n"
		  "  crop = { x = 1; width = 9; height = 8; }; };\n"
		  "touch = { irq = 17; x_range = [ 4000, 100 ]; };\n"
		  "panel = { init = ( [ 0x11 ], { wait_ms = 250; }, [ 0xB0, 0 ] );\n"
		  "  refresh_hz = 41; refresh_rates = ( { hz = 40; command = [ 0xB1, 1 ]; } ); };\n"
		  "interfaces = { spi3 = false; };\n");
	free(assert_round_trip(&config));
}

TEST(awkward_strings_are_escaped)
{
	struct config config;

	load_text(&config,
		  WIRED "control_socket = \"a\\\"b\\\\c\\n\\x1b\\xe9 \xc3\xa9? /* # \";\n");
	assert_string_equal(config.control_socket, "a\"b\\c\n\x1b\xe9 \xc3\xa9? /* # ");

	char *text = assert_round_trip(&config);

	assert_contains(text, "control_socket = \"a\\\"b\\\\c\\x0a\\x1b\\xe9 \xc3\xa9? /* # \";\n");
	free(text);
}

TEST(what_was_taken_from_a_module_stays_away)
{
	struct config config;

	scratch_write_text("hat.conf", "base = \"pv02419y0140u\"; touch = { irq = 17; };\n"
				       "gpio = { dc = 22; backlight = 18; data = [ 1, 2 ]; };\n"
				       "source = { crop = { width = 5; height = 5; }; };\n");
	load_file(&config,
		  scratch_write_text("u.conf",
				     "module = \"./hat.conf\"; touch = false;\n"
				     "gpio = { backlight = false; data = false; };\n"
				     "source = { crop = false; }; panel = { init = (); };\n"));
	free(assert_round_trip(&config));
}

/* A row with the wrong type would read or write beside its member. */
TEST(each_row_matches_its_member_and_follows_its_group)
{
	static const size_t sizes[KEY_INIT + 1] = {
		[KEY_BOOL] = sizeof(bool),
		[KEY_INT] = sizeof(int),
		[KEY_FLOAT] = sizeof(double),
		[KEY_CHOICE] = sizeof(int),
		[KEY_FORMAT] = sizeof(struct pixel_format),
		[KEY_RANGE] = 2 * sizeof(int),
		[KEY_SIZE] = 2 * sizeof(int),
		[KEY_WIDTHS] = sizeof(uint32_t),
		[KEY_LINE] = sizeof(struct line_config),
		[KEY_RATES] = sizeof(struct refresh_rates),
		[KEY_INIT] = sizeof(struct init_sequence),
	};

	for (const struct key *key = config_keys; key->path; key++) {
		bool has_group = key_is_in(key, "");

		for (const struct key *group = config_keys; group < key; group++)
			has_group |= key_is_in(key, group->path);
		require(has_group && key_find(key->path) == key, "%s is misplaced", key->path);
		require(!sizes[key->type] || sizes[key->type] == key->size, "%s: wrong type",
			key->path);
		require(key->type != KEY_STRING || key->size <= CONFIG_PATH_SIZE,
			"%s is too long to print", key->path);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_example_loads_back),
		cmocka_unit_test(every_kind_of_value_loads_back),
		cmocka_unit_test(awkward_strings_are_escaped),
		cmocka_unit_test(what_was_taken_from_a_module_stays_away),
		cmocka_unit_test(each_row_matches_its_member_and_follows_its_group),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
