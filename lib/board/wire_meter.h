/*
 * What an SPI bus really does, learnt from the messages that are sent anyway. spidev never tells
 * its clock, which is a fraction of another that a board may slow down while it idles.
 */
#ifndef PANELD_BOARD_WIRE_METER_H
#define PANELD_BOARD_WIRE_METER_H

#include <stdint.h>

enum { WIRE_METER_SAMPLES = 12 };

struct wire_samples {
	unsigned count; /* ever */
	float latest[WIRE_METER_SAMPLES];
};

/* It starts as all zero. */
struct wire_meter {
	double message_ns; /* what a message takes besides its bytes; 0 until known */
	double slowness;   /* the clock asked for, over the real one; 0 until known */
	double longest_ns; /* at the clock asked for */
	struct wire_samples short_messages, long_messages;
};

/* asked_ns: the message's time on the wire at the clock that was asked for. */
void wire_meter_add(struct wire_meter *meter, double asked_ns, uint64_t took_ns);

static inline double wire_meter_slowness(const struct wire_meter *meter)
{
	return meter->slowness > 0 ? meter->slowness : 1;
}

#endif
