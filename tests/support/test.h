/* What every test includes. Tests run from the project's root. */
#ifndef PANELD_TESTS_SUPPORT_TEST_H
#define PANELD_TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/log.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails the test with a message. The analyser is told that it does not return. */
#define require(condition, ...)                                                                    \
	do {                                                                                       \
		if (!(condition)) {                                                                \
			print_error(__VA_ARGS__);                                                  \
			print_error("\n");                                                         \
			fail();                                                                    \
			abort();                                                                   \
		}                                                                                  \
	} while (0)

#define assert_contains(text, part)                                                                \
	do {                                                                                       \
		const char *searched = (text);                                                     \
		require(strstr(searched, part), "\"%s\" is not in \"%s\"", part, searched);        \
	} while (0)

/* A log that keeps its lines. */
struct test_log {
	struct log log;
	char text[16384];
};

void test_log_init(struct test_log *log);
int count_occurrences(const char *text, const char *part);

/* The same numbers for the same seed on every machine. */
uint32_t random_next(uint64_t *seed);
/* From low to high, both included. */
int random_between(uint64_t *seed, int low, int high);

/* A path in a folder that is removed when the test program ends. Valid for 16 further calls. */
const char *scratch_path(const char *name);
/* These return the path. */
const char *scratch_write(const char *name, const void *bytes, size_t size);
const char *scratch_write_text(const char *name, const char *text);

#endif
