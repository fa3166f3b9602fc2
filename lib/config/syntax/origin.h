/* Where a setting was written, and the one form that a complaint about it takes. */
#ifndef PANELD_CONFIG_SYNTAX_ORIGIN_H
#define PANELD_CONFIG_SYNTAX_ORIGIN_H

#include "base/error.h"

struct origin {
	const char *file; /* NULL: the setting is in no file */
	int line;
	int order; /* higher for a setting that was applied later */
};

/* "FILE:LINE: setting: text". An empty setting is left out. */
void origin_format_error(struct error *error, struct origin origin, const char *setting,
			 const char *format, ...) PRINTF_LIKE(4, 5);

#define FAIL_AT(...) (origin_format_error(__VA_ARGS__), false)

/* Puts "FILE:LINE: setting: " before the error, keeps its code, and returns false. */
bool origin_pass_on(struct error *error, struct origin origin, const char *setting);

/* Of two settings that clash, the later is the one that the user most likely just wrote. */
static inline struct origin origin_later(struct origin a, struct origin b)
{
	return a.order >= b.order ? a : b;
}

#endif
