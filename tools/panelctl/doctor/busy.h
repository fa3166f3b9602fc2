/* Keeps a processor busy, since some boards slow their SPI clock while they idle. */
#ifndef PANELD_TOOLS_PANELCTL_DOCTOR_BUSY_H
#define PANELD_TOOLS_PANELCTL_DOCTOR_BUSY_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/error.h"
#include "os/os.h"

struct busy {
	pthread_t thread;
	atomic_bool must_stop;
};

/* Returns once the board has had time to speed up. On success, call busy_stop(). */
bool busy_start(struct busy *busy, struct os *os, struct error *error);
void busy_stop(struct busy *busy);

#endif
