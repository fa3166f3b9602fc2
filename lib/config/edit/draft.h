/* A user's file while it is being changed. All but the changed settings stays as it was typed. */
#ifndef PANELD_CONFIG_EDIT_DRAFT_H
#define PANELD_CONFIG_EDIT_DRAFT_H

#include "config/config.h"

struct draft {
	const char *path;
	char *text; /* as in struct input */
	bool has_crlf;
};

/* After any of these three, whatever the result, call draft_finish(). */
bool draft_init(struct draft *draft, const char *path, const char *text, struct error *error);
bool draft_read(struct draft *draft, const char *path, struct error *error);
bool draft_copy(struct draft *draft, const struct draft *from, struct error *error);
void draft_finish(struct draft *draft);

/*
 * These two take a path such as "gpio.dc", and need a text of sound syntax. Where the setting or
 * its group comes from an @include, that file's text takes the directive's place first, since
 * other panels may share the file.
 */
bool draft_set(struct draft *draft, const char *setting, const char *value, struct error *error);
/* Turns the setting into a comment, if it is there. */
bool draft_unset(struct draft *draft, const char *setting, struct error *error);

/* The text with the line ends that the file had. Release it with free(). */
char *draft_bytes(const struct draft *draft, struct error *error);

#endif
