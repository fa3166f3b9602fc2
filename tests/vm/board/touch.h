/* The board's touchscreen and PENIRQ, for a touch chip in another module. */
#ifndef PANELD_TESTS_VM_BOARD_TOUCH_H
#define PANELD_TESTS_VM_BOARD_TOUCH_H

#include <linux/types.h>

#include "sim/touch/tsc2007.h"

struct sim_tsc2007_levels board_read_levels(bool arms_penirq);

#endif
