/*
 * What setup has changed, kept so that undo.h can take it back. Each change is entered before it is
 * made. The folder has the file `ledger`, with a line "KIND NUMBER SUBJECT" for each entry, and for
 * a file its content as NUMBER.before and NUMBER.after; a copy is missing where the file was.
 * The package's postrm reads this too.
 */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_CHANGES_LEDGER_H
#define PANELD_TOOLS_PANELCTL_SETUP_CHANGES_LEDGER_H

#include "tools/panelctl/setup/host.h"

/* Not in the daemon's own folder: root acts on what is here. */
#define LEDGER_FOLDER "/var/lib/paneld-setup"

enum entry_kind {
	ENTRY_FILE,
	ENTRY_FOLDER, /* was not there */
	/* A unit, which was as the next two say, if they follow, and else disabled and stopped. */
	ENTRY_UNIT,
	ENTRY_ENABLED,
	ENTRY_ACTIVE,
	ENTRY_BOOT, /* the boot files have edits, which they mark themselves */
	ENTRY_KIND_COUNT,
};

struct entry {
	enum entry_kind kind;
	int number;
	struct path subject; /* a path has the host's root before it */
};

struct ledger {
	struct host *host;
	struct entry *entries;
	int count;
};

/* Writes nothing. Call ledger_close() either way. */
bool ledger_open(struct ledger *ledger, struct host *host, struct error *error);
void ledger_close(struct ledger *ledger);
bool ledger_has(const struct ledger *ledger, enum entry_kind kind, const char *subject);

/* For a folder that is yet to be made, or the boot files. The same entry is made only once. */
bool ledger_note(struct ledger *ledger, enum entry_kind kind, const char *subject,
		 struct error *error);
/* Only the state before the first change counts. */
bool ledger_note_unit(struct ledger *ledger, const char *unit, struct error *error);
/* For a file that is about to get this text; NULL is no file. It makes the folders above. */
bool ledger_note_change(struct ledger *ledger, const char *path, const char *text,
			struct error *error);
/* For a file that has just been made by other means. */
bool ledger_note_new_file(struct ledger *ledger, const char *path, struct error *error);

/* `moment` is "before" or "after". */
struct path ledger_copy_path(const struct ledger *ledger, const struct entry *entry,
			     const char *moment);
/* Deletes the entry and its copies, and with the last one the folder. */
bool ledger_strike(struct ledger *ledger, int index, struct error *error);

#endif
