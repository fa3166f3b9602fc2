/* One reading of the touchscreen, in the ADC's 12-bit counts. */
#ifndef PANELD_TOUCH_SAMPLE_H
#define PANELD_TOUCH_SAMPLE_H

#include "os/os.h"

enum { ADC_FULL_SCALE = 4095, PRESSURE_MAX = 255 };

enum penirq {
	PENIRQ_UNWIRED,
	PENIRQ_LOW,
	PENIRQ_HIGH,
	PENIRQ_KERNELS, /* a kernel's driver has judged the contact, and z1 is its pressure */
};

/* A reading that could not be taken is all zeros but for its time, and counts as no contact. */
struct sample {
	uint64_t at_ns;
	enum penirq penirq; /* just before the conversions */
	int x, y, z1, z2;
	int spread;		/* how far the conversions of one axis disagreed */
	struct fingers fingers; /* with PENIRQ_KERNELS; x, y and z1 are those of the newest */
};

static inline bool finger_has_landed(struct finger before, struct finger now)
{
	return now.pressure && (!before.pressure || before.id != now.id);
}

struct raw_point {
	int x, y;
};

#endif
