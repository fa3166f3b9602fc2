/* The 8080 bus's strobes as stores to the GPIO registers, for bus.access = "registers". */
#ifndef PANELD_OUTPUT_BUS_I8080_STORES_H
#define PANELD_OUTPUT_BUS_I8080_STORES_H

#include "board/wiring.h"

struct i8080_stores;

/* Moves no line. The caller must hold WR, D/C and the data lines as outputs while it sends. */
struct i8080_stores *i8080_stores_open(struct os *os, const struct wiring *wiring, int width,
				       int cycle_ns, struct error *error);
void i8080_stores_close(struct i8080_stores *stores);

/* At the clock that the board had when it was opened. */
double i8080_stores_strobe_ns(const struct i8080_stores *stores);

/* Bit n of the word goes on data line n. */
void i8080_stores_word(const struct i8080_stores *stores, bool is_data, uint32_t word);
void i8080_stores_pixels(const struct i8080_stores *stores, const uint8_t *bytes, int count);

/* The 18 bits that 9 or 18 lines carry for a pixel of three bytes. */
static inline uint32_t i8080_deep_pixel(const uint8_t *bytes)
{
	return (bytes[0] & 0xfcU) << 10 | (bytes[1] & 0xfcU) << 4 | bytes[2] >> 2;
}

#endif
