#include "engine/touch/touch_rule.h"

bool touch_rule_has_sent(const struct touch_rule *rule, uint64_t generation)
{
	return rule->content != OTHER_CONTENT && generation == rule->generation;
}

void touch_rule_note_source_sent(struct touch_rule *rule, uint64_t generation)
{
	if (!touch_rule_has_sent(rule, generation))
		*rule = (struct touch_rule){ SOURCE_ON_ITS_WAY, generation };
}

void touch_rule_note_other_sent(struct touch_rule *rule)
{
	rule->content = OTHER_CONTENT;
}

void touch_rule_note_arrival(struct touch_rule *rule)
{
	if (rule->content == SOURCE_ON_ITS_WAY)
		rule->content = SOURCE_HAS_ARRIVED;
}

/* Where the kernel scans out to the panel, that has the real screen, whatever is mirrored. */
bool touch_rule_source_misleads(const struct touch_facts *facts)
{
	return facts->source_state == SOURCE_MISLEADING && !facts->kernel_feeds_panel;
}

enum touch_verdict touch_rule_judge(const struct touch_rule *rule, const struct touch_facts *facts)
{
	if (!facts->panel_is_on)
		return VERDICT_PANEL_OFF;
	if (!facts->backlight_is_on)
		return VERDICT_BACKLIGHT_OFF;
	if (facts->panel_has_lost_picture)
		return VERDICT_PICTURE_LOST;
	if (facts->shows_builtin_screen)
		return VERDICT_BUILTIN_SCREEN;
	if (facts->source_is_lost)
		return VERDICT_SOURCE_LOST;
	if (facts->source_state == SOURCE_BLANKED)
		return VERDICT_SOURCE_BLANKED;
	if (touch_rule_source_misleads(facts))
		return VERDICT_SOURCE_MISLEADS;
	if (rule->content != SOURCE_HAS_ARRIVED || rule->generation != facts->source_generation)
		return VERDICT_NOT_YET_SHOWN;
	if (facts->transfers_fail || facts->last_poll_failed)
		return VERDICT_FROZEN;
	return VERDICT_SEEN;
}

enum touch_access touch_rule_access(enum touch_verdict verdict)
{
	if (verdict == VERDICT_SEEN)
		return TOUCH_PASSED;
	return verdict == VERDICT_FROZEN ? TOUCH_ONLY_HELD : TOUCH_WITHHELD;
}
