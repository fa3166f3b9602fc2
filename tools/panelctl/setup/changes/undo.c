#include "tools/panelctl/setup/changes/undo.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/boot/boot_file.h"
#include "tools/panelctl/setup/changes/content.h"
#include "tools/panelctl/setup/changes/ledger.h"

struct undo {
	struct host *host;
	struct ledger ledger;
	struct undo_options options;
	struct error error;
	int failures;
};

static bool is_first_of_its_file(const struct undo *undo, const struct entry *entry)
{
	struct ledger earlier = undo->ledger;

	earlier.count = (int)(entry - earlier.entries);
	return !ledger_has(&earlier, ENTRY_FILE, entry->subject.text);
}

static bool leave_edited(struct undo *undo, const char *path, const char *before)
{
	struct path kept;

	printf("Left %s, which has been changed since setup wrote it.\n", printable(path).text);
	if (access(before, F_OK) < 0)
		return true;
	text_format(kept.text, sizeof(kept.text), "%s.before-setup", path);
	while (access(kept.text, F_OK) == 0 && !content_is_same(kept.text, before) &&
	       text_append(kept.text, sizeof(kept.text), "~"))
		continue;
	printf("What it had before is in %s.\n", printable(kept.text).text);
	return content_copy_file(before, kept.text, &undo->error);
}

/* Later entries come first, so a file goes back as far as the user's last edit. */
static bool undo_file(struct undo *undo, const struct entry *entry)
{
	struct path before = ledger_copy_path(&undo->ledger, entry, "before");
	const char *path = entry->subject.text;
	bool is_first = is_first_of_its_file(undo, entry);

	if (content_is_same(path, before.text))
		return true;
	if (!content_is_same(path, ledger_copy_path(&undo->ledger, entry, "after").text))
		return !is_first || leave_edited(undo, path, before.text);
	if (!content_copy_file(before.text, path, &undo->error))
		return false;
	if (is_first)
		printf("%s %s.\n", access(path, F_OK) == 0 ? "Put back" : "Removed",
		       printable(path).text);
	return true;
}

/* While the files that it runs with are still there. */
static bool halt_unit(struct undo *undo, const char *unit)
{
	struct host *host = undo->host;

	if (host_unit_is_active(host, unit) &&
	    !host_run(host, ARGUMENTS("systemctl", "stop", unit), &undo->error))
		return false;
	if (ledger_has(&undo->ledger, ENTRY_ENABLED, unit) || !host_unit_is_enabled(host, unit))
		return true;
	if (!host_run(host, ARGUMENTS("systemctl", "disable", unit), &undo->error))
		return false;
	printf("Stopped and disabled %s.\n", unit);
	return true;
}

static bool undo_boot_files(struct undo *undo)
{
	struct boot_files files = boot_files_find(undo->host->root);
	char changes[4096];

	if (files.system == BOOT_UNKNOWN)
		return FAIL(&undo->error, 0, "the boot files are not there; mount their partition");
	if (!boot_undo_describe(&files, changes, sizeof(changes), &undo->error) ||
	    !boot_undo(&files, &undo->error))
		return false;
	print_lines(changes);
	if (changes[0])
		puts("That counts from the next boot; SPI stays as it is until then.");
	return true;
}

static bool undo_entry(struct undo *undo, const struct entry *entry)
{
	const char *subject = entry->subject.text;

	switch (entry->kind) {
	case ENTRY_UNIT:
		return halt_unit(undo, subject);
	case ENTRY_FILE:
		return undo_file(undo, entry);
	case ENTRY_FOLDER:
		rmdir(subject); /* unless something else is in it */
		return true;
	case ENTRY_BOOT:
		return undo_boot_files(undo);
	case ENTRY_ENABLED:
		return host_unit_is_enabled(undo->host, subject) ||
		       host_run(undo->host, ARGUMENTS("systemctl", "enable", subject),
				&undo->error);
	default:
		return undo->options.keeps_config || !host_runs_systemd(undo->host) ||
		       host_run(undo->host, ARGUMENTS("systemctl", "start", subject), &undo->error);
	}
}

static bool is_kept(const struct undo *undo, const struct entry *entry)
{
	const char *path = entry->subject.text;

	return undo->options.keeps_config &&
	       (text_starts_with(path, host_path(undo->host, "/etc/paneld").text) ||
		text_starts_with(path, host_path(undo->host, "/var/lib/paneld").text));
}

static void describe(const struct undo *undo, const struct entry *entry)
{
	const char *subject = entry->subject.text;

	if (entry->kind == ENTRY_UNIT)
		printf("Would %s %s.\n",
		       ledger_has(&undo->ledger, ENTRY_ENABLED, subject) ? "keep enabled"
									 : "stop and disable",
		       subject);
	else if (entry->kind == ENTRY_BOOT)
		puts("Would take setup's edits out of the boot files.");
	else if (entry->kind == ENTRY_FILE && is_first_of_its_file(undo, entry))
		printf("Would %s %s, unless it has been changed since.\n",
		       access(ledger_copy_path(&undo->ledger, entry, "before").text, F_OK) == 0
			       ? "put back"
			       : "remove",
		       printable(subject).text);
}

static void undo_all_of(struct undo *undo, enum entry_kind kind)
{
	/* An earlier entry of a file would take a failed later one for the user's edit. */
	int failures = undo->failures;

	for (int i = undo->ledger.count - 1; i >= 0; i--) {
		const struct entry *entry = &undo->ledger.entries[i];

		if (entry->kind != kind || is_kept(undo, entry))
			continue;
		if (undo->options.is_dry_run) {
			describe(undo, entry);
		} else if (kind == ENTRY_FILE && undo->failures > failures) {
			return;
		} else if (!undo_entry(undo, entry) ||
			   !ledger_strike(&undo->ledger, i, &undo->error)) {
			printf("Not undone: %s.\n", undo->error.text);
			undo->failures++;
		}
	}
}

static void undo_all(struct undo *undo)
{
	undo_all_of(undo, ENTRY_UNIT);
	undo_all_of(undo, ENTRY_BOOT);
	undo_all_of(undo, ENTRY_FILE);
	if (undo->failures)
		return;
	undo_all_of(undo, ENTRY_FOLDER);
	if (!undo->options.is_dry_run && host_runs_systemd(undo->host))
		host_succeeds(undo->host, ARGUMENTS("systemctl", "daemon-reload"));
	undo_all_of(undo, ENTRY_ENABLED);
	undo_all_of(undo, ENTRY_ACTIVE);
}

bool undo_setup(struct host *host, struct undo_options options, struct error *error)
{
	struct undo undo = { .host = host, .options = options };
	bool ok = ledger_open(&undo.ledger, host, error);

	if (ok && !undo.ledger.count)
		puts("There is nothing to undo: setup has changed nothing of the system.");
	else if (ok)
		undo_all(&undo);
	ledger_close(&undo.ledger);
	return ok && (!undo.failures ||
		      FAIL(error, 0, "not all was undone; fix the cause, and run this again: %s",
			   undo.error.text));
}
