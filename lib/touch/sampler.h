/*
 * Decides when to read the chip, and keeps its devices open.
 *
 *   PENIRQ high, no contact    nothing until an edge; with no interrupt, the line is polled
 *   PENIRQ low, or unwired     the pressure alone, at the polling rate
 *   contact, or being watched  everything, at the full rate
 *   a kernel's touchscreen     each report, as it comes
 */
#ifndef PANELD_TOUCH_SAMPLER_H
#define PANELD_TOUCH_SAMPLER_H

#include "board/pins.h"
#include "touch/chip.h"

struct sampler {
	const struct config *config;
	struct os *os;
	struct log *log;
	struct wiring wiring;
	struct touch_chip *chip; /* NULL while closed */
	struct pins irq;

	uint64_t next_ns;
	uint64_t shunned_until_ns; /* after a failure that held everything up */
	uint64_t reread_ns;	   /* when the chip is read although PENIRQ has stayed high */
	bool awaiting_edge;
	bool line_is_settling; /* awaiting an edge, but the line was still low after a burst */
	int failures_in_a_row;
	bool is_pending, silent, hinted, was_open;
	struct error_log error_log;
	uint64_t errors;
};

void sampler_init(struct sampler *sampler, const struct config *config, struct os *os,
		  struct log *log);
void sampler_finish(struct sampler *sampler);

/* Returns whether it has filled a sample, which it does on failure too. Sets next_ns. */
bool sampler_step(struct sampler *sampler, bool woken, bool full_rate, struct sample *sample);

#endif
