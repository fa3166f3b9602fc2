/*
 * The rule against blind presses: a press reaches programs only while the user can see what it
 * would press. Nothing else decides that.
 *
 * What the panel has been sent is followed through three states:
 *
 *   OTHER_CONTENT --source sent--> SOURCE_ON_ITS_WAY --all arrived--> SOURCE_HAS_ARRIVED
 *         ^                               ^                                |
 *         |                               +--- a new generation is sent ---+
 *         +---------------------------------- other content is sent -------+
 *
 * A source starts a new generation whenever older pictures stop saying where things are: at a new
 * mode, at its return, and when it is blanked or unblanked.
 *
 * The cases, of which the first that applies is the verdict:
 *
 *   The panel is off, or on its way there        nothing passes, and a held touch is released
 *   Its backlight is at zero                     the same
 *   It reads back as having lost its picture     the same
 *   It shows paneld's own screen                 the same
 *   The source is lost                           the same
 *   The source is blanked                        the same
 *   The source's picture misleads                the same, unless the kernel feeds the panel
 *   The present generation has not all arrived   the same
 *   A transfer or a poll has just failed         a drag goes on, but nothing new is pressed
 */
#ifndef PANELD_ENGINE_TOUCH_TOUCH_RULE_H
#define PANELD_ENGINE_TOUCH_TOUCH_RULE_H

#include "source/source.h"

enum panel_content { OTHER_CONTENT, SOURCE_ON_ITS_WAY, SOURCE_HAS_ARRIVED };

/* It starts as all zero. */
struct touch_rule {
	enum panel_content content;
	uint64_t generation; /* of the source's picture that was last sent */
};

/* How things are at this moment. */
struct touch_facts {
	bool panel_is_on, backlight_is_on, panel_has_lost_picture, transfers_fail;
	bool shows_builtin_screen, kernel_feeds_panel;
	bool source_is_lost, last_poll_failed;
	enum source_state source_state;
	uint64_t source_generation;
};

enum touch_verdict {
	VERDICT_SEEN,
	VERDICT_PANEL_OFF,
	VERDICT_BACKLIGHT_OFF,
	VERDICT_PICTURE_LOST,
	VERDICT_BUILTIN_SCREEN,
	VERDICT_SOURCE_LOST,
	VERDICT_SOURCE_BLANKED,
	VERDICT_SOURCE_MISLEADS,
	VERDICT_NOT_YET_SHOWN,
	VERDICT_FROZEN,
};

enum touch_access {
	TOUCH_WITHHELD,	 /* a held touch is released, and the rest of that contact goes nowhere */
	TOUCH_ONLY_HELD, /* a drag goes on, but nothing new is pressed */
	TOUCH_PASSED,
};

/* Until it has, a frame must hold every pixel that differs. */
bool touch_rule_has_sent(const struct touch_rule *rule, uint64_t generation);
/* Also for a picture that needs no sending, since it equals the last. */
void touch_rule_note_source_sent(struct touch_rule *rule, uint64_t generation);
void touch_rule_note_other_sent(struct touch_rule *rule);
/* Every pixel that was sent is on the panel. */
void touch_rule_note_arrival(struct touch_rule *rule);

/* Apart from the verdict, since the user is told of this while the panel is dark too. */
bool touch_rule_source_misleads(const struct touch_facts *facts);
enum touch_verdict touch_rule_judge(const struct touch_rule *rule, const struct touch_facts *facts);
enum touch_access touch_rule_access(enum touch_verdict verdict);

#endif
