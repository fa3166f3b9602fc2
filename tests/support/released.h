/* The files that a release wrote or accepted, and what must stay true of them. */
#ifndef PANELD_TESTS_SUPPORT_RELEASED_H
#define PANELD_TESTS_SUPPORT_RELEASED_H

#include "config/places.h"
#include "tests/support/test.h"

#define RELEASED_F799452 "tests/released/0.1.0"
#define RELEASED_7C1172B "tests/released/0.1.0-7c1172b"

/* One of those. The functions below read from it. */
extern const char *released_folder;

/* Runs an array of tests on one release's folder. */
#define RUN_ON_RELEASE(folder, tests)                                                              \
	(released_folder = (folder), cmocka_run_group_tests_name(folder, tests, NULL, NULL))

/* The absolute path of a file in that folder. */
struct path released_path(const char *format, ...) PRINTF_LIKE(1, 2);

/*
 * What --check printed for etc/NAME, with /etc/paneld replaced by where that folder is now. Release
 * it with free().
 */
char *released_settings(const char *name);

enum leeway { EXACT_VALUES, MODULE_CORRECTIONS };

/* Requires that --check output has each value that the release printed. It may have more keys. */
void expect_released_settings(const char *name, const char *printed, enum leeway leeway);

/* The next line of a table, without its newline. Comments are skipped. */
bool released_next_row(FILE *table, char *row, int size);

#endif
