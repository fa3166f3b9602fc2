#include "tools/panelctl/setup/state/record.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/setup/state/content.h"

#define LEDGER_PATH RECORD_FOLDER "/ledger"

enum { ENTRIES_MAX = 1024, LINE_BYTES_MAX = sizeof(struct path) + 32 };

static const char *const kind_names[ENTRY_KIND_COUNT] = { "file",   "folder", "unit",  "enabled",
							  "active", "boot",   "marked" };

static bool parse_entry(struct entry *entry, const char *line)
{
	struct words words = words_of(line);

	entry->kind = 0;
	while (entry->kind < ENTRY_KIND_COUNT && !words_take(&words, kind_names[entry->kind]))
		entry->kind++;
	return entry->kind < ENTRY_KIND_COUNT &&
	       words_take_int(&words, 1, INT_MAX - ENTRIES_MAX, &entry->number) &&
	       text_copy(entry->subject.text, sizeof(entry->subject.text),
			 words.rest + strspn(words.rest, " ")) &&
	       entry->subject.text[0];
}

/* It is in /run so that it need never be removed, which would let a second holder in. */
static bool lock(struct record *record, struct error *error)
{
	struct path path = host_path(record->host, "/run/paneld-setup.lock");
	int fd = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (fd < 0)
		return FAIL(error, errno, "cannot make %s: %s; is /run mounted?", path.text,
			    strerror(errno));
	if (flock(fd, LOCK_EX | LOCK_NB) < 0) {
		close(fd);
		return FAIL(error, EBUSY,
			    "another panelctl setup is running; let it finish, and try again");
	}
	record->lock_fd = fd;
	return true;
}

bool record_open(struct record *record, struct host *host, bool for_changes, struct error *error)
{
	struct path path = host_path(host, LEDGER_PATH);
	struct content content = { 0 };

	*record =
		(struct record){ host, allocate(ENTRIES_MAX, sizeof(struct entry), error), 0, -1 };

	bool ok = record->entries && (!for_changes || lock(record, error)) &&
		  content_read(&content, path.text, error);
	char *rest = content.bytes;

	for (const char *line; ok && (line = strsep(&rest, "\n"));)
		if (line[0] && (record->count == ENTRIES_MAX ||
				!parse_entry(&record->entries[record->count++], line)))
			ok = FAIL(error, 0,
				  "%s: \"%.64s\" is no record of a change; fix or delete that line",
				  path.text, line);
	free(content.bytes);
	return ok;
}

/* With no ledger, what is in the folder was made for a change that never came. */
static void remove_folder(const struct host *host)
{
	glob_t copies = host_glob(host, RECORD_FOLDER "/[0-9]*.[ab]*");

	for (size_t i = 0; i < copies.gl_pathc; i++)
		unlink(copies.gl_pathv[i]);
	globfree(&copies);
	rmdir(host_path(host, RECORD_FOLDER).text);
}

void record_close(struct record *record)
{
	if (record->entries && record->lock_fd >= 0) {
		if (!host_has(record->host, LEDGER_PATH))
			remove_folder(record->host);
		close(record->lock_fd);
	}
	free(record->entries);
}

const struct entry *record_find(const struct record *record, int count, enum entry_kind kind,
				const char *subject)
{
	for (int i = count - 1; i >= 0; i--)
		if (record->entries[i].kind == kind &&
		    strcmp(record->entries[i].subject.text, subject) == 0)
			return &record->entries[i];
	return NULL;
}

bool record_has(const struct record *record, enum entry_kind kind, const char *subject)
{
	return record_find(record, record->count, kind, subject);
}

/* `left_out` may be NULL. */
static bool store(const struct record *record, const struct entry *left_out, struct error *error)
{
	char *text = allocate((size_t)record->count + 1, LINE_BYTES_MAX, error);
	size_t size = 0;

	if (!text)
		return false;
	for (const struct entry *entry = record->entries; entry < record->entries + record->count;
	     entry++) {
		if (entry == left_out)
			continue;
		text_format(text + size, LINE_BYTES_MAX, "%s %d %s\n", kind_names[entry->kind],
			    entry->number, entry->subject.text);
		size += strlen(text + size);
	}

	bool stored = content_write(host_path(record->host, LEDGER_PATH).text, size ? text : NULL,
				    size, error);

	free(text);
	return stored;
}

/* It counts only once it is committed. */
static struct entry *prepare(struct record *record, enum entry_kind kind, const char *subject,
			     struct error *error)
{
	struct entry *entry = &record->entries[record->count];

	if (record->count == ENTRIES_MAX) {
		error_format(error, 0, "%s is full; run panelctl setup --undo, then setup again",
			     LEDGER_PATH);
		return NULL;
	}
	/* The copies may be of files that only root can read. A failure shows at the first one. */
	mkdir(host_path(record->host, RECORD_FOLDER).text, 0700);
	*entry = (struct entry){ .kind = kind, .number = record->count ? entry[-1].number + 1 : 1 };
	text_copy(entry->subject.text, sizeof(entry->subject.text), subject);
	return entry;
}

static bool commit(struct record *record, struct error *error)
{
	record->count++;
	if (store(record, NULL, error))
		return true;
	record->count--;
	return false;
}

bool record_note(struct record *record, enum entry_kind kind, const char *subject,
		 struct error *error)
{
	return record_has(record, kind, subject) ||
	       (prepare(record, kind, subject, error) && commit(record, error));
}

bool record_note_unit(struct record *record, const char *unit, struct error *error)
{
	return record_has(record, ENTRY_UNIT, unit) ||
	       ((!host_unit_is_enabled(record->host, unit) ||
		 record_note(record, ENTRY_ENABLED, unit, error)) &&
		(!host_unit_is_active(record->host, unit) ||
		 record_note(record, ENTRY_ACTIVE, unit, error)) &&
		record_note(record, ENTRY_UNIT, unit, error));
}

struct path record_copy_path(const struct record *record, const struct entry *entry,
			     const char *moment)
{
	struct path path = host_path(record->host, RECORD_FOLDER);

	text_append(path.text, sizeof(path.text), "/%d.%s", entry->number, moment);
	return path;
}

bool record_wrote(const struct record *record, int count, const char *subject, const char *path)
{
	for (const struct entry *entry; (entry = record_find(record, count, ENTRY_FILE, subject));
	     count = (int)(entry - record->entries))
		if (content_is_same(path, record_copy_path(record, entry, "after").text))
			return true;
	return false;
}

/* A run that was cut short leaves a newer entry than the one that the file is of. */
bool record_is_setups(const struct record *record, const char *path)
{
	return record_wrote(record, record->count, path, path);
}

static bool make_folders_above(struct record *record, const char *path, struct error *error)
{
	for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
		struct path folder;

		text_format(folder.text, sizeof(folder.text), "%.*s", (int)(slash - path), path);
		if (access(folder.text, F_OK) == 0)
			continue;
		if (!record_note(record, ENTRY_FOLDER, folder.text, error))
			return false;
		if (mkdir(folder.text, 0755) < 0 || chmod(folder.text, 0755) < 0)
			return FAIL(error, errno, "cannot make %s: %s", folder.text,
				    strerror(errno));
	}
	return true;
}

/* A copy from a run that was cut short may be there, and would keep its permissions. */
static bool keep_copy(struct record *record, const struct entry *entry, const char *moment,
		      struct error *error)
{
	struct path copy = record_copy_path(record, entry, moment);

	return content_write(copy.text, NULL, 0, error) &&
	       content_copy_file(entry->subject.text, copy.text, entry->subject.text, error);
}

bool record_write_file(struct record *record, const char *path, const char *bytes, size_t size,
		       struct error *error)
{
	const struct entry *entry = make_folders_above(record, path, error)
					    ? prepare(record, ENTRY_FILE, path, error)
					    : NULL;

	return entry && keep_copy(record, entry, "before", error) &&
	       content_write(record_copy_path(record, entry, "after").text, bytes, size, error) &&
	       commit(record, error) && content_write(path, bytes, size, error);
}

bool record_note_new_file(struct record *record, const char *path, struct error *error)
{
	const struct entry *entry = prepare(record, ENTRY_FILE, path, error);

	return entry &&
	       content_write(record_copy_path(record, entry, "before").text, NULL, 0, error) &&
	       keep_copy(record, entry, "after", error) && commit(record, error);
}

bool record_strike(struct record *record, int index, struct error *error)
{
	struct entry *entry = &record->entries[index];

	if (!store(record, entry, error))
		return false;
	unlink(record_copy_path(record, entry, "before").text);
	unlink(record_copy_path(record, entry, "after").text);
	memmove(entry, entry + 1, (size_t)(--record->count - index) * sizeof(*entry));
	return true;
}
