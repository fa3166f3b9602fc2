/*
 * Where the source lies on the panel. The "view" is the panel as the turned picture is seen, so
 * its sides are exchanged at 90 and 270 degrees. The picture goes source -> view -> panel, and a
 * touch goes back the same way.
 */
#ifndef PANELD_FRAME_GEOMETRY_H
#define PANELD_FRAME_GEOMETRY_H

#include "config/config.h"

/* What the user chose, and the panel at rotation 0. */
struct placement {
	int panel_width, panel_height;
	int rotation;
	enum fit fit;
	struct rect crop;
	struct margins margins;
};

struct geometry {
	struct placement placement;
	int source_width, source_height;
	struct rect from; /* the part of the source that is shown */
	struct rect to;	  /* where, in the view; the rest is black */
};

/* Pixel i reaches from i up to i + 1. */
struct point {
	double x, y;
};

struct placement placement_of(const struct config *config);
/* The same panel and rotation, with no crop, margins or scaling. */
struct placement placement_of_whole_view(const struct placement *placement);
int placement_view_width(const struct placement *placement);
int placement_view_height(const struct placement *placement);
struct point placement_panel_to_view(const struct placement *placement, struct point on_panel);
struct point placement_view_to_panel(const struct placement *placement, struct point in_view);
struct rect placement_rect_on_panel(const struct placement *placement, struct rect in_view);
struct rect placement_inside_margins(const struct placement *placement);

/* A crop is cut to the source. It fails when nothing of the crop is left. */
bool geometry_init(struct geometry *geometry, const struct placement *placement, int source_width,
		   int source_height, struct error *error);

static inline bool geometry_is_scaled(const struct geometry *geometry)
{
	return geometry->from.width != geometry->to.width ||
	       geometry->from.height != geometry->to.height;
}

struct source_spot {
	int x, y;	       /* the nearest pixel of the source that is shown */
	double outside_pixels; /* how far into a bar or a margin the point is */
};

/* A point beyond the panel counts as on its edge. */
struct source_spot geometry_locate(const struct geometry *geometry, struct point on_panel);

#endif
