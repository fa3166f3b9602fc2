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
struct trouble {
	struct error last; /* the text is empty while all is well */
	uint64_t seen_ns;
};

/* Returns whether it wrote a line. */
bool trouble_report(struct trouble *trouble, struct log *log, const struct error *error);
/* For a fault that may come and go: it is logged again only after a quiet minute. */
bool trouble_report_recurring(struct trouble *trouble, struct log *log, const struct error *error,
			      uint64_t now_ns);
/* Returns whether there was a fault to clear. */
bool trouble_clear(struct trouble *trouble);

#endif
