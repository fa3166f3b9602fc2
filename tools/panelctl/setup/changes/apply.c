#include "tools/panelctl/setup/changes/apply.h"

#include <stdlib.h>
#include <string.h>

#include "tools/panelctl/setup/changes/content.h"

enum { NODE_PAUSES_MAX = 20 };

void apply_spi_now(struct plan *plan, struct host *host, const struct config *config)
{
	struct error error;

	if (!plan_has(plan, CHANGE_SPI_NOW))
		return;
	if (!host_run(host, ARGUMENTS("dtparam", "spi=on"), &error))
		printf("%s.\n", error.text);
	else
		for (int i = 0; i < NODE_PAUSES_MAX && plan_missing_node(host, config); i++)
			host->pause(host);
	plan->needs_reboot = plan_missing_node(host, config) != NULL;
	if (plan->needs_reboot)
		puts("SPI did not come on, so it needs a reboot.");
	else /* udev gives the nodes to the service */
		host_succeeds(host, ARGUMENTS("udevadm", "settle", "--timeout=10"));
}

void apply_commands(struct plan *plan, struct host *host)
{
	enum { WORDS_MAX = 32 };
	struct error error;

	for (int i = 0; i < plan->count; i++) {
		struct path command = plan->changes[i].subject;
		const char *words[WORDS_MAX + 1] = { NULL };
		char *rest = command.text;

		if (plan->changes[i].kind != CHANGE_RUN)
			continue;
		for (int count = 0; rest && count < WORDS_MAX; count++)
			words[count] = strsep(&rest, " ");
		if (!host_run(host, words, &error)) {
			printf("%s. So touch needs a reboot.\n", error.text);
			plan->touch_needs_reboot = true;
		}
	}
}

static bool save_config(struct ledger *ledger, const struct choices *choices, struct error *error)
{
	const char *path = choices->draft.path;
	char *bytes = choices_bytes(choices, error);
	struct path copy;
	bool saved = bytes && (content_is_in(path, bytes, strlen(bytes)) ||
			       (ledger_note_change(ledger, path, bytes, error) &&
				choices_save(choices, &copy, error) &&
				(!copy.text[0] || ledger_note_new_file(ledger, copy.text, error))));

	free(bytes);
	return saved;
}

static bool put_file(struct ledger *ledger, const char *path, const char *text, struct error *error)
{
	struct path rooted = host_path(ledger->host, path);

	return ledger_note_change(ledger, rooted.text, text, error) &&
	       content_write(rooted.text, text, text ? strlen(text) : 0, error);
}

static bool apply_change(const struct change *change, struct ledger *ledger,
			 const struct choices *choices, struct error *error)
{
	const char *subject = change->subject.text;

	switch (change->kind) {
	case CHANGE_CONFIG:
		return save_config(ledger, choices, error);
	case CHANGE_DISABLE:
		return apply_disable(ledger, subject, error);
	case CHANGE_REMOVE:
		return put_file(ledger, subject, NULL, error);
	case CHANGE_WRITE:
		return put_file(ledger, subject, change->text, error);
	default:
		return true;
	}
}

/* The needed ones together, so that a refusal leaves none of them made; or the optional ones. */
static bool edit_boot_files(const struct plan *plan, struct ledger *ledger, bool optional,
			    struct error *error)
{
	struct boot_files files = boot_files_find(ledger->host->root);
	struct boot_edit edits[CHANGES_MAX];
	size_t count = 0;

	for (const struct change *change = plan->changes; change < plan->changes + plan->count;
	     change++)
		if (change->kind == CHANGE_BOOT && change->is_optional == optional)
			edits[count++] = (struct boot_edit){ change->action, change->subject.text };
	return !count || (ledger_note(ledger, ENTRY_BOOT, files.folder, error) &&
			  boot_edits_apply(&files, edits, count, error));
}

bool apply_files(struct plan *plan, struct ledger *ledger, const struct choices *choices,
		 struct error *error)
{
	if (!edit_boot_files(plan, ledger, false, error))
		return false;
	if (!edit_boot_files(plan, ledger, true, error)) {
		printf("The optional change is left out: %s.\n", error->text);
		plan_drop_optional(plan);
	}
	for (int i = 0; i < plan->count; i++)
		if (!apply_change(&plan->changes[i], ledger, choices, error))
			return false;
	return !host_runs_systemd(ledger->host) ||
	       host_run(ledger->host, ARGUMENTS("systemctl", "daemon-reload"), error);
}

bool apply_enable(struct ledger *ledger, const char *unit, bool starts, struct error *error)
{
	return ledger_note_unit(ledger, unit, error) &&
	       host_run(ledger->host, ARGUMENTS("systemctl", "enable", unit), error) &&
	       (!starts || host_run(ledger->host, ARGUMENTS("systemctl", "restart", unit), error));
}

bool apply_disable(struct ledger *ledger, const char *unit, struct error *error)
{
	struct host *host = ledger->host;

	return ledger_note_unit(ledger, unit, error) &&
	       (!host_unit_is_active(host, unit) ||
		host_run(host, ARGUMENTS("systemctl", "stop", unit), error)) &&
	       host_run(host, ARGUMENTS("systemctl", "disable", unit), error);
}
