#include "base/text.h"
#include "tests/support/test.h"

TEST(a_cut_is_reported)
{
	char text[6];

	assert_true(text_copy(text, sizeof(text), "abc"));
	assert_true(text_append(text, sizeof(text), "%d", 12));
	assert_false(text_append(text, sizeof(text), "x"));
	assert_string_equal(text, "abc12");
}

TEST(only_printable_utf8_survives)
{
	char text[] = "a\nb\033[2J \xc3\xa9 \xe9 \xc2\x9b \xed\xa0\x80 \xf0\x9f\x99\x82";

	text_make_printable(text);
	assert_string_equal(text, "a?b?[2J \xc3\xa9 ? ?? ??? \xf0\x9f\x99\x82");
}

TEST(a_lasting_fault_is_logged_once)
{
	struct test_log log;
	struct error_log error_log = { 0 };
	struct error error;

	test_log_init(&log);
	error_format(&error, 0, "gone");
	error_log_report(&error_log, &log.log, &error);
	error_log_report(&error_log, &log.log, &error);
	assert_string_equal(log.text, "gone\n");
	assert_true(error_log_clear(&error_log));
	error_log_report(&error_log, &log.log, &error);
	assert_string_equal(log.text, "gone\ngone\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_is_reported),
		cmocka_unit_test(only_printable_utf8_survives),
		cmocka_unit_test(a_lasting_fault_is_logged_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
