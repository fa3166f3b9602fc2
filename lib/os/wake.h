/* Descriptors that wake the daemon. */
#ifndef PANELD_OS_WAKE_H
#define PANELD_OS_WAKE_H

#include "os/os.h"

/*
 * Makes fd non-blocking and adds it to os->wake_fd, until it is closed. Its owner must empty it
 * on each wake-up. Returns 0 or a negative errno value.
 */
int os_wake_on(struct os *os, int fd);
/* Only makes it non-blocking. */
int os_never_block(int fd);

#endif
