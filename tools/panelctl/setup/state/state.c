#include "tools/panelctl/setup/state/state.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/survey/leftovers.h"

struct want *state_want(struct state *state, enum want_kind kind, const char *subject,
			const char *reason)
{
	struct want *want = state->wants;

	while (want < state->wants + min_int(state->count, WANTS_MAX) &&
	       (want->kind != kind || strcmp(want->subject.text, subject) != 0))
		want++;
	state->count = max_int(state->count, (int)(want - state->wants) + 1);
	want->kind = kind;
	want->reason = reason;
	text_copy(want->subject.text, sizeof(want->subject.text), subject);
	return want;
}

bool state_want_file(struct state *state, enum want_kind kind, const char *path, const void *bytes,
		     size_t size, const char *reason, struct error *error)
{
	struct content *content = &state_want(state, kind, path, reason)->content;

	free(content->bytes);
	*content = (struct content){ allocate(size + 1, 1, error), size };
	if (content->bytes)
		memcpy(content->bytes, bytes, size);
	return content->bytes;
}

#define FOR_EACH_WANT(state)                                                                       \
	for (const struct want *want = (state)->wants; want < (state)->wants + (state)->count;     \
	     want++)

bool state_has_optional(const struct state *state)
{
	FOR_EACH_WANT (state)
		if (want->is_optional)
			return true;
	return false;
}

void state_finish(struct state *state)
{
	FOR_EACH_WANT (state)
		free(want->content.bytes);
	memset(state, 0, sizeof(*state));
}

struct reach {
	const struct state *state;
	struct record *record;
	struct host *host;
	struct error *error;
	bool only_describes, has_failed, lacks_boot_files;
	struct error cause; /* of the first failure */
};

/* Returns whether to leave it at that. `want` is NULL for what is taken back. */
static bool describe(const struct reach *reach, const char *verb, const char *subject,
		     const struct want *want)
{
	if (!reach->only_describes)
		return false;
	printf("- %s %s\n", verb,
	       printable(subject + (subject[0] == '/' ? strlen(reach->host->root) : 0)).text);
	if (want)
		printf("    %s%s\n", want->is_optional ? "optional: " : "", want->reason);
	return true;
}

static bool run_systemctl(struct reach *reach, const char *verb, const char *unit)
{
	return host_run(reach->host, ARGUMENTS("systemctl", verb, unit), reach->error);
}

static bool halt(struct reach *reach, const char *unit, bool disables, const struct want *want)
{
	bool stops = host_unit_is_active(reach->host, unit);

	disables = disables && host_unit_is_enabled(reach->host, unit);
	return (!stops && !disables) ||
	       describe(reach, disables ? "Stop and disable" : "Stop", unit, want) ||
	       ((!want || record_note_unit(reach->record, unit, reach->error)) &&
		(!stops || run_systemctl(reach, "stop", unit)) &&
		(!disables || run_systemctl(reach, "disable", unit)));
}

static bool make_file(struct reach *reach, const struct want *want)
{
	struct path path = host_path(reach->host, want->subject.text);
	const struct content *content = &want->content;

	if (!content->bytes || content_is_in(path.text, content->bytes, content->size) ||
	    (want->kind == WANT_FILE && access(path.text, F_OK) == 0 &&
	     !record_is_setups(reach->record, path.text)))
		return true;
	return describe(reach, "Write", path.text, want) ||
	       record_write_file(reach->record, path.text, content->bytes, content->size,
				 reach->error);
}

static bool make_marks(struct reach *reach, const struct want *want)
{
	struct path path = host_path(reach->host, want->subject.text);

	return leftovers_are_off(path.text) ||
	       describe(reach, "Switch off lines of", path.text, want) ||
	       (record_note(reach->record, ENTRY_MARKED, path.text, reach->error) &&
		leftovers_switch(path.text, true, reach->error));
}

static bool make(struct reach *reach, const struct want *want)
{
	const char *unit = want->subject.text;

	switch (want->kind) {
	case WANT_MARKS:
		return make_marks(reach, want);
	case WANT_UNIT_DISABLED:
		return halt(reach, unit, true, want);
	case WANT_UNIT_ENABLED:
		/* It is noted even so, since setup may start it. */
		if (host_unit_is_enabled(reach->host, unit))
			return reach->only_describes ||
			       record_note_unit(reach->record, unit, reach->error);
		return describe(reach, "Enable and start", unit, want) ||
		       (record_note_unit(reach->record, unit, reach->error) &&
			run_systemctl(reach, "enable", unit));
	default:
		return make_file(reach, want);
	}
}

static bool make_all(struct reach *reach, enum want_kind kind)
{
	FOR_EACH_WANT (reach->state)
		if (want->kind == kind && !make(reach, want))
			return false;
	return true;
}

static bool edit_boot_files(struct reach *reach, const struct boot_files *files, bool with_optional)
{
	struct boot_edit edits[WANTS_MAX + 1];
	char changes[8192];
	size_t count = 0;

	FOR_EACH_WANT (reach->state) {
		if (want->kind != WANT_BOOT || (want->is_optional && !with_optional))
			continue;
		edits[count] = want->edit;
		edits[count].text = want->subject.text;
		edits[count++].reason = want->reason;
	}
	if (reach->only_describes) {
		if (!boot_edits_describe(files, edits, count, changes, sizeof(changes),
					 reach->error))
			return false;
		print_lines(changes);
		return true;
	}
	return (!count || record_note(reach->record, ENTRY_BOOT, files->folder, reach->error)) &&
	       boot_edits_apply(files, edits, count, reach->error);
}

static bool reach_boot_files(struct reach *reach)
{
	struct boot_files files = boot_files_find(reach->host->root);
	bool are_concerned = false, has_optional = false;

	FOR_EACH_WANT (reach->state) {
		are_concerned |= want->kind == WANT_BOOT;
		has_optional |= want->kind == WANT_BOOT && want->is_optional;
	}
	for (int i = 0; i < reach->record->count; i++) {
		const struct entry *entry = &reach->record->entries[i];

		are_concerned |= entry->kind == ENTRY_BOOT;
		/* An upgrade of the OS may have moved them from /boot to /boot/firmware. */
		if (entry->kind == ENTRY_BOOT &&
		    !text_starts_with(files.folder, entry->subject.text))
			return FAIL(
				reach->error, 0,
				"the boot files that setup edited are not there; run sudo mount %s",
				entry->subject.text);
	}
	if (!are_concerned || edit_boot_files(reach, &files, true))
		return true;
	if (!has_optional)
		return false;

	struct error cause = *reach->error;

	if (!edit_boot_files(reach, &files, false))
		return false;
	printf("The optional edit of the boot files is left out: %s.\n", cause.text);
	return true;
}

static bool is_wanted(const struct reach *reach, const struct entry *entry)
{
	const char *subject = entry->subject.text;
	bool is_path = subject[0] == '/';

	if (is_path)
		subject += strnlen(subject, strlen(reach->host->root));
	if (!reach->state->drops_settings && (text_starts_with(subject, "/etc/paneld") ||
					      text_starts_with(subject, "/var/lib/paneld")))
		return true;
	FOR_EACH_WANT (reach->state)
		if (entry->kind == ENTRY_BOOT	  ? want->kind == WANT_BOOT
		    : entry->kind == ENTRY_FOLDER ? text_starts_with(want->subject.text, subject)
						  : strcmp(want->subject.text, subject) == 0)
			return true;
	return reach->lacks_boot_files &&
	       (entry->kind == ENTRY_BOOT || text_starts_with(subject, "/boot"));
}

/* The name is that which setup gives a replaced configuration. */
static bool put_beside(struct reach *reach, const char *copy, const char *path)
{
	struct path kept;

	text_format(kept.text, sizeof(kept.text), "%s.old", path);
	for (int number = 2;
	     access(kept.text, F_OK) == 0 && (!content_is_same(kept.text, copy) ||
					      record_has(reach->record, ENTRY_FILE, kept.text));
	     number++)
		text_format(kept.text, sizeof(kept.text), "%s.old%d", path, number);
	printf("What %s had before setup changed it is in %s.\n", printable(path).text,
	       printable(kept.text).text);
	return content_copy_file(copy, kept.text, path, reach->error);
}

/* Newer entries come first. A file goes back as far as the user's last edit, and no version of the
 * user's is dropped. */
static bool take_back_file(struct reach *reach, int index)
{
	const struct entry *entry = &reach->record->entries[index];
	const char *path = entry->subject.text;
	struct path before = record_copy_path(reach->record, entry, "before");
	bool is_first = !record_find(reach->record, index, ENTRY_FILE, path);
	bool existed = access(before.text, F_OK) == 0;

	if (content_is_same(path, before.text))
		return true;
	if (reach->only_describes)
		return !is_first ||
		       describe(reach,
				!record_is_setups(reach->record, path) ? "Leave your edited"
				: existed			       ? "Put back"
								       : "Remove",
				path, NULL);
	if (content_is_same(path, record_copy_path(reach->record, entry, "after").text))
		return content_copy_file(before.text, path, before.text, reach->error);
	return !existed || record_wrote(reach->record, index, path, before.text) ||
	       put_beside(reach, before.text, path);
}

static bool take_back(struct reach *reach, int index)
{
	const struct entry *entry = &reach->record->entries[index];
	const char *subject = entry->subject.text;

	switch (entry->kind) {
	case ENTRY_UNIT:
		return halt(reach, subject, !record_has(reach->record, ENTRY_ENABLED, subject),
			    NULL);
	case ENTRY_FILE:
		return take_back_file(reach, index);
	case ENTRY_MARKED:
		return describe(reach, "Switch on again the lines of", subject, NULL) ||
		       leftovers_switch(subject, false, reach->error);
	case ENTRY_FOLDER:
		if (!reach->only_describes)
			rmdir(subject); /* unless something else is in it */
		return true;
	case ENTRY_ENABLED:
		return host_unit_is_enabled(reach->host, subject) ||
		       describe(reach, "Enable again", subject, NULL) ||
		       run_systemctl(reach, "enable", subject);
	case ENTRY_ACTIVE:
		return reach->state->starts_nothing || !host_runs_systemd(reach->host) ||
		       describe(reach, "Start again", subject, NULL) ||
		       run_systemctl(reach, "start", subject);
	default:
		return true; /* the boot files have been seen to */
	}
}

static void note_failure(struct reach *reach)
{
	if (!reach->has_failed)
		reach->cause = *reach->error;
	reach->has_failed = true;
}

static bool is_sound(struct reach *reach)
{
	if (reach->has_failed)
		*reach->error = reach->cause;
	return !reach->has_failed;
}

/* It stops at a failure, which an earlier entry of the same file would take for the user's edit. */
static void take_back_all(struct reach *reach, enum entry_kind kind)
{
	for (int i = reach->record->count - 1; i >= 0; i--) {
		if (reach->record->entries[i].kind != kind ||
		    is_wanted(reach, &reach->record->entries[i]))
			continue;
		if (!take_back(reach, i) ||
		    !(reach->only_describes || record_strike(reach->record, i, reach->error))) {
			note_failure(reach);
			return;
		}
	}
}

/*
 * A unit stops while the files that it runs with are still there. An overlay's file is there for as
 * long as the boot files name it.
 */
static bool reach_state(struct reach *reach)
{
	struct host *host = reach->host;

	if (reach->state->count > WANTS_MAX)
		return FAIL(reach->error, 0, "setup cannot make over %d changes; use fewer panels",
			    WANTS_MAX);
	take_back_all(reach, ENTRY_UNIT);
	if (!make_all(reach, WANT_FILE))
		return false;
	reach->lacks_boot_files = !reach_boot_files(reach);
	if (reach->lacks_boot_files)
		note_failure(reach);
	if (reach->state->count && !is_sound(reach))
		return false;
	take_back_all(reach, ENTRY_BOOT);
	take_back_all(reach, ENTRY_MARKED);
	take_back_all(reach, ENTRY_FILE);
	if (!is_sound(reach))
		return false;
	take_back_all(reach, ENTRY_FOLDER);
	if (!make_all(reach, WANT_SETTINGS) || !make_all(reach, WANT_MARKS) ||
	    (!reach->only_describes && host_runs_systemd(host) &&
	     !run_systemctl(reach, "daemon-reload", NULL)))
		return false;
	take_back_all(reach, ENTRY_ENABLED);
	take_back_all(reach, ENTRY_ACTIVE);
	return is_sound(reach) && make_all(reach, WANT_UNIT_DISABLED) &&
	       make_all(reach, WANT_UNIT_ENABLED);
}

bool state_describe(const struct state *state, struct record *record, struct error *error)
{
	return reach_state(
		&(struct reach){ state, record, record->host, error, .only_describes = true });
}

/* Ctrl-C or a dropped connection waits for the end, so that it leaves no half-written file. */
bool state_reach(const struct state *state, struct record *record, struct error *error)
{
	sigset_t held, before;

	sigemptyset(&held);
	sigaddset(&held, SIGINT);
	sigaddset(&held, SIGHUP);
	sigaddset(&held, SIGTERM);
	sigprocmask(SIG_BLOCK, &held, &before);

	bool reached = reach_state(
		&(struct reach){ state, record, record->host, error, .only_describes = false });

	sigprocmask(SIG_SETMASK, &before, NULL);
	return reached;
}
