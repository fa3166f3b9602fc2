/* Rectangles and spans of pixels. */
#ifndef PANELD_BASE_RECT_H
#define PANELD_BASE_RECT_H

#include <stdbool.h>

#include "base/util.h"

struct rect {
	int x, y, width, height;
};

/* From start up to, and without, end. */
struct span {
	int start, end;
};

static inline bool span_is_empty(struct span span)
{
	return span.start >= span.end;
}

/* The smallest span that holds both. */
static inline struct span span_join(struct span a, struct span b)
{
	if (span_is_empty(a))
		return b;
	if (span_is_empty(b))
		return a;
	return (struct span){ min_int(a.start, b.start), max_int(a.end, b.end) };
}

#endif
