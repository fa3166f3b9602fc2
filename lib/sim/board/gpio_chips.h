/* The board's GPIO chips, and where on them the module's pins are wired. */
#ifndef PANELD_SIM_BOARD_GPIO_CHIPS_H
#define PANELD_SIM_BOARD_GPIO_CHIPS_H

#include "sim/panel/pins.h"
#include "sim/sim.h"

struct sim_gpio_chip {
	struct gpio_chip_info info;
	bool named; /* GPIO0, GPIO1 and so on */
	uint64_t writes;
};

struct sim_line {
	int chip; /* -1: the pin is on no line of this board */
	int offset;
	const char *name; /* in the wiring, when the line was made to have it; else NULL */
};

struct sim_chips {
	struct sim_gpio_chip chips[GPIO_CHIPS_MAX];
	int count;
	struct sim_line pins[SIM_PIN_COUNT];
};

/* The setup must outlive the chips. */
void sim_chips_init(struct sim_chips *chips, const struct sim_setup *setup);
/* Takes a label, a name or a path, or "" for the Raspberry Pi's. Returns the index, or -1. */
int sim_chips_find(const struct sim_chips *chips, const char *text);
/* Returns the offset, or -1. */
int sim_chips_find_line(const struct sim_chips *chips, int chip, const char *name);
void sim_chips_line_name(const struct sim_chips *chips, int chip, int offset, char *name,
			 size_t size);
/* The SIM_PIN_BIT()s of what is wired to a line. */
uint32_t sim_chips_pins_at(const struct sim_chips *chips, int chip, int offset);

#endif
