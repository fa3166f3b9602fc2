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

bool error_log_report(struct error_log *error_log, struct log *log, const struct error *error)
{
	if (strcmp(error_log->last.text, error->text) == 0)
		return false;
	log_line(log, LEVEL_WARNING, "%s", error->text);
	error_log->last = *error;
	return true;
}

bool error_log_report_recurring(struct error_log *error_log, struct log *log,
				const struct error *error, uint64_t now_ns)
{
	if (now_ns - error_log->seen_ns > 60 * NS_PER_S)
		error_log_clear(error_log);
	error_log->seen_ns = now_ns;
	return error_log_report(error_log, log, error);
}

bool error_log_clear(struct error_log *error_log)
{
	bool had_error = error_log->last.text[0] != '\0';

	error_log->last.text[0] = '\0';
	return had_error;
}
