/* The saved calibration, and tslib's. docs/touch.md describes the format. */
#ifndef PANELD_TOUCH_CALIBRATION_FILE_H
#define PANELD_TOUCH_CALIBRATION_FILE_H

#include "touch/calibration.h"

enum { CALIBRATION_FILE_BYTES = 4096 };

/* The path only goes into messages. */
bool calibration_parse(struct calibration *calibration, const char *text, const char *path,
		       struct error *error);
bool pointercal_parse(struct pointercal *pointercal, const char *text, const char *path,
		      struct error *error);

/* A failure leaves *calibration as it was. With no file, error->code is ENOENT. */
bool calibration_load(struct calibration *calibration, const char *path, struct error *error);
/* A file there that cannot be loaded is kept, as PATH.damaged. */
bool calibration_save(const struct calibration *calibration, const char *path, struct error *error);

#endif
