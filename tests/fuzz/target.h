/* What each fuzz_NAME.c offers to libFuzzer, and to replay.c. A finding fails as a test does. */
#ifndef PANELD_TESTS_FUZZ_TARGET_H
#define PANELD_TESTS_FUZZ_TARGET_H

#include "tests/support/test.h"

/* The folder of its inputs. */
extern const char target_seeds[];

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
