/* Listing, searching and importing modules, by the real panelctl. */
#include "tests/support/running.h"

TEST(the_list_is_grouped_and_each_line_that_is_not_indented_is_a_module)
{
	expect_outcome(run_shell("panelctl modules | grep -A1 '== Pimoroni =='"), 0,
		       "pimoroni-display-hat-mini");
	expect_outcome(run_shell("test $(panelctl modules | grep -c '^[^ ]') = $(ls conf/modules | "
				 "wc -l) && echo same"),
		       0, "same");
}

TEST(words_search_names_aliases_chips_and_sizes)
{
	expect_outcome(run_shell("panelctl modules hx8357 | grep -o '^[^ ]*' | xargs"), 0,
		       "pitft-3.5-resistive generic-hx8357d\n");
	expect_outcome(run_shell("panelctl modules MPI3501 | grep -o '^[^ ]*' | xargs"), 0,
		       "goodtft-mpi3501\n");
	expect_outcome(run_shell("panelctl modules MHS3528 | grep -o '^[^ ]*' | xargs"), 0,
		       "goodtft-mhs35 waveshare-3.5c\n");
	expect_outcome(run_shell("panelctl modules 240x135 adafruit | grep -o '^[^ ]*' | xargs"), 0,
		       "mini-pitft-1.14\n");
	expect_outcome(run_shell("panelctl modules GC9A01A | grep -o '^[^ ]*' | xargs"), 0,
		       "generic-gc9a01\n");
	expect_outcome(
		run_shell(
			"panelctl modules pitft 3.5\\\" inch 3.5-inch | grep -o '^[^ ]*' | xargs"),
		0, "pitft-3.5-resistive\n");
	expect_outcome(run_shell("panelctl modules kiwi 2>&1"), 1, "no module matches \"kiwi\"");
	expect_outcome(run_shell("panelctl modules --all 2>&1"), 64, "usage");
}

TEST(an_import_is_a_module_and_a_refusal_prints_none)
{
	expect_outcome(run_shell("panelctl import tests/fuzz/seeds/import/firmware.txt --width 240 "
				 "--height=320 --speed-hz 40e6 >%s",
				 scratch_path("made.conf")),
		       0, "");
	expect_outcome(
		run_shell("paneld --check --config %s",
			  scratch_write_text("user.conf",
					     "module = \"./made.conf\"; gpio = { dc = 1; };")),
		0, "speed_hz = 40000000;");
	expect_outcome(run_shell("panelctl import tests/fuzz/seeds/import/firmware.bin 2>&1"), 64,
		       "give --width and --height");
	expect_outcome(run_shell("panelctl import --width 240 x 2>&1"), 64, "usage");
	expect_outcome(run_shell("panelctl import /dev/zero 2>&1"), 1, "/dev/zero");
	assert_string_equal(run_shell("panelctl import README.md 2>/dev/null")->output, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_list_is_grouped_and_each_line_that_is_not_indented_is_a_module),
		cmocka_unit_test(words_search_names_aliases_chips_and_sizes),
		cmocka_unit_test(an_import_is_a_module_and_a_refusal_prints_none),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
