/* For tests of sources, which are linked with --wrap=mirror_init. */
#ifndef PANELD_TESTS_SUPPORT_MIRROR_SPY_H
#define PANELD_TESTS_SUPPORT_MIRROR_SPY_H

#include "engine/mirror.h"

/* That of the engine which was created last. */
struct mirror *spied_mirror(void);

#endif
