/* The questions about the panel. `board` is NULL for this machine's. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_INTERVIEW_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_INTERVIEW_H

#include "os/os.h"
#include "tools/panelctl/setup/interview/choices.h"

/*
 * Asks for the pins if *is_thorough, which it sets unless the module is a hat that fits the board.
 * It drives nothing.
 */
bool interview_wiring(struct choices *choices, struct os *board, bool *is_thorough,
		      struct error *error);

/* Shows the pattern, and sets the picture, the clock and sync by the answers. */
bool interview_picture(struct choices *choices, struct os *board, bool is_thorough,
		       struct error *error);

#endif
