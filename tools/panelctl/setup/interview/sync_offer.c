#include "tools/panelctl/setup/interview/sync_offer.h"

#include <stdio.h>

#include "config/output_traits.h"
#include "tools/panelctl/setup/interview/question.h"

#define BAR_NS (3 * NS_PER_S)

enum answer { ANSWER_YES, ANSWER_NO, ANSWER_AGAIN };

static enum sync_mode possible_mode(const struct config *config)
{
	if (output_traits(config)->is_scanned_out)
		return SYNC_OFF;
	if (config->gpio.te.wired)
		return SYNC_TE;
	return output_can_be_read(config) ? SYNC_SCANLINE : SYNC_OFF;
}

static bool show_bar(struct direct *direct, struct config *config, enum sync_mode mode,
		     struct error *error)
{
	puts(mode == SYNC_OFF ? "This is the bar without sync: its edges may break."
			      : "This is the bar with sync: its edges should stay straight.");
	fflush(stdout);
	config->sync = mode;
	return direct_show_pattern(direct, config, error) && direct_move_bar(direct, BAR_NS, error);
}

bool sync_offer(struct choices *choices, struct direct *direct, struct error *error)
{
	struct config config;

	if (!choices_check(choices, &config, error))
		return false;

	enum sync_mode mode = possible_mode(&config);

	if (config.sync != SYNC_OFF || mode == SYNC_OFF)
		return true;
	config.sync = mode;
	if (!direct_show_pattern(direct, &config, error))
		return false;

	double refresh_hz = engine_status(direct->session->engine).refresh_hz;
	int answer = ANSWER_AGAIN;

	if (refresh_hz <= 0)
		return true;
	printf("This panel refreshes at %.0f Hz, and paneld can keep step with that.\n",
	       refresh_hz);
	while (answer == ANSWER_AGAIN) {
		if (!show_bar(direct, &config, SYNC_OFF, error) ||
		    !show_bar(direct, &config, mode, error))
			return false;
		answer = CHOOSE(error, "Keep sync on? A change can then come one refresh later",
				"yes", "no", "again");
	}
	if (answer == ANSWER_YES)
		choices->chosen.sync = mode;
	/* A script that does not expect this question must still get its file. */
	return answer >= 0 || feof(stdin);
}
