/*
 * A TSC2007's commands. It needs no library, so that the VM's board builds it into a kernel too,
 * where Linux's own driver reads it.
 */
#ifndef PANELD_SIM_TOUCH_TSC2007_H
#define PANELD_SIM_TOUCH_TSC2007_H

enum { SIM_TSC2007_ADDRESS = 0x48 };

/* What the plates give just now. */
struct sim_tsc2007_levels {
	int x, y, z1, z2;
};

/* Whether PENIRQ works after this command: bit 2 keeps the converter on in its place. */
static inline int sim_tsc2007_arms_penirq(int command)
{
	return !(command & 0x04);
}

/* The two bytes that a read gives after this command, the first highest. */
static inline int sim_tsc2007_reply(int command, const struct sim_tsc2007_levels *levels)
{
	enum { MEASURE_X = 0xc, EIGHT_BITS = 0x02 };
	const int channels[] = { levels->x, levels->y, levels->z1, levels->z2 };
	int counts = command >> 4 >= MEASURE_X ? channels[(command >> 4) - MEASURE_X] : 0;

	return counts << 4 & (command & EIGHT_BITS ? 0xff00 : 0xfff0);
}

#endif
