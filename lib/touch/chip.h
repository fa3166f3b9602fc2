/* A touch controller. It gives positions in its own units, and knows nothing of the picture. */
#ifndef PANELD_TOUCH_CHIP_H
#define PANELD_TOUCH_CHIP_H

#include "board/wiring.h"
#include "config/touch_traits.h"
#include "touch/sample.h"

enum touch_reading {
	TOUCH_READ_PRESSURE, /* z1 and z2 alone, where that is cheaper */
	TOUCH_READ_ALL,
};

enum touch_result {
	TOUCH_CHIP_ANSWERED,
	TOUCH_CHIP_PENDING, /* it converts by itself, and has nothing new */
	TOUCH_CHIP_SILENT,  /* the bus works, but no working chip gives what came back */
	TOUCH_CHIP_FAILED,
};

#define TOUCH_USUAL_POLL_NS (8 * NS_PER_MS)

struct touch_chip;

struct touch_chip_ops {
	/*
	 * Leaves the chip's interrupt armed. The sample's counts are set only when it has answered,
	 * and the error only when it is silent or has failed.
	 */
	enum touch_result (*read)(struct touch_chip *chip, enum touch_reading reading,
				  struct sample *sample, struct error *error);
	void (*close)(struct touch_chip *chip);
};

struct touch_chip {
	const struct touch_chip_ops *ops;
	uint64_t read_ns; /* how long TOUCH_READ_ALL holds up the picture */
	uint64_t poll_ns; /* between two TOUCH_READ_PRESSURE, where there is no interrupt */
};

/* Opens the kind that is configured, and sends it nothing. The arguments must outlive the chip. */
struct touch_chip *touch_chip_open(const struct config *config, const struct wiring *wiring,
				   struct os *os, struct error *error);

#endif
