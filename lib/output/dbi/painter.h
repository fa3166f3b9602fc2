/* Sends a plan, a slice at a time. */
#ifndef PANELD_OUTPUT_DBI_PAINTER_H
#define PANELD_OUTPUT_DBI_PAINTER_H

#include "output/damage/damage.h"
#include "output/dbi/script.h"

struct painter {
	struct bus *bus;
	const struct panel_config *panel;
	const struct damage *damage;
	/* What the controller's registers hold. A scroll area of no height is unknown. */
	struct address address;
	struct scroll scroll;
	bool three_bit;

	bool busy;
	bool scroll_is_due;
	/* For a timed plan, when its times count from; otherwise 0. The owner sets them after the
	 * start. */
	uint64_t origin_ns;
	int scroll_not_before_ns;
	uint64_t resume_ns; /* 0, or what painter_run() has stopped to wait for */
	uint64_t waited_ns; /* in this plan */
	const struct window *next_window, *end_window;
	struct window *windows;	     /* a copy, so that the next plan can be made meanwhile */
	const struct window *window; /* the one being written, or NULL */
	int packed_pixels;	     /* of that window */
	uint8_t *staged;	     /* packed and not yet sent */
	int staged_bytes;
};

bool painter_init(struct painter *painter, struct bus *bus, const struct panel_config *panel,
		  const struct damage *damage, struct error *error);
void painter_finish(struct painter *painter);

/* Starts on the damage's committed plan. Returns what the address registers will hold after it. */
struct address painter_start(struct painter *painter);
/* Starts on these rows of memory, as the shadow has them. */
void painter_repaint(struct painter *painter, struct span rows);
/* Drops the plan, and all that is known of the controller's registers. */
void painter_forget(struct painter *painter);
/* After that, adds the commands that put the pixel format and the scrolling right. */
void painter_restore(struct painter *painter, struct script *script);
/* What COLMOD holds. */
uint8_t painter_pixel_format(const struct painter *painter);
/* Sends at least one piece unless it must wait, and more until until_ns. Clears `busy` at the
 * plan's end. */
bool painter_run(struct painter *painter, uint64_t until_ns, struct error *error);

#endif
