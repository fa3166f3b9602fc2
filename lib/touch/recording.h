/* Samples as text, with what the filter made of each. docs/touch.md describes the format. */
#ifndef PANELD_TOUCH_RECORDING_H
#define PANELD_TOUCH_RECORDING_H

#include <stdio.h>

#include "base/error.h"
#include "touch/filter.h"

enum { RECORDING_LINE_SIZE = 160 };

void recording_write_header(FILE *out, int min_pressure);
/* The line has no newline. */
void recording_format(char *line, size_t size, const struct sample *sample,
		      const struct touch_event *event);

/* Reads the samples, filters them afresh, and writes the recording that gives. */
bool recording_replay(FILE *in, const char *path, FILE *out, struct error *error);

#endif
