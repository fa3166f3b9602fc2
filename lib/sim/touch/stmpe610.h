/* An STMPE610 on SPI: its registers, its queue of samples from the ADC's touchscreen, and its pins.
 */
#ifndef PANELD_SIM_TOUCH_STMPE610_H
#define PANELD_SIM_TOUCH_STMPE610_H

#include "sim/touch/adc.h"

enum { SIM_STMPE_QUEUE_SAMPLES = 128 };

struct sim_stmpe {
	struct sim_adc *levels;
	int mode; /* the one that it is strapped for */
	bool flag_is_stuck;
	uint8_t registers[128], pin_levels;
	uint32_t queue[SIM_STMPE_QUEUE_SAMPLES];
	int count, bytes_taken;
	uint64_t next_sample_ns, detects_from_ns;
};

/* As after power-up. The touchscreen and the mode stay. */
void sim_stmpe_reset(struct sim_stmpe *stmpe);
/* To be called before the touchscreen changes, or the chip is looked at. */
void sim_stmpe_advance(struct sim_stmpe *stmpe, uint64_t now_ns);
void sim_stmpe_note_landing_or_lift(struct sim_stmpe *stmpe, uint64_t now_ns);
/* A transfer is one access, from the chip select's fall to its rise. */
void sim_stmpe_transfer(struct sim_stmpe *stmpe, const struct sim_transfer *transfer, int mode);
bool sim_stmpe_interrupt_level(const struct sim_stmpe *stmpe);
/* False while the pin floats. */
bool sim_stmpe_drives_pin(const struct sim_stmpe *stmpe, int pin, bool *high);

#endif
