/* Has a machine's refreshes judged against the frames that the test draws. */
#ifndef PANELD_TESTS_SUPPORT_TEARING_H
#define PANELD_TESTS_SUPPORT_TEARING_H

#include "sim/panel/tear_judge.h"
#include "tests/support/machine.h"

/* For a settled machine whose source is the size of its view. What it shows is a whole frame. */
struct sim_judge *tearing_start(struct machine *machine);
/* Flushes the screen, and names what is on it as a whole frame. It does not run the machine. */
void tearing_show(struct sim_judge *judge, struct machine *machine);
/* Settles, lets the last frame be scanned, requires the right picture, and frees the judge. */
struct sim_verdict tearing_finish(struct sim_judge *judge, struct machine *machine);

#endif
