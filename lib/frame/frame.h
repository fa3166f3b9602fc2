/*
 * From a source's pixels to the picture. The shown part of the source is kept in ordinary memory,
 * so that the source is read once; only what differs from that copy is converted, scaled and
 * turned.
 */
#ifndef PANELD_FRAME_FRAME_H
#define PANELD_FRAME_FRAME_H

#include "frame/geometry.h"
#include "frame/picture.h"
#include "frame/scale.h"
#include "pixel/kernels.h"
#include "source/source.h"

/* Rows of the view that are drawn together: turned, they fill a cache line of the picture. */
enum { STRIP_ROWS = 16 };

/* A large source can take tens of milliseconds on a small board, so others get turns meanwhile. */
struct yield_hook {
	void (*yield)(void *context); /* may be NULL; it must leave the frame alone */
	void *context;
};

static inline void yield(const struct yield_hook *yield_hook)
{
	if (yield_hook->yield)
		yield_hook->yield(yield_hook->context);
}

struct frame {
	const struct kernels *kernels;
	struct yield_hook yield_hook;
	struct placement placement;

	/* The rest belongs to the source's present mode, and is valid while copy is not NULL. */
	struct geometry geometry;
	struct pixel_format format;
	enum picture_layout layout; /* that it gives the picture */
	uint32_t palette[PALETTE_COLOURS];
	uint8_t *copy;
	int copy_stride_bytes;
	struct span *changed_bytes; /* for each row of the copy */
	bool changed;		    /* since the last render */
	bool differed;		    /* at the last capture */
	bool copy_is_whole;
	bool redraw_all;
	int gain; /* of the last render */

	struct scale_axis columns, rows;
	uint32_t *unpacked, *blended, *strip; /* scratch rows */
};

void frame_init(struct frame *frame, const struct placement *placement);
void frame_finish(struct frame *frame);

/* Whether the view's size or format is not the one last captured. */
bool frame_is_new_mode(const struct frame *frame, const struct source_view *view);
/* Brings the copy up to date, and sets `changed` if it differed. Allocates only for a new mode. */
bool frame_capture(struct frame *frame, const struct source_view *view, struct error *error);
/* Draws what has changed into the picture. */
void frame_render(struct frame *frame, struct picture *picture);
/* For when someone else has drawn in the picture. */
void frame_invalidate(struct frame *frame);

#endif
