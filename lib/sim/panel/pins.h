/* The module's pins that a GPIO line can be wired to. */
#ifndef PANELD_SIM_PANEL_PINS_H
#define PANELD_SIM_PANEL_PINS_H

#include "config/config.h"

enum sim_pin {
	SIM_PIN_DC,
	SIM_PIN_RESET,
	SIM_PIN_BACKLIGHT,
	SIM_PIN_WR,
	SIM_PIN_CS,
	SIM_PIN_RD,
	SIM_PIN_SCLK,
	SIM_PIN_MOSI,
	SIM_PIN_UP_DOWN,
	SIM_PIN_LEFT_RIGHT,
	SIM_PIN_TOUCH_CS,
	SIM_PIN_TE, /* the module drives this one and the next */
	SIM_PIN_PENIRQ,
	SIM_PIN_DATA, /* data line n is SIM_PIN_DATA + n */
	SIM_PIN_COUNT = SIM_PIN_DATA + DATA_LINES_MAX,
};

#define SIM_PIN_BIT(pin) (UINT32_C(1) << (pin))

/* The line that is wired to an enum sim_pin, or NULL. */
const struct line_config *sim_pin_line(const struct config *wiring, int pin);

#endif
