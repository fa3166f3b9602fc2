/* Where the programs find their files. */
#ifndef PANELD_CONFIG_PLACES_H
#define PANELD_CONFIG_PLACES_H

#include "config/config.h"

struct path {
	char text[CONFIG_PATH_SIZE + 128];
};

struct path path_join(const char *folder, const char *name);
/* From the working folder. Links are not followed, and the file need not exist. */
struct path path_absolute(const char *path);

/* One of the project's programs, beside the one that runs. */
struct path place_of_program(const char *name);
/* modules/ beside the program, as in the build folder; else ../share/paneld/modules from it. */
struct path place_of_modules(void);

/* modules/ beside a configuration, for the user's own. */
struct path place_of_own_modules(const char *config_path);

/*
 * Only `path` and the setting of the same name are read from the configuration, so these serve
 * for one that failed to load. The default is named after the file: one for each panel. A
 * client gets the first of the places where a daemon listens, else the service's.
 */
struct path place_of_control_socket(const struct config *config, bool serving);
struct path place_of_calibration(const struct config *config);
/* Whether the path is a socket that a daemon left behind when it died. */
bool place_is_stale_socket(const char *path);

/* Makes the folder that holds the path, but not those above it. */
void place_make_folder(const char *path);

#endif
