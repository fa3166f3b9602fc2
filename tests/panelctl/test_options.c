#include "base/text.h"
#include "tests/support/test.h"
#include "tools/panelctl/commands.h"

/* The outcome is "FLAG TEXT NUMBER:", and then the words that were left. */
static void expect_taken(const char *line, const char *outcome)
{
	char words[128], got[128], name[] = "command", *argv[16] = { name };
	struct invocation invocation = { .arguments = argv + 1 };
	const char *text = "-";
	bool flag = false;
	int number = 0;

	text_copy(words, sizeof(words), line);
	for (char *word = strtok(words, " "); word; word = strtok(NULL, " "))
		invocation.arguments[invocation.count++] = word;
	TAKE_OPTIONS(&invocation, { "flag", 'f', .flag = &flag }, { "text", .text = &text },
		     { "number", .number = &number, 1, 9 });
	text_format(got, sizeof(got), "%d %s %d:", flag, text, number);
	for (int i = 0; i < invocation.count; i++)
		text_append(got, sizeof(got), " %s", invocation.arguments[i]);
	assert_string_equal(got, outcome);
	assert_null(invocation.arguments[invocation.count]);
}

TEST(options_are_taken_from_anywhere_and_the_rest_keeps_its_order)
{
	expect_taken("", "0 - 0:");
	expect_taken("a --text b --other c --number=9 -f d", "1 b 9: a --other c d");
	expect_taken("--flag --text=--b", "1 --b 0:");
	expect_taken("--text -1", "0 -1 0:");
}

TEST(what_is_wrong_is_left_for_the_usage_message)
{
	expect_taken("--text", "0 - 0: --text");
	expect_taken("--text --flag", "1 - 0: --text");
	expect_taken("--text a --text b", "0 a 0: --text b");
	expect_taken("--number x", "0 - 0: --number x");
	expect_taken("--flag=yes", "0 - 0: --flag=yes");
	expect_taken("--fl --te a", "0 - 0: --fl --te a");
	expect_taken("-xf -fx -50 --text a", "0 a 0: -xf -fx -50");
	expect_taken("a -- --flag", "0 - 0: a -- --flag");
}

TEST(a_last_option_takes_no_value_from_the_words_that_were_taken_before)
{
	char name[] = "command", first[] = "--first", value[] = "90", last[] = "--last";
	char *argv[] = { name, first, value, last, NULL };
	struct invocation invocation = { .arguments = argv + 1, .count = 3 };
	const char *text = NULL;

	TAKE_OPTIONS(&invocation, { "first", .text = &text });
	text = NULL;
	TAKE_OPTIONS(&invocation, { "last", .text = &text });
	assert_null(text);
	assert_int_equal(invocation.count, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(options_are_taken_from_anywhere_and_the_rest_keeps_its_order),
		cmocka_unit_test(what_is_wrong_is_left_for_the_usage_message),
		cmocka_unit_test(
			a_last_option_takes_no_value_from_the_words_that_were_taken_before),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
