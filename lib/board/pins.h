/*
 * Lines of one chip that are held, and set with one call. Levels are those at the module's pins;
 * bit i belongs to line i. With an unwired line, or while zeroed, every function does nothing.
 */
#ifndef PANELD_BOARD_PINS_H
#define PANELD_BOARD_PINS_H

#include "board/wiring.h"

struct pins {
	struct os *os;
	struct gpio_lines *handle;
	const struct line *first; /* for messages */
	uint32_t inverted;
	uint32_t levels;
	bool levels_known;
	bool must_be_polled;
};

/* The lines must outlive the pins. */
bool pins_request(struct pins *pins, struct os *os, const struct line *const *lines, int count,
		  enum gpio_mode mode, uint32_t levels, struct error *error);
bool pins_request_output(struct pins *pins, struct os *os, const struct line *line, bool high,
			 struct error *error);
/* An input whose edges wake us; where the line has no interrupt, one that `must_be_polled`. */
bool pins_request_input(struct pins *pins, struct os *os, const struct line *line,
			struct error *error);
/* An input whose rising edges are kept with their times, and wake nobody. */
bool pins_request_stamps(struct pins *pins, struct os *os, const struct line *line,
			 struct error *error);
void pins_release(struct pins *pins);

/* Makes no call when the levels are as wanted already. */
bool pins_set(struct pins *pins, uint32_t levels, struct error *error);
/* For an input; it also forgets the edges so far. */
bool pins_get(struct pins *pins, bool *high, struct error *error);
/*
 * Moves out the monotonic times of up to `most` edges, oldest first, and never blocks. The kernel
 * keeps GPIO_EDGES_MAX; after that libgpiod 1 loses the newest, and libgpiod 2 the oldest.
 */
bool pins_take_edges(struct pins *pins, uint64_t *times_ns, int most, int *count,
		     struct error *error);
/* Says so if the input must be polled. */
void pins_warn_if_polled(const struct pins *pins, struct log *log);

static inline bool pins_are_wired(const struct pins *pins)
{
	return pins->handle != NULL;
}

#endif
