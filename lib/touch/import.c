#include "touch/import.h"

#include <math.h>

#include "touch/sample.h"

/* Of the panel's side. Films of one type differ by a few percent, and a wrong axis by the whole. */
#define STRAY_MAX 0.2
/* Any touchscreen spans most of the ADC's scale; the map of a 10-bit driver spans under a quarter.
 */
#define SPAN_MIN_COUNTS 1200.0

static const struct placement unit_panel = { .panel_width = 1, .panel_height = 1 };

struct pointercal pointercal_swapped(struct pointercal p)
{
	return (struct pointercal){ p.b, p.a, p.c, p.e, p.d, p.f, p.s, p.width, p.height };
}

/* Whether the counts spread widely enough, and can get near both edges. */
static bool covers_axis(const double *factors)
{
	double low = factors[2] + ADC_FULL_SCALE * (fmin(factors[0], 0) + fmin(factors[1], 0));
	double high = factors[2] + ADC_FULL_SCALE * (fmax(factors[0], 0) + fmax(factors[1], 0));

	return hypot(factors[0], factors[1]) * SPAN_MIN_COUNTS <= 1 && low <= STRAY_MAX &&
	       high >= 1 - STRAY_MAX;
}

static bool fits_ranges(const struct calibration *calibration, const struct touch_config *touch)
{
	for (int corner = 0; corner < 4; corner++) {
		int right = corner & 1, bottom = corner >> 1;
		double across = touch->x_range[right], down = touch->y_range[bottom];
		struct point raw = touch->swap_xy ? (struct point){ down, across }
						  : (struct point){ across, down };
		struct point at = calibration_apply(calibration, &unit_panel, raw);

		if (fabs(at.x - right) > STRAY_MAX || fabs(at.y - bottom) > STRAY_MAX)
			return false;
	}
	return true;
}

static bool fit_either_way(struct calibration *calibration, enum import_finding *finding,
			   const struct pointercal *pointercal, const struct config *config,
			   int rotation)
{
	struct pointercal ways[] = { *pointercal, pointercal_swapped(*pointercal) };
	struct placement placement = placement_of(config);
	struct error ignored;

	placement.rotation = rotation;
	for (size_t i = 0; i < ARRAY_LENGTH(ways); i++) {
		*finding = i ? IMPORT_FITS_SWAPPED : IMPORT_FITS;
		if (calibration_from_pointercal(calibration, &ways[i], &placement, &ignored) &&
		    fits_ranges(calibration, &config->touch))
			return true;
	}
	return false;
}

bool import_pointercal(struct calibration *calibration, enum import_finding *finding,
		       const struct pointercal *pointercal, const struct config *config,
		       struct error *error)
{
	struct placement placement = placement_of(config);

	*finding = IMPORT_UNCHECKED;
	if (!calibration_from_pointercal(calibration, pointercal, &placement, error))
		return false;
	if (!covers_axis(calibration->x) || !covers_axis(calibration->y))
		return FAIL(error, 0,
			    "the pointercal is for another touch chip or screen: this touchscreen "
			    "could "
			    "not cover the panel with it; run panelctl calibrate instead");
	if (!config_knows_touch_ranges(&config->touch) ||
	    fit_either_way(calibration, finding, pointercal, config, config->rotation))
		return true;
	for (int rotation = 0; rotation < 360; rotation += 90)
		if (fit_either_way(calibration, finding, pointercal, config, rotation))
			return FAIL(
				error, 0,
				"the pointercal fits this touchscreen at rotation %d, but not at "
				"%d; "
				"import it with rotation = %d, or run panelctl calibrate instead",
				rotation, config->rotation, rotation);
	return FAIL(error, 0,
		    "the pointercal cannot be for the touchscreen of %s: it is far from "
		    "touch.x_range and "
		    "y_range, with the axes either way round; run panelctl calibrate instead",
		    config->module);
}
