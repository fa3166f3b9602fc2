#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"

void error_format(struct error *error, int code, const char *format, ...)
{
	char text[sizeof(error->text)]; /* the arguments may point into error->text */
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_make_printable(text);
	text_copy(error->text, sizeof(error->text), text);
	error->code = code;
}

bool error_may_pass(const struct error *error)
{
	static const int codes[] = { EIO, ENOMEM, EMFILE, ENFILE, ENOSPC, EINTR, EAGAIN, ESTALE };

	for (size_t i = 0; i < ARRAY_LENGTH(codes); i++)
		if (error->code == codes[i])
			return true;
	return false;
}

void *allocate(size_t count, size_t size, struct error *error)
{
	void *memory = calloc(count, size);

	if (!memory)
		error_format(error, ENOMEM, "out of memory for %zu KiB; free some memory",
			     count * size / 1024 + 1);
	return memory;
}
