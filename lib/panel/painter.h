/* Sends a plan, a slice at a time. */
#ifndef PANELD_PANEL_PAINTER_H
#define PANELD_PANEL_PAINTER_H

#include "bus/bus.h"
#include "damage/damage.h"

struct painter {
	struct bus *bus;
	const struct panel_config *panel;
	const struct damage *damage;
	struct address address;

	bool busy;
	int next_window;
	const struct window *window; /* the one being written, or NULL */
	int packed_pixels;	     /* of that window */
	uint8_t *staged;	     /* packed and not yet sent */
	int staged_bytes;
};

bool painter_init(struct painter *painter, struct bus *bus, const struct panel_config *panel,
		  const struct damage *damage, struct error *error);
void painter_finish(struct painter *painter);

/* Starts on the damage's committed plan. */
void painter_start(struct painter *painter);
/* Drops the plan, and forgets what the controller's registers hold. */
void painter_abandon(struct painter *painter);
/* Sends at least one piece, and more until until_ns. Clears `busy` at the plan's end. */
bool painter_run(struct painter *painter, uint64_t until_ns, struct error *error);

#endif
