/*
 * The controller's vertical scrolling. It changes only which row of memory each row of the panel
 * shows, so the shadow and the plan stay in memory's rows and never need splitting at the wrap.
 */
#ifndef PANELD_OUTPUT_DAMAGE_SCROLL_H
#define PANELD_OUTPUT_DAMAGE_SCROLL_H

#include "frame/picture.h"
#include "output/damage/bitmap.h"

struct scroll {
	int top, height; /* the area, in rows of the panel; the rest is fixed */
	int offset;	 /* from 0 to height - 1 */
};

static inline bool scroll_contains(struct scroll scroll, int row)
{
	return row >= scroll.top && row < scroll.top + scroll.height;
}

static inline bool scroll_same_area(struct scroll a, struct scroll b)
{
	return a.top == b.top && a.height == b.height;
}

/* The row of memory that a row of the panel shows. */
static inline int scroll_memory_row(struct scroll scroll, int row)
{
	if (!scroll_contains(scroll, row))
		return row;
	row += scroll.offset;
	return row < scroll.top + scroll.height ? row : row - scroll.height;
}

/* The same area, with what it shows moved up by so many rows, or down when that is negative. */
static inline struct scroll scroll_moved(struct scroll scroll, int shift)
{
	scroll.offset = ((scroll.offset + shift) % scroll.height + scroll.height) % scroll.height;
	return scroll;
}

/* With it, scroll_memory_row() gives the row of the panel that shows a row of memory. */
static inline struct scroll scroll_undone(struct scroll scroll)
{
	return scroll_moved(scroll, -2 * scroll.offset);
}

/*
 * By how many rows most of what the panel shows has moved up in the picture; 0 when nothing seems
 * to have. It is a guess, from a few narrow strips: the caller prices it.
 */
int scroll_detect(const struct picture *picture, const struct picture *shadow, struct scroll scroll,
		  const struct bitmap *changed);

#endif
