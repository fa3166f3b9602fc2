/* The one error convention: a function that fails returns false or NULL and fills a struct error.
 */
#ifndef PANELD_BASE_ERROR_H
#define PANELD_BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>

#include "base/util.h"

struct error {
	int code;	 /* an errno value, or 0 when the system gave none */
	char text[1024]; /* one line for the user: the object, the cause and the fix */
};

/* Control characters in the result become '?', so text from a file cannot forge a log line. */
void error_format(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);

/* As error_format(), with the value false: `return FAIL(error, ...);` */
#define FAIL(...) (error_format(__VA_ARGS__), false)

/* Whether the machine failed, rather than what was asked of it, so that another try may succeed. */
bool error_may_pass(const struct error *error);

/* calloc() that fills the error. */
void *allocate(size_t count, size_t size, struct error *error);

#endif
