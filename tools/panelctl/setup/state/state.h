/*
 * The whole state that the system should have, for all of its panels. Reaching it makes what is
 * missing, and takes back whatever else is in the record. So undo is a state that wants nothing.
 */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_STATE_STATE_H
#define PANELD_TOOLS_PANELCTL_SETUP_STATE_STATE_H

#include "tools/panelctl/boot/boot_file.h"
#include "tools/panelctl/setup/state/content.h"
#include "tools/panelctl/setup/state/record.h"

enum { WANTS_MAX = 128 };

enum want_kind {
	WANT_FILE,     /* unless the user has made or edited it; with no content, as it is */
	WANT_SETTINGS, /* a file of the user's own, which setup was asked to change */
	WANT_BOOT,
	WANT_MARKS, /* the file's leftovers are switched off; see survey/leftovers.h */
	WANT_UNIT_ENABLED,
	WANT_UNIT_DISABLED,
	WANT_UNIT_AS_IT_IS,
};

struct want {
	enum want_kind kind;
	struct path subject; /* a path as the host sees it, a unit, or a boot edit's text */
	const char *reason;
	bool is_optional;
	struct content content;
	struct boot_edit edit; /* less its text and reason */
};

/* It starts as all zero. */
struct state {
	struct want wants[WANTS_MAX + 1]; /* the last takes the overflow */
	int count;
	bool drops_settings; /* configurations, modules and calibrations are taken back too */
	bool starts_nothing; /* not even a unit that ran before setup */
};

/* Wanting a thing again gives the same want. */
struct want *state_want(struct state *state, enum want_kind kind, const char *subject,
			const char *reason);
/* It keeps a copy of the bytes. */
bool state_want_file(struct state *state, enum want_kind kind, const char *path, const void *bytes,
		     size_t size, const char *reason, struct error *error);
bool state_has_optional(const struct state *state);
void state_finish(struct state *state);

/* Prints each difference. It fails where reaching the state would be refused. */
bool state_describe(const struct state *state, struct record *record, struct error *error);
/* What could not be taken back stays in the record for another try, and the rest still goes. */
bool state_reach(const struct state *state, struct record *record, struct error *error);

#endif
