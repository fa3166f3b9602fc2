#include "frame/geometry.h"

#include <math.h>

struct placement placement_of(const struct config *config)
{
	return (struct placement){ .panel_width = config->panel.width,
				   .panel_height = config->panel.height,
				   .rotation = config->rotation,
				   .fit = config->source.fit,
				   .crop = config->source.crop,
				   .margins = config->source.margins };
}

struct placement placement_of_whole_view(const struct placement *placement)
{
	return (struct placement){ .panel_width = placement->panel_width,
				   .panel_height = placement->panel_height,
				   .rotation = placement->rotation,
				   .fit = FIT_NONE };
}

int placement_view_width(const struct placement *placement)
{
	return placement->rotation % 180 ? placement->panel_height : placement->panel_width;
}

int placement_view_height(const struct placement *placement)
{
	return placement->rotation % 180 ? placement->panel_width : placement->panel_height;
}

struct point placement_panel_to_view(const struct placement *placement, struct point on_panel)
{
	double from_right = placement->panel_width - on_panel.x;
	double from_bottom = placement->panel_height - on_panel.y;

	switch (placement->rotation) {
	case 90:
		return (struct point){ on_panel.y, from_right };
	case 180:
		return (struct point){ from_right, from_bottom };
	case 270:
		return (struct point){ from_bottom, on_panel.x };
	default:
		return on_panel;
	}
}

struct point placement_view_to_panel(const struct placement *placement, struct point in_view)
{
	/* Turning the view on by the rest of a full circle leads back to the panel. */
	struct placement back = { .panel_width = placement_view_width(placement),
				  .panel_height = placement_view_height(placement),
				  .rotation = (360 - placement->rotation) % 360 };

	return placement_panel_to_view(&back, in_view);
}

struct rect placement_rect_on_panel(const struct placement *placement, struct rect in_view)
{
	struct point a = placement_view_to_panel(placement, (struct point){ in_view.x, in_view.y });
	struct point b = placement_view_to_panel(
		placement, (struct point){ in_view.x + in_view.width, in_view.y + in_view.height });

	return (struct rect){ (int)fmin(a.x, b.x), (int)fmin(a.y, b.y), (int)fabs(a.x - b.x),
			      (int)fabs(a.y - b.y) };
}

struct rect placement_inside_margins(const struct placement *placement)
{
	struct margins margins = placement->margins;

	return (struct rect){ margins.left, margins.top,
			      placement_view_width(placement) - margins.left - margins.right,
			      placement_view_height(placement) - margins.top - margins.bottom };
}

static struct rect centred(struct rect outer, int width, int height)
{
	return (struct rect){ outer.x + (outer.width - width) / 2,
			      outer.y + (outer.height - height) / 2, width, height };
}

static int scale_side(int side, int numerator, int denominator)
{
	return max_int((side * numerator + denominator / 2) / denominator, 1);
}

/* The largest part of outer that has the proportions of shape. */
static struct rect shaped_like(struct rect outer, struct rect shape)
{
	if (shape.width * outer.height >= outer.width * shape.height)
		return centred(outer, outer.width,
			       scale_side(shape.height, outer.width, shape.width));
	return centred(outer, scale_side(shape.width, outer.height, shape.height), outer.height);
}

bool geometry_init(struct geometry *geometry, const struct placement *placement, int source_width,
		   int source_height, struct error *error)
{
	struct rect crop = placement->crop, from = { 0, 0, source_width, source_height };
	struct rect to = placement_inside_margins(placement);

	if (crop.width)
		from = (struct rect){ crop.x, crop.y, min_int(crop.width, source_width - crop.x),
				      min_int(crop.height, source_height - crop.y) };
	if (from.width <= 0 || from.height <= 0)
		return FAIL(error, 0,
			    "source.crop starts at (%d, %d), outside the source of %dx%d; move the "
			    "crop or enlarge the source",
			    crop.x, crop.y, source_width, source_height);
	if (placement->fit == FIT_CONTAIN) {
		to = shaped_like(to, from);
	} else if (placement->fit == FIT_COVER) {
		from = shaped_like(from, to);
	} else if (placement->fit == FIT_NONE) {
		int width = min_int(from.width, to.width), height = min_int(from.height, to.height);

		from = centred(from, width, height);
		to = centred(to, width, height);
	}
	*geometry = (struct geometry){ *placement, source_width, source_height, from, to };
	return true;
}

static double clamp(double value, double low, double high)
{
	return fmin(fmax(value, low), high);
}

struct source_spot geometry_locate(const struct geometry *geometry, struct point on_panel)
{
	const struct placement *placement = &geometry->placement;
	struct rect from = geometry->from, to = geometry->to;
	struct point view = placement_panel_to_view(
		placement, (struct point){ clamp(on_panel.x, 0, placement->panel_width),
					   clamp(on_panel.y, 0, placement->panel_height) });
	double x = clamp(view.x - to.x, 0, to.width), y = clamp(view.y - to.y, 0, to.height);

	return (struct source_spot){
		.x = from.x + min_int((int)(x * from.width / to.width), from.width - 1),
		.y = from.y + min_int((int)(y * from.height / to.height), from.height - 1),
		.outside_pixels = hypot(view.x - to.x - x, view.y - to.y - y),
	};
}
