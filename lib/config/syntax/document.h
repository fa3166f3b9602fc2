/* One file with its includes, parsed by libconfig. */
#ifndef PANELD_CONFIG_SYNTAX_DOCUMENT_H
#define PANELD_CONFIG_SYNTAX_DOCUMENT_H

#include <libconfig.h>

#include "config/syntax/input.h"
#include "config/syntax/origin.h"

enum {
	NESTING_MAX = 16,
	/* List elements count too. libconfig's time grows with the square of a group's size. */
	SETTINGS_MAX = 4096,
};

/* The tree has no arrays and no 64-bit integers: only lists and ints. */
struct document {
	config_t tree;
	const char *path;
	int count;
	struct origin origins[SETTINGS_MAX];
};

/* Frees input.text, whatever the result. */
struct document *document_create(struct input input, struct inputs *inputs, struct error *error);
/* Accepts NULL. */
void document_destroy(struct document *document);

struct origin document_origin(const struct document *document, const config_setting_t *setting);

#endif
