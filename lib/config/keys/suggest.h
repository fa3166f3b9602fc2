/* The second half of an error: what the user may have meant, and what there is to choose from. */
#ifndef PANELD_CONFIG_KEYS_SUGGEST_H
#define PANELD_CONFIG_KEYS_SUGGEST_H

#include "config/config.h"

/* The best candidate so far for a mistyped word. Start with only `word` set. */
struct nearest {
	const char *word;
	const char *found; /* NULL while no candidate is near enough */
	int distance;
};

/* Returns whether the candidate is the new best. It is kept by pointer. */
bool nearest_consider(struct nearest *nearest, const char *candidate);

/* Adds an item to a list in prose, with a comma if it is not the first. */
void list_append(char *list, size_t size, const char *item);

/* Advice for a name that the group lacks; "" is the top level. */
void suggest_key(char *advice, size_t size, const char *group, const char *name);

#endif
