/*
 * The affine map from the ADC's counts to the panel. It gives fractions of the panel at rotation
 * 0, so it stays right when the rotation, the fit or the source changes.
 */
#ifndef PANELD_TOUCH_CALIBRATION_H
#define PANELD_TOUCH_CALIBRATION_H

#include "frame/geometry.h"

struct calibration {
	double x[3], y[3]; /* the factors of raw x and raw y, then the offset */
};

/* Where on the panel, in pixels, a raw position was. */
struct reference {
	struct point raw, on_panel;
};

/* tslib's: x = (aX + bY + c) / s and y = (dX + eY + f) / s, on a screen of this size. */
struct pointercal {
	int a, b, c, d, e, f, s;
	int width, height; /* 0 when the file does not say */
};

struct calibration calibration_from_ranges(const struct touch_config *touch);
/* The screen is taken to fill the view at this placement's rotation. */
bool calibration_from_pointercal(struct calibration *calibration,
				 const struct pointercal *pointercal,
				 const struct placement *placement, struct error *error);
/* By least squares. *error_pixels becomes the largest distance left. */
bool calibration_fit(struct calibration *calibration, const struct reference *references, int count,
		     const struct placement *placement, double *error_pixels, struct error *error);

/* Whether a touchscreen that the ADC can measure could have this map. */
bool calibration_is_plausible(const struct calibration *calibration);
/* In pixels; it may lie outside the panel. */
struct point calibration_apply(const struct calibration *calibration,
			       const struct placement *placement, struct point raw);
/* The counts that a plausible calibration maps to that place. */
struct point calibration_invert(const struct calibration *calibration,
				const struct placement *placement, struct point on_panel);

#endif
