/* Whether pixels arrive whole at a clock, judged by reading the frame memory back. */
#ifndef PANELD_OUTPUT_DBI_MEMORY_TEST_H
#define PANELD_OUTPUT_DBI_MEMORY_TEST_H

#include "board/pins.h"
#include "output/bus/bus.h"

/* Resets and wakes the controller, and leaves its display off. It waits for all of that. */
bool memory_test_begin(struct bus *bus, struct pins *reset, const struct config *config,
		       struct error *error);
/*
 * Fills the memory at the bus's pixel clock, and reads it at the read clock. Only for
 * output_can_be_read(). A panel that gives no pixels back is never whole. Give each run another
 * seed, so that a write that is lost altogether cannot pass on what was there.
 */
bool memory_test_run(struct bus *bus, const struct config *config, uint32_t seed, bool *is_whole,
		     struct error *error);
/* Puts the controller to sleep. */
bool memory_test_end(struct bus *bus, struct error *error);

#endif
