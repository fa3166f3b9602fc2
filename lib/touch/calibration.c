#include "touch/calibration.h"

#include <math.h>

#include "touch/sample.h"

/* The points of a fit must spread this far, as a deviation in counts, in every direction. */
#define SPREAD_MIN 100.0

struct calibration calibration_from_ranges(const struct touch_config *touch)
{
	struct calibration map = { { 0 }, { 0 } };
	double across = touch->x_range[1] - touch->x_range[0];
	double down = touch->y_range[1] - touch->y_range[0];

	map.x[touch->swap_xy] = 1 / across;
	map.x[2] = -touch->x_range[0] / across;
	map.y[!touch->swap_xy] = 1 / down;
	map.y[2] = -touch->y_range[0] / down;
	return map;
}

struct point calibration_apply(const struct calibration *calibration,
			       const struct placement *placement, struct point raw)
{
	const double *x = calibration->x, *y = calibration->y;

	return (struct point){ (x[0] * raw.x + x[1] * raw.y + x[2]) * placement->panel_width,
			       (y[0] * raw.x + y[1] * raw.y + y[2]) * placement->panel_height };
}

struct point calibration_invert(const struct calibration *calibration,
				const struct placement *placement, struct point on_panel)
{
	const double *x = calibration->x, *y = calibration->y;
	double across = on_panel.x / placement->panel_width - x[2];
	double down = on_panel.y / placement->panel_height - y[2];
	double determinant = x[0] * y[1] - x[1] * y[0];

	return (struct point){ (across * y[1] - down * x[1]) / determinant,
			       (down * x[0] - across * y[0]) / determinant };
}

/* Across the panel, the counts change by at least 200 and at most twice the ADC's range. */
static bool is_plausible_axis(const double *factors)
{
	double counts = 1 / hypot(factors[0], factors[1]);

	return counts >= 200 && counts <= 2 * ADC_FULL_SCALE && fabs(factors[2]) <= 50;
}

bool calibration_is_plausible(const struct calibration *calibration)
{
	const double *x = calibration->x, *y = calibration->y;
	double sine = (x[0] * y[1] - x[1] * y[0]) / (hypot(x[0], x[1]) * hypot(y[0], y[1]));

	/* The axes are at least 30 degrees apart. Each test is false for a NaN. */
	return is_plausible_axis(x) && is_plausible_axis(y) && fabs(sine) >= 0.5;
}

static struct reference mean_of(const struct reference *references, int count)
{
	struct reference mean = { { 0, 0 }, { 0, 0 } };

	for (int i = 0; i < count; i++) {
		mean.raw.x += references[i].raw.x / count;
		mean.raw.y += references[i].raw.y / count;
		mean.on_panel.x += references[i].on_panel.x / count;
		mean.on_panel.y += references[i].on_panel.y / count;
	}
	return mean;
}

/* The covariances of the raw positions. */
struct moments {
	double xx, xy, yy;
};

/* `with` holds the covariances of the panel coordinate with raw x and raw y. */
static void solve(double *factors, const struct moments *raw, struct point with,
		  struct point raw_mean, double panel_mean, int side)
{
	double determinant = raw->xx * raw->yy - raw->xy * raw->xy;

	factors[0] = (with.x * raw->yy - with.y * raw->xy) / determinant / side;
	factors[1] = (with.y * raw->xx - with.x * raw->xy) / determinant / side;
	factors[2] = panel_mean / side - factors[0] * raw_mean.x - factors[1] * raw_mean.y;
}

bool calibration_fit(struct calibration *calibration, const struct reference *references, int count,
		     const struct placement *placement, double *error_pixels, struct error *error)
{
	struct reference mean = mean_of(references, count);
	struct moments raw = { 0, 0, 0 };
	struct point with_x = { 0, 0 }, with_y = { 0, 0 };

	for (int i = 0; i < count; i++) {
		double x = references[i].raw.x - mean.raw.x, y = references[i].raw.y - mean.raw.y;
		double panel_x = references[i].on_panel.x - mean.on_panel.x;
		double panel_y = references[i].on_panel.y - mean.on_panel.y;

		raw = (struct moments){ raw.xx + x * x / count, raw.xy + x * y / count,
					raw.yy + y * y / count };
		with_x = (struct point){ with_x.x + panel_x * x / count,
					 with_x.y + panel_x * y / count };
		with_y = (struct point){ with_y.x + panel_y * x / count,
					 with_y.y + panel_y * y / count };
	}

	double least_variance = (raw.xx + raw.yy) / 2 - hypot((raw.xx - raw.yy) / 2, raw.xy);

	if (least_variance < SPREAD_MIN * SPREAD_MIN)
		return FAIL(
			error, 0,
			"the presses lie on one spot or one line; press each target where it is "
			"drawn, and check the touchscreen's four wires");
	solve(calibration->x, &raw, with_x, mean.raw, mean.on_panel.x, placement->panel_width);
	solve(calibration->y, &raw, with_y, mean.raw, mean.on_panel.y, placement->panel_height);
	*error_pixels = 0;
	for (int i = 0; i < count; i++) {
		struct point fitted = calibration_apply(calibration, placement, references[i].raw);

		*error_pixels = fmax(*error_pixels, hypot(fitted.x - references[i].on_panel.x,
							  fitted.y - references[i].on_panel.y));
	}
	return true;
}

bool calibration_from_pointercal(struct calibration *calibration,
				 const struct pointercal *pointercal,
				 const struct placement *placement, struct error *error)
{
	const struct pointercal *p = pointercal;
	int view_width = placement_view_width(placement),
	    view_height = placement_view_height(placement);
	int width = p->width > 0 ? p->width : view_width,
	    height = p->height > 0 ? p->height : view_height;
	struct reference corners[3] = { { .raw = { 0, 0 } },
					{ .raw = { 4096, 0 } },
					{ .raw = { 0, 4096 } } };
	double ignored;

	if ((width > height) != (view_width > view_height))
		return FAIL(
			error, 0,
			"the pointercal is for a %dx%d screen, but the picture is %dx%d; import it "
			"at the rotation that it was made with",
			width, height, view_width, view_height);
	for (int i = 0; p->s && i < 3; i++) {
		struct point raw = corners[i].raw;
		/* It gives the number of a pixel, whose middle is half a pixel on. */
		double x = (p->a * raw.x + p->b * raw.y + p->c) / p->s + 0.5;
		double y = (p->d * raw.x + p->e * raw.y + p->f) / p->s + 0.5;

		corners[i].on_panel = placement_view_to_panel(
			placement,
			(struct point){ x * view_width / width, y * view_height / height });
	}
	if (!calibration_fit(calibration, corners, 3, placement, &ignored, error) ||
	    !calibration_is_plausible(calibration))
		return FAIL(error, 0,
			    "the pointercal does not map a 12-bit touch chip onto this screen; run "
			    "panelctl calibrate instead");
	return true;
}
