/* Reading a mapping whose file was cut short, or whose device has gone, raises SIGBUS. */
#ifndef PANELD_SOURCE_SIGBUS_H
#define PANELD_SOURCE_SIGBUS_H

#include <stdbool.h>

/* Takes over the process's SIGBUS. Outside a guarded call the signal stays fatal. */
void sigbus_install_handler(void);

/* Returns false when SIGBUS cut the call short; so it must hold no resource. */
bool sigbus_try_call(void (*function)(void *context), void *context);

#endif
