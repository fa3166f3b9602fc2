/* Bounded string handling. */
#ifndef PANELD_BASE_TEXT_H
#define PANELD_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/util.h"

/* These three always terminate the text, and return false when it had to be cut. */
bool text_copy(char *to, size_t size, const char *from);
bool text_format(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
bool text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

bool text_starts_with(const char *text, const char *prefix);

/* Replaces control characters, and bytes that are not UTF-8, with '?'. */
void text_make_printable(char *text);

/* What follows the last slash. musl's basename() may write to its argument. */
const char *path_file_name(const char *path);

#endif
