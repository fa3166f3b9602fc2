/* The real board. */
#ifndef PANELD_OS_LINUX_H
#define PANELD_OS_LINUX_H

#include "base/error.h"
#include "os/os.h"

bool linux_os_init(struct os *os, struct error *error);
void linux_os_finish(struct os *os);

#endif
