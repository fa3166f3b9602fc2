/* Each condition of the rule against blind presses, alone. */
#include "engine/touch/touch_rule.h"
#include "tests/support/test.h"

enum { GENERATION = 7 };

static const struct touch_facts all_well = { .panel_is_on = true,
					     .backlight_is_on = true,
					     .source_state = SOURCE_SHOWN,
					     .source_generation = GENERATION };
static const struct touch_rule arrived = { SOURCE_HAS_ARRIVED, GENERATION };

#define EXPECT_WITH(change, verdict, access)                                                       \
	do {                                                                                       \
		struct touch_facts facts = all_well;                                               \
		change;                                                                            \
		assert_int_equal(touch_rule_judge(&arrived, &facts), verdict);                     \
		assert_int_equal(touch_rule_access(verdict), access);                              \
	} while (0)

TEST(each_fact_alone_holds_a_press_back)
{
	EXPECT_WITH((void)0, VERDICT_SEEN, TOUCH_PASSED);
	EXPECT_WITH(facts.panel_is_on = false, VERDICT_PANEL_OFF, TOUCH_WITHHELD);
	EXPECT_WITH(facts.backlight_is_on = false, VERDICT_BACKLIGHT_OFF, TOUCH_WITHHELD);
	EXPECT_WITH(facts.panel_has_lost_picture = true, VERDICT_PICTURE_LOST, TOUCH_WITHHELD);
	EXPECT_WITH(facts.shows_builtin_screen = true, VERDICT_BUILTIN_SCREEN, TOUCH_WITHHELD);
	EXPECT_WITH(facts.source_is_lost = true, VERDICT_SOURCE_LOST, TOUCH_WITHHELD);
	EXPECT_WITH(facts.source_state = SOURCE_BLANKED, VERDICT_SOURCE_BLANKED, TOUCH_WITHHELD);
	EXPECT_WITH(facts.source_state = SOURCE_MISLEADING, VERDICT_SOURCE_MISLEADS,
		    TOUCH_WITHHELD);
	EXPECT_WITH(facts.source_generation++, VERDICT_NOT_YET_SHOWN, TOUCH_WITHHELD);
	EXPECT_WITH(facts.transfers_fail = true, VERDICT_FROZEN, TOUCH_ONLY_HELD);
	EXPECT_WITH(facts.last_poll_failed = true, VERDICT_FROZEN, TOUCH_ONLY_HELD);
}

TEST(a_misleading_source_is_no_matter_where_the_kernel_feeds_the_panel)
{
	EXPECT_WITH((facts.source_state = SOURCE_MISLEADING, facts.kernel_feeds_panel = true),
		    VERDICT_SEEN, TOUCH_PASSED);
}

static bool passes(const struct touch_rule *rule)
{
	return touch_rule_judge(rule, &all_well) == VERDICT_SEEN;
}

TEST(only_the_arrival_of_the_present_generation_lets_a_press_pass)
{
	struct touch_rule rule = { 0 };

	touch_rule_note_source_sent(&rule, GENERATION - 1);
	touch_rule_note_arrival(&rule);
	assert_false(passes(&rule));
	touch_rule_note_source_sent(&rule, GENERATION);
	assert_false(passes(&rule));
	touch_rule_note_arrival(&rule);
	assert_true(passes(&rule));
	touch_rule_note_source_sent(&rule, GENERATION);
	assert_true(passes(&rule));

	touch_rule_note_other_sent(&rule);
	assert_false(passes(&rule));
	touch_rule_note_arrival(&rule);
	assert_false(passes(&rule));
	touch_rule_note_source_sent(&rule, GENERATION);
	assert_false(passes(&rule));
	touch_rule_note_arrival(&rule);
	assert_true(passes(&rule));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_fact_alone_holds_a_press_back),
		cmocka_unit_test(a_misleading_source_is_no_matter_where_the_kernel_feeds_the_panel),
		cmocka_unit_test(only_the_arrival_of_the_present_generation_lets_a_press_pass),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
