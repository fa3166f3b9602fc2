/* The library never prints: it hands lines to the log that its caller passed in. */
#ifndef PANELD_BASE_LOG_H
#define PANELD_BASE_LOG_H

#include "base/error.h"

/* The values are syslog's. */
enum log_level { LEVEL_ERROR = 3, LEVEL_WARNING = 4, LEVEL_INFO = 6 };

struct log {
	void (*write)(struct log *log, enum log_level level, const char *line);
};

/* A `write` for a log that nobody reads. */
void log_nothing(struct log *log, enum log_level level, const char *line);

void log_line(struct log *log, enum log_level level, const char *format, ...) PRINTF_LIKE(3, 4);

/* A fault that is retried: it is logged when it starts or changes, not at each try. */
struct error_log {
	struct error last; /* the text is empty while all is well */
	uint64_t seen_ns;
};

/* Returns whether it wrote a line. */
bool error_log_report(struct error_log *error_log, struct log *log, const struct error *error);
/* For a fault that may come and go: it is logged again only after a quiet minute. */
bool error_log_report_recurring(struct error_log *error_log, struct log *log,
				const struct error *error, uint64_t now_ns);
/* Returns whether there was a fault to clear. */
bool error_log_clear(struct error_log *error_log);

#endif
