/* A picture on a connector, by two buffers: one is shown while the other is brought up to date. */
#ifndef PANELD_OUTPUT_DPI_FLIPPER_H
#define PANELD_OUTPUT_DPI_FLIPPER_H

#include "config/config.h"
#include "frame/picture.h"
#include "os/card.h"

struct flipper {
	struct os *os;
	struct card_connector connector;
	struct card *card; /* NULL while closed */
	int height, width;

	int front;		 /* the buffer that the card was last given */
	bool running;		 /* the last change was not to CARD_OFF */
	bool has_pending_change; /* a change that the card has not been given yet... */
	int wanted;		 /* ...to this buffer, or CARD_OFF */
	uint64_t deadline_ns;	 /* of the change in progress; 0 when there is none */

	/* For each buffer and row, the columns in which it is behind the picture. */
	struct span *stale[CARD_BUFFERS];
};

/* Becomes DRM master, and changes nothing on the screen. A failure leaves it closed. */
bool flipper_open(struct flipper *flipper, struct os *os, const struct card_connector *connector,
		  const struct config *config, struct error *error);
/* Does nothing while closed or zeroed. */
void flipper_close(struct flipper *flipper);

/* Asks for the last picture, or black, to be scanned out. The next frame is a whole one. */
void flipper_start(struct flipper *flipper);
void flipper_stop(struct flipper *flipper);

/* What flipper_draw() would copy; 0 when the screen shows this picture. */
uint64_t flipper_damage_bytes(const struct flipper *flipper, const struct picture *picture);
/* Only while idle. Copies the damage, asks for a flip, and returns the bytes copied. */
uint64_t flipper_draw(struct flipper *flipper, struct picture *picture);

/* Does what was asked for, without waiting. *next_ns becomes NEVER_NS when it is idle. */
bool flipper_work(struct flipper *flipper, uint64_t *next_ns, struct error *error);

#endif
