/*
 * A Raspberry Pi's GPIO registers, for the 8080 bus. Only the set and the clear registers are
 * offered: a store to one moves no line but those whose bits it has.
 */
#ifndef PANELD_BOARD_REGISTERS_H
#define PANELD_BOARD_REGISTERS_H

#include "board/wiring.h"

enum { REGISTER_BANKS_MAX = 3 };

struct register_layout {
	const char *label, *path;
	size_t size_bytes;
	unsigned set_offset, clear_offset, bank_stride; /* in bytes */
	unsigned bank_ends[REGISTER_BANKS_MAX];		/* each bank's last line, plus one */
	/* On the fastest board that has this chip, at its top clock. */
	double shortest_store_ns;
};

struct registers {
	struct os *os;
	const struct register_layout *layout;
	struct register_window *window;
};

struct register_bit {
	unsigned set_offset, clear_offset;
	uint32_t mask;
};

/* NULL for a chip whose registers are not known. */
const struct register_layout *register_layout_of(const struct gpio_chip_info *chip);

/* Maps the chip that has WR, D/C and the data lines. It neither claims nor moves a line. */
bool registers_open(struct registers *registers, struct os *os, const struct wiring *wiring,
		    struct error *error);
void registers_close(struct registers *registers);

/* For one of the lines that registers_open() has accepted. */
struct register_bit registers_bit_of(const struct registers *registers, const struct line *line);

#endif
