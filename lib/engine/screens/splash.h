/* source.splash: a PNG file as a picture. Its limits keep any file from delaying the panel. */
#ifndef PANELD_ENGINE_SCREENS_SPLASH_H
#define PANELD_ENGINE_SCREENS_SPLASH_H

#include "source/source.h"

/* With no view, only the header is checked. Release view->pixels with free(). */
bool splash_read(const char *path, struct source_view *view, struct error *error);

#endif
