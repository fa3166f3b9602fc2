/* How a board makes its SPI clock, and what to do when the wire is slower than was asked. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_BOARD_CLOCK_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_BOARD_CLOCK_H

#include "base/log.h"

#define BOARD_COMPATIBLE_PATH "/sys/firmware/devicetree/base/compatible"

struct board_clock {
	const char *name;
	int source_hz; /* SPI is this over an even number; 0 where that is not known */
	bool slows_when_idle;
};

/* From a device tree's list of compatible names. With no such file, the board is an unknown one. */
const struct board_clock *board_clock_find(const char *compatible_path);
const struct board_clock *board_clock_unknown(void);

/* Whether the wire is slower than rounding explains, so that it may be faster at another time. */
bool board_clock_is_held_back(const struct board_clock *board, int asked_hz, int wire_hz);

/* One line, a warning with this board's fix where the wire is well under the clock asked for. */
void board_clock_report(const struct board_clock *board, int asked_hz, int wire_hz,
			struct log *log);

#endif
