#include "tests/support/test.h"
#include "tools/panelctl/setup/host.h"

TEST(a_command_that_fails_is_quoted_with_what_it_said)
{
	struct host host = host_of_this_machine();
	struct error error;

	assert_true(host_run(&host, ARGUMENTS("sh", "-c", "echo fine"), &error));
	assert_false(host_run(&host, ARGUMENTS("sh", "-c", "echo a; echo b >&2; exit 3"), &error));
	assert_string_equal(error.text, "sh -c echo a; echo b >&2; exit 3 failed: a b");
	assert_false(host_run(&host, ARGUMENTS(scratch_path("absent")), &error));
	assert_contains(error.text, "absent failed");
}

TEST(a_command_cannot_take_the_answers_meant_for_setup)
{
	struct host host = host_of_this_machine();
	char output[16];

	assert_non_null(freopen(scratch_write_text("answers", "yes\n"), "r", stdin));
	assert_int_equal(host.run(&host, ARGUMENTS("cat"), output, sizeof(output)), 0);
	assert_string_equal(output, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_command_that_fails_is_quoted_with_what_it_said),
		cmocka_unit_test(a_command_cannot_take_the_answers_meant_for_setup),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
