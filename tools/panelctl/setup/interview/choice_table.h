/* What `setup` can set. A row gives a flag, and has its setting written when it changes. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CHOICE_TABLE_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CHOICE_TABLE_H

#include "config/config.h"

struct choice {
	const char *name; /* the flag without its dashes */
	const char *setting;
	size_t offset, size; /* of the member of struct config */
	bool (*parse)(const struct choice *choice, struct config *config, const char *value);
	const char *expected;
};

/* Ends with a NULL name. */
enum { CHOICES_MAX = 32 };

extern const struct choice choice_table[];

/* Takes the value as a person types it. */
bool choice_set(struct config *config, const char *name, const char *value, struct error *error);
/* As in "--rotation 270 --invert yes". */
bool choice_set_flags(struct config *config, const char *flags, struct error *error);

#endif
