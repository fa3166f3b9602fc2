/* The real board. */
#ifndef PANELD_OS_LINUX_LINUX_H
#define PANELD_OS_LINUX_LINUX_H

#include "base/error.h"
#include "os/worker.h"

/* A source is real even where the panel is simulated, and so asks these. */
extern const struct card_ops linux_card_ops;

/* A real thread, which a test may give to another back end. */
extern const struct worker_ops linux_worker_ops;
void linux_worker_finish(struct os *os);

bool linux_os_init(struct os *os, struct error *error);
void linux_os_finish(struct os *os);

#endif
