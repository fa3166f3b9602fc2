/* Lets a tool finish tidily after SIGINT or SIGTERM. */
#ifndef PANELD_TOOLS_COMMON_INTERRUPT_H
#define PANELD_TOOLS_COMMON_INTERRUPT_H

#include <stdbool.h>

/* From here on those signals only set the flag, and make a blocking call fail with EINTR. */
void interrupt_catch(void);
bool interrupt_was_caught(void);

#endif
