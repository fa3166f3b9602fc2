/* The module files of a folder, by group, for `modules` and for setup's menu. */
#ifndef PANELD_TOOLS_PANELCTL_COMMANDS_CATALOGUE_H
#define PANELD_TOOLS_PANELCTL_COMMANDS_CATALOGUE_H

#include "config/config.h"

/* All of it is fit to print. */
struct catalogue_entry {
	char name[CONFIG_NAME_SIZE], group[CONFIG_NAME_SIZE], controller[CONFIG_NAME_SIZE];
	char description[CONFIG_TEXT_SIZE], aliases[CONFIG_TEXT_SIZE];
	char size[32], buses[64];
	const char *touch; /* its type, or "" */
};

struct catalogue {
	int count;
	struct catalogue_entry entries[MODULES_MAX];
};

/* Bases are looked up in `installed`. A file that cannot be loaded gives a warning. Call free(). */
struct catalogue *catalogue_read(const char *folder, const char *installed, struct error *error);
/* Whether each of the blank-separated words is somewhere in it, in any case. */
bool catalogue_matches(const struct catalogue_entry *entry, const char *words);

#endif
