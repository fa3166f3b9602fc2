/* What `setup` settles, whether by flags or by questions, and the file that it writes. */
#ifndef PANELD_TOOLS_PANELCTL_CHOICES_H
#define PANELD_TOOLS_PANELCTL_CHOICES_H

#include "config/config.h"

struct choices {
	const char *path;
	struct config module; /* what the module file gives by itself */
	struct config chosen;
	bool has_module;
};

/* Starts from the file that is there, if that loads. */
void choices_init(struct choices *choices, const char *path);
/* For another module than before, all but the source, power and similar settings start afresh. */
bool choices_pick_module(struct choices *choices, const char *name, struct error *error);

/* Sets what the flag of that name, without its dashes, stands for. */
bool choices_set(struct choices *choices, const char *name, const char *value, struct error *error);
/* The names that choices_set() knows; it ends with NULL. */
extern const char *const choice_names[];

/* Reads the choices back as the daemon would. */
bool choices_check(const struct choices *choices, struct config *checked, struct error *error);
/* Writes the file, and keeps the old one under another name. It says what it did. */
bool choices_save(const struct choices *choices, struct error *error);

#endif
