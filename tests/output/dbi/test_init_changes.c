#include "base/text.h"
#include "output/dbi/script.h"
#include "tests/support/machine.h"

#define INIT "init = ( [ 0xc0, 1 ], { wait_ms = 5; }, [ 0xe0, 2 ], [ 0xc0, 3 ], [ 0xb1, 0, 4 ] );"

/* Each command as its opcode, its last parameter and its wait. */
static void expect_script(const char *settings, const char *expected)
{
	struct machine *machine =
		machine_configure(ILI9341 USUAL_PINS "panel = { " INIT "%s };", settings);
	static struct script script;
	char text[256] = "";

	script.count = 0;
	script_add_init(&script, &machine->config.panel, NULL);
	for (const struct script_step *step = script.steps; step < script.steps + script.count;
	     step++)
		text_append(text, sizeof(text), "%02x:%d/%d ", step->command.opcode,
			    step->table_parameters[step->command.parameter_count - 1],
			    step->command.wait_ms);
	machine_abandon(machine);
	assert_string_equal(text, expected);
}

TEST(a_change_replaces_its_opcode_in_place_or_else_follows)
{
	expect_script("", "c0:1/5 e0:2/0 c0:3/0 b1:4/0 ");
	expect_script("init_changes = ( [ 0xe1, 8 ], [ 0xe0, 9 ] );",
		      "c0:1/5 e0:9/0 c0:3/0 b1:4/0 e1:8/0 ");
	expect_script("init_changes = ( [ 0xc0, 9 ] );", "c0:9/5 e0:2/0 c0:9/0 b1:4/0 ");
	expect_script("init_changes = ( [ 0xc0, 7 ], [ 0xc0, 8 ], { wait_ms = 9; }, [ 0xc0, 9 ] );",
		      "c0:7/5 e0:2/0 c0:8/9 b1:4/0 c0:9/0 ");
	expect_script("init_changes = ( [ 0xb1, 0, 9 ] ); refresh_hz = 70;",
		      "c0:1/5 e0:2/0 c0:3/0 b1:27/0 ");
}

TEST(a_change_is_checked_as_init_is)
{
	static const char text[] =
		ILI9341 USUAL_PINS "panel = { init_changes = (\n[ 0xd0, 1 ] ); };";
	struct config config;
	struct error error;

	assert_false(config_load_memory(&config, text, strlen(text), "u.conf", "conf/modules",
					&(struct log){ log_nothing }, &error));
	assert_contains(error.text, "u.conf:4: panel.init_changes: command 0xD0 programs");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_change_replaces_its_opcode_in_place_or_else_follows),
		cmocka_unit_test(a_change_is_checked_as_init_is),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
