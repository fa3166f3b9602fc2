/* The board's wiring and the format of its trace, for the kernel module and the judge. */
#ifndef PANELD_TESTS_VM_BOARD_EVENT_H
#define PANELD_TESTS_VM_BOARD_EVENT_H

#include <linux/types.h>

#define BOARD_CHIP_LABEL "pinctrl-bcm2711"

enum { BOARD_LINES = 54, BOARD_LINE_PENIRQ = 17, BOARD_LINE_RESET = 24 };
enum { BOARD_LINE_TE = 23, BOARD_LINE_DC = 25 };
enum { BOARD_SELECT_PANEL, BOARD_SELECT_ADC };

enum board_event_kind {
	BOARD_EVENT_LINES,    /* one GPIO call */
	BOARD_EVENT_TRANSFER, /* followed by the bytes sent */
	BOARD_EVENT_DESELECT, /* chip select was released */
};

struct board_event {
	__u64 at_ns;
	__u64 levels;  /* of all the lines, after the event */
	__u64 written; /* the lines that a GPIO call set */
	__u32 speed_hz, length_bytes;
	__u8 kind, chip_select, unused[2];
	__u32 wire_ns; /* how long a transfer lasts; 0 unless the board has a core_hz */
};

#endif
