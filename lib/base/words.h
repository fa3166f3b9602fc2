/* Reads blank-separated words from text. A '#' starts a comment, and a BOM is skipped. */
#ifndef PANELD_BASE_WORDS_H
#define PANELD_BASE_WORDS_H

#include <stdbool.h>
#include <stdint.h>

struct words {
	const char *rest;
};

struct words words_of(const char *text);
bool words_at_end(struct words *words);

/* Each takes the next word only when it is of that kind. */
bool words_take(struct words *words, const char *word);
bool words_take_int64(struct words *words, int64_t low, int64_t high, int64_t *value);
bool words_take_int(struct words *words, int low, int high, int *value);
bool words_take_double(struct words *words, double *value);

#endif
