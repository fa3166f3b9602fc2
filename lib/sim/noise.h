/* Repeatable noise: Marsaglia's xorshift. The state must not be 0. */
#ifndef PANELD_SIM_NOISE_H
#define PANELD_SIM_NOISE_H

#include <stdint.h>

#define SIM_NOISE_SEED UINT32_C(2463534242)

static inline uint32_t sim_noise(uint32_t *state)
{
	uint32_t value = *state;

	value ^= value << 13;
	value ^= value >> 17;
	value ^= value << 5;
	*state = value;
	return value;
}

#endif
