/* Takes over a pointercal, which does not say whether its kernel driver exchanged the axes. */
#ifndef PANELD_TOUCH_IMPORT_H
#define PANELD_TOUCH_IMPORT_H

#include "touch/calibration.h"

enum import_finding {
	IMPORT_UNCHECKED, /* the touchscreen's ranges are not known, so the axes are taken as given
			   */
	IMPORT_FITS,
	IMPORT_FITS_SWAPPED,
};

struct pointercal pointercal_swapped(struct pointercal pointercal);

/* Fails for a map that cannot be this touchscreen's, with the axes either way round. */
bool import_pointercal(struct calibration *calibration, enum import_finding *finding,
		       const struct pointercal *pointercal, const struct config *config,
		       struct error *error);

#endif
