/* An XPT2046 and its resistive touchscreen, modelled clock by clock. */
#ifndef PANELD_SIM_TOUCH_ADC_H
#define PANELD_SIM_TOUCH_ADC_H

#include "sim/panel/module.h"

struct sim_adc {
	struct sim_faults *faults;
	enum sim_adc_state state;
	struct sim_contact contact;
	bool pressed;
	uint32_t noise;

	uint8_t control;
	int control_bits; /* received so far; 0 while waiting for a start bit */
	uint16_t output;  /* the next bit is the highest */
	int clocks_left;  /* of the conversion */
	bool power_down;  /* when it ends: PD0 was clear */
	int channel;	  /* of the last conversion; -1 before the first */

	bool penirq_enabled;
	bool edge; /* PENIRQ has moved; the board clears this */
	uint64_t messages;
};

void sim_adc_init(struct sim_adc *adc, struct sim_faults *faults);
void sim_adc_transfer(struct sim_adc *adc, const struct sim_transfer *transfer);
void sim_adc_deselect(struct sim_adc *adc);
/* NULL lifts the pen. */
void sim_adc_set_contact(struct sim_adc *adc, const struct sim_contact *contact);
/* What the touchscreen gives any chip just now, noise included. */
struct sim_contact sim_adc_read_levels(struct sim_adc *adc);
bool sim_adc_penirq_level(const struct sim_adc *adc);

#endif
