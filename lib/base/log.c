#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void log_nothing(struct log *log, enum log_level level, const char *line)
{
	(void)log, (void)level, (void)line;
}

void log_line(struct log *log, enum log_level level, const char *format, ...)
{
	char line[1280];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	text_make_printable(line);
	log->write(log, level, line);
}

bool trouble_report(struct trouble *trouble, struct log *log, const struct error *error)
{
	if (strcmp(trouble->last.text, error->text) == 0)
		return false;
	log_line(log, LEVEL_WARNING, "%s", error->text);
	trouble->last = *error;
	return true;
}

bool trouble_report_recurring(struct trouble *trouble, struct log *log, const struct error *error,
			      uint64_t now_ns)
{
	if (now_ns - trouble->seen_ns > 60 * NS_PER_S)
		trouble_clear(trouble);
	trouble->seen_ns = now_ns;
	return trouble_report(trouble, log, error);
}

bool trouble_clear(struct trouble *trouble)
{
	bool was_troubled = trouble->last.text[0] != '\0';

	trouble->last.text[0] = '\0';
	return was_troubled;
}
