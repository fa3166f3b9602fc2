#include "config/syntax/origin.h"

#include <stdarg.h>
#include <stdio.h>

void origin_format_error(struct error *error, struct origin origin, const char *setting,
			 const char *format, ...)
{
	char text[sizeof(error->text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	error_format(error, 0, "%s:%d: %s%s%s", origin.file, origin.line, setting,
		     setting[0] ? ": " : "", text);
}

bool origin_pass_on(struct error *error, struct origin origin, const char *setting)
{
	int code = error->code;

	origin_format_error(error, origin, setting, "%s", error->text);
	error->code = code;
	return false;
}
