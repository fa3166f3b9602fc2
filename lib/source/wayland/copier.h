/*
 * Has an output copied, frame after frame. The compositor fills the back buffer, which is never
 * read. A finished frame moves to the front, in place of one that was not taken in time.
 */
#ifndef PANELD_SOURCE_WAYLAND_COPIER_H
#define PANELD_SOURCE_WAYLAND_COPIER_H

#include "source/source.h"
#include "source/wayland/buffer.h"
#include "source/wayland/connection.h"

/* It starts as all zero, and must not move. */
struct copier {
	struct shared_buffer front, back;
	int untaken;		  /* frames since the last view; the newest is in front */
	struct span changed_rows; /* by those frames */
	bool follows_front;	  /* the next frame's damage is relative to the front buffer */

	/* The frame in progress. */
	struct zwlr_screencopy_frame_v1 *frame;
	struct wl_shm *shm;
	struct buffer_layout offer;
	struct span damaged_rows;
	bool has_offer, requested, upside_down;

	bool is_behind;				/* from copier_catch_up() until the next frame */
	struct zwlr_screencopy_frame_v1 *probe; /* until it is answered */
	int refusals;				/* by the compositor, since the last frame */
	bool failed;				/* until the next request */
	struct error failure;			/* the text follows the output's name */
};

/* Asks for the next frame, unless one is in progress or nobody is taking them. */
void copier_request(struct copier *copier, const struct connection *connection,
		    const struct wayland_output *output, bool with_cursor);
/*
 * Asks whether the output could be copied. wlroots may leave a frame that awaits damage unanswered
 * when the output is switched off, but it refuses a new one.
 */
void copier_probe(struct copier *copier, const struct connection *connection,
		  const struct wayland_output *output);
bool copier_finds_output_off(const struct copier *copier);
/* If copying has paused because nobody took frames, drops the last for a new one. */
void copier_catch_up(struct copier *copier);
/* False when there is no new frame. The view is valid until the next request or reset. */
bool copier_take(struct copier *copier, struct source_view *view);
/* Frees all, and leaves it as at its start. */
void copier_reset(struct copier *copier);

#endif
