/* An i2c-dev node with a TSC2007, which reads the ADC's touchscreen and drives its PENIRQ. */
#include <errno.h>
#include <string.h>

#include "config/touch_traits.h"
#include "sim/board/board.h"
#include "sim/touch/tsc2007.h"

/* Two addresses, a command and two bytes, with their acknowledgements, at 100 kHz. */
#define EXCHANGE_NS (47 * 10 * NS_PER_US)

/* A handle is the address that it was opened for. */
int sim_i2c_open(struct os *os, const char *path, int address)
{
	struct sim *sim = sim_from_os(os);
	const struct config *wiring = &sim->setup.wiring;
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (sim->unplugged || !touch_is_by(wiring, TOUCH_BY_I2C) ||
	    strcmp(path, wiring->touch.device) != 0)
		return -ENOENT;
	if (sim->rivals[SIM_NODE_ADC][0])
		return -EBUSY;
	sim->open_handles++;
	return address;
}

void sim_i2c_close(struct os *os, int handle)
{
	(void)handle;
	sim_from_os(os)->open_handles--;
}

int sim_i2c_ask(struct os *os, int handle, uint8_t command)
{
	struct sim *sim = sim_from_os(os);
	struct sim_adc *adc = &sim->adc;
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	sim_busy_until(sim, sim_now_ns(sim) + EXCHANGE_NS);
	if (sim->unplugged || handle != sim->setup.wiring.touch.address ||
	    adc->state != SIM_ADC_WORKING)
		return -ENXIO;

	struct sim_contact levels = sim_adc_read_levels(adc);

	adc->messages++;
	adc->penirq_enabled = sim_tsc2007_arms_penirq(command);
	adc->edge = true; /* switching the plates disturbs the line */
	sim_gpio_forward_edge(sim);
	return sim_tsc2007_reply(
		command, &(struct sim_tsc2007_levels){ levels.x, levels.y, levels.z1, levels.z2 });
}
