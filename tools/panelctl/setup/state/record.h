/*
 * What setup has made of the system. Each change is entered before it is made. The folder has the
 * file `ledger`, with a line "KIND NUMBER SUBJECT" for each entry, and for a file its content as
 * NUMBER.before and NUMBER.after; a copy is missing where the file was.
 */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_STATE_RECORD_H
#define PANELD_TOOLS_PANELCTL_SETUP_STATE_RECORD_H

#include "tools/panelctl/setup/host.h"

/* Not in the daemon's own folder: root acts on what is here. */
#define RECORD_FOLDER "/var/lib/paneld-setup"

enum entry_kind {
	ENTRY_FILE,   /* one for each time that it was written */
	ENTRY_FOLDER, /* was not there */
	/* A unit, which was as the next two say, if it has them, and else disabled and stopped. */
	ENTRY_UNIT,
	ENTRY_ENABLED,
	ENTRY_ACTIVE,
	/* Files that stay the user's, and in which setup marks its own edits. */
	ENTRY_BOOT,
	ENTRY_MARKED,
	ENTRY_KIND_COUNT,
};

struct entry {
	enum entry_kind kind;
	int number;
	struct path subject; /* a path has the host's root before it */
};

struct record {
	struct host *host;
	struct entry *entries;
	int count;
	int lock_fd; /* -1 unless it is open for changes */
};

/* Only one process at a time can have it open for changes. Call record_close() either way. */
bool record_open(struct record *record, struct host *host, bool for_changes, struct error *error);
void record_close(struct record *record);

/* The newest such entry among the first `count`, or NULL. */
const struct entry *record_find(const struct record *record, int count, enum entry_kind kind,
				const char *subject);
bool record_has(const struct record *record, enum entry_kind kind, const char *subject);
/* Whether the file is as one of the first `count` entries wrote the file `subject`. */
bool record_wrote(const struct record *record, int count, const char *subject, const char *path);
/* Whether setup has written the file, and nobody has edited it since. */
bool record_is_setups(const struct record *record, const char *path);
/* `moment` is "before" or "after". */
struct path record_copy_path(const struct record *record, const struct entry *entry,
			     const char *moment);

/* For any kind but a file. The same entry is made only once. */
bool record_note(struct record *record, enum entry_kind kind, const char *subject,
		 struct error *error);
/* Only the state before the first change counts. */
bool record_note_unit(struct record *record, const char *unit, struct error *error);
/* Enters the change, makes the folders above, and writes the file. */
bool record_write_file(struct record *record, const char *path, const char *bytes, size_t size,
		       struct error *error);
/* For a file that has just been made by other means. */
bool record_note_new_file(struct record *record, const char *path, struct error *error);
/* Deletes the entry and its copies. */
bool record_strike(struct record *record, int index, struct error *error);

#endif
