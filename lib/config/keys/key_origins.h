/* Which setting a fault is reported at. Shared by the checks, and private to this folder. */
#ifndef PANELD_CONFIG_KEYS_KEY_ORIGINS_H
#define PANELD_CONFIG_KEYS_KEY_ORIGINS_H

#include <assert.h>

#include "config/loader.h"

static inline struct origin origin_of(const struct loader *loader, const char *path)
{
	const struct key *key = key_find(path);

	assert(key);
	return loader->origins[key - config_keys];
}

static inline bool is_set(const struct loader *loader, const char *path)
{
	return origin_of(loader, path).file != NULL;
}

/* Of the settings that together make a fault, the one that was written last. */
static inline const char *last_set(const struct loader *loader, const char *const *paths)
{
	const char *last = paths[0];

	for (; *paths; paths++)
		if (origin_of(loader, *paths).order > origin_of(loader, last).order)
			last = *paths;
	return last;
}

#define LAST_SET(loader, ...) last_set(loader, (const char *const[]){ __VA_ARGS__, NULL })

static inline struct origin origin_for_error(const struct loader *loader, const char *path)
{
	return is_set(loader, path) ? origin_of(loader, path) : loader->module_origin;
}

#define FAIL_KEY(loader, path, ...)                                                                \
	FAIL_AT((loader)->error, origin_for_error(loader, path), path, __VA_ARGS__)

#endif
