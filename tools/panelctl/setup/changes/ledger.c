#include "tools/panelctl/setup/changes/ledger.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/setup/changes/content.h"

#define LEDGER_PATH LEDGER_FOLDER "/ledger"

enum { ENTRIES_MAX = 1024, LINE_BYTES_MAX = sizeof(struct path) + 32 };

static const char *const kind_names[ENTRY_KIND_COUNT] = { "file",    "folder", "unit",
							  "enabled", "active", "boot" };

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

bool ledger_open(struct ledger *ledger, struct host *host, struct error *error)
{
	struct path path = host_path(host, LEDGER_PATH);
	struct content content = { 0 };

	*ledger = (struct ledger){ host, allocate(ENTRIES_MAX, sizeof(struct entry), error), 0 };

	bool ok = ledger->entries && content_read(&content, path.text, error);
	char *rest = content.bytes;

	for (const char *line; ok && (line = strsep(&rest, "\n"));)
		if (line[0] && (ledger->count == ENTRIES_MAX ||
				!parse_entry(&ledger->entries[ledger->count++], line)))
			ok = FAIL(error, 0,
				  "%s: \"%.64s\" is no record of a change; fix or delete that line",
				  path.text, line);
	free(content.bytes);
	return ok;
}

void ledger_close(struct ledger *ledger)
{
	free(ledger->entries);
}

bool ledger_has(const struct ledger *ledger, enum entry_kind kind, const char *subject)
{
	for (int i = 0; i < ledger->count; i++)
		if (ledger->entries[i].kind == kind &&
		    strcmp(ledger->entries[i].subject.text, subject) == 0)
			return true;
	return false;
}

static bool store(const struct ledger *ledger, struct error *error)
{
	char *text = allocate((size_t)ledger->count + 1, LINE_BYTES_MAX, error);
	size_t size = 0;

	if (!text)
		return false;
	for (const struct entry *entry = ledger->entries; entry < ledger->entries + ledger->count;
	     entry++) {
		text_format(text + size, LINE_BYTES_MAX, "%s %d %s\n", kind_names[entry->kind],
			    entry->number, entry->subject.text);
		size += strlen(text + size);
	}

	bool stored = content_write(host_path(ledger->host, LEDGER_PATH).text, size ? text : NULL,
				    size, error);

	free(text);
	return stored;
}

/* It counts only once it is committed. */
static struct entry *prepare(struct ledger *ledger, enum entry_kind kind, const char *subject,
			     struct error *error)
{
	struct entry *entry = &ledger->entries[ledger->count];

	if (ledger->count == ENTRIES_MAX) {
		error_format(error, 0, "%s is full; run panelctl setup --undo, then setup again",
			     LEDGER_PATH);
		return NULL;
	}
	/* The copies may be of files that only root can read. A failure shows at the first one. */
	mkdir(host_path(ledger->host, LEDGER_FOLDER).text, 0700);
	*entry = (struct entry){ .kind = kind, .number = ledger->count ? entry[-1].number + 1 : 1 };
	text_copy(entry->subject.text, sizeof(entry->subject.text), subject);
	return entry;
}

static bool commit(struct ledger *ledger, struct error *error)
{
	ledger->count++;
	if (store(ledger, error))
		return true;
	ledger->count--;
	return false;
}

bool ledger_note(struct ledger *ledger, enum entry_kind kind, const char *subject,
		 struct error *error)
{
	return ledger_has(ledger, kind, subject) ||
	       (prepare(ledger, kind, subject, error) && commit(ledger, error));
}

bool ledger_note_unit(struct ledger *ledger, const char *unit, struct error *error)
{
	return ledger_has(ledger, ENTRY_UNIT, unit) ||
	       ((!host_unit_is_enabled(ledger->host, unit) ||
		 ledger_note(ledger, ENTRY_ENABLED, unit, error)) &&
		(!host_unit_is_active(ledger->host, unit) ||
		 ledger_note(ledger, ENTRY_ACTIVE, unit, error)) &&
		ledger_note(ledger, ENTRY_UNIT, unit, error));
}

struct path ledger_copy_path(const struct ledger *ledger, const struct entry *entry,
			     const char *moment)
{
	struct path path = host_path(ledger->host, LEDGER_FOLDER);

	text_append(path.text, sizeof(path.text), "/%d.%s", entry->number, moment);
	return path;
}

static bool make_folders_above(struct ledger *ledger, const char *path, struct error *error)
{
	for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
		struct path folder;

		text_format(folder.text, sizeof(folder.text), "%.*s", (int)(slash - path), path);
		if (access(folder.text, F_OK) == 0)
			continue;
		if (!ledger_note(ledger, ENTRY_FOLDER, folder.text, error))
			return false;
		if (mkdir(folder.text, 0755) < 0 || chmod(folder.text, 0755) < 0)
			return FAIL(error, errno, "cannot make %s: %s", folder.text,
				    strerror(errno));
	}
	return true;
}

bool ledger_note_change(struct ledger *ledger, const char *path, const char *text,
			struct error *error)
{
	const struct entry *entry = make_folders_above(ledger, path, error)
					    ? prepare(ledger, ENTRY_FILE, path, error)
					    : NULL;

	return entry &&
	       content_copy_file(path, ledger_copy_path(ledger, entry, "before").text, error) &&
	       content_write(ledger_copy_path(ledger, entry, "after").text, text,
			     text ? strlen(text) : 0, error) &&
	       commit(ledger, error);
}

bool ledger_note_new_file(struct ledger *ledger, const char *path, struct error *error)
{
	const struct entry *entry = prepare(ledger, ENTRY_FILE, path, error);

	return entry &&
	       content_write(ledger_copy_path(ledger, entry, "before").text, NULL, 0, error) &&
	       content_copy_file(path, ledger_copy_path(ledger, entry, "after").text, error) &&
	       commit(ledger, error);
}

bool ledger_strike(struct ledger *ledger, int index, struct error *error)
{
	struct entry struck = ledger->entries[index];

	ledger->count--;
	memmove(&ledger->entries[index], &ledger->entries[index + 1],
		(size_t)(ledger->count - index) * sizeof(struck));
	if (!store(ledger, error))
		return false;
	unlink(ledger_copy_path(ledger, &struck, "before").text);
	unlink(ledger_copy_path(ledger, &struck, "after").text);
	rmdir(host_path(ledger->host, LEDGER_FOLDER).text); /* if that was all */
	return true;
}
