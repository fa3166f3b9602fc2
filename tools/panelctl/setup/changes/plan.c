#include "tools/panelctl/setup/changes/plan.h"

#include <assert.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/changes/content.h"

#define UNITS_FOLDER "/etc/systemd/system"

#define SESSION_UNIT_TEXT                                                                          \
	PLAN_FILE_HEADING                                                                          \
	"[Unit]\nDescription=Admit paneld to the Wayland session of user %d\n"                     \
	"Documentation=man:panelctl(1)\n\n"                                                        \
	"[Service]\nUser=%d\nExecStart=\"%s\" admit %s\nRestart=on-failure\n"                      \
	"NoNewPrivileges=yes\n\n[Install]\nWantedBy=multi-user.target\n"

struct change *plan_add(struct plan *plan, enum change_kind kind, const char *subject,
			const char *reason)
{
	int at = plan->count++;

	assert(at < CHANGES_MAX);
	for (; at > 0 && plan->changes[at - 1].kind > kind; at--)
		plan->changes[at] = plan->changes[at - 1];

	struct change *change = &plan->changes[at];

	*change = (struct change){ .kind = kind, .reason = reason };
	text_copy(change->subject.text, sizeof(change->subject.text), subject);
	return change;
}

void plan_add_boot(struct plan *plan, enum boot_action action, const char *subject,
		   const char *reason)
{
	plan_add(plan, CHANGE_BOOT, subject, reason)->action = action;
}

bool plan_has(const struct plan *plan, enum change_kind kind)
{
	for (int i = 0; i < plan->count; i++)
		if (plan->changes[i].kind == kind)
			return true;
	return false;
}

bool plan_has_optional(const struct plan *plan)
{
	for (int i = 0; i < plan->count; i++)
		if (plan->changes[i].is_optional)
			return true;
	return false;
}

void plan_drop_optional(struct plan *plan)
{
	int kept = 0;

	for (int i = 0; i < plan->count; i++)
		if (!plan->changes[i].is_optional)
			plan->changes[kept++] = plan->changes[i];
	plan->count = kept;
}

static void add_file(struct plan *plan, const char *path, const char *text, const char *reason)
{
	struct change *change = plan_add(plan, CHANGE_WRITE, path, reason);

	text_copy(change->text, sizeof(change->text), text);
}

/* One that the user has changed stays. One that is not needed goes, since each grants something. */
static bool plan_drop_in(struct plan *plan, const struct host *host, const char *name,
			 bool is_needed, const char *reason, struct error *error)
{
	struct path shipped = path_join(host->drop_ins.text, name), path;
	char text[sizeof(plan->changes->text)];
	size_t length;

	text_format(path.text, sizeof(path.text), UNITS_FOLDER "/%s.d/%s", plan->unit, name);
	if (host_has(host, path.text)) {
		if (!is_needed && content_is_same(host_path(host, path.text).text, shipped.text))
			plan_add(plan, CHANGE_REMOVE, path.text, "the service no longer needs it");
		return true;
	}
	if (!is_needed)
		return true;
	if (!file_read(shipped.text, text, sizeof(text), &length, error))
		return FAIL(error, error->code, "%s; install paneld, and run its panelctl",
			    error->text);
	add_file(plan, path.text, text, reason);
	return true;
}

static bool plan_drop_ins(struct plan *plan, const struct host *host, const struct config *config,
			  struct error *error)
{
	enum source_type type = config->source.type;

	return plan_drop_in(plan, host, "drm.conf", type == SOURCE_DRM || type == SOURCE_AUTO,
			    "it gives the service CAP_SYS_ADMIN, to read another program's picture",
			    error) &&
	       plan_drop_in(plan, host, "wayland.conf", type == SOURCE_WAYLAND,
			    "it lets the service see /run/user", error) &&
	       plan_drop_in(plan, host, "wake-on-keys.conf", config->power.wake_on_keys,
			    "it lets the service read every keyboard, for power.wake_on_keys",
			    error);
}

static void plan_session(struct plan *plan, struct host *host, const struct desktop *desktop,
			 const struct config *config, const char *name)
{
	char unit[CONFIG_TEXT_SIZE], text[sizeof(plan->changes->text)];
	bool is_main = strcmp(name, "paneld") == 0;

	text_format(unit, sizeof(unit), "paneld-session%s%s.service", is_main ? "" : "-",
		    is_main ? "" : name);

	struct path path = path_join(UNITS_FOLDER, unit);
	bool is_there = host_has(host, path.text);

	if (config->source.type != SOURCE_WAYLAND) {
		if (is_there && host_unit_is_enabled(host, unit))
			plan_add(plan, CHANGE_DISABLE, unit, "the source is no longer Wayland");
		return;
	}
	text_format(text, sizeof(text), SESSION_UNIT_TEXT, desktop->uid, desktop->uid,
		    host->panelctl.text, desktop->runtime_folder);
	/* With nobody logged in, an earlier run knew the user better. */
	if (!is_there || (desktop->kind == DESKTOP_WLROOTS &&
			  !content_is_in(host_path(host, path.text).text, text, strlen(text))))
		add_file(plan, path.text, text,
			 "at each login it gives paneld what any program of that session has");
	plan_add(plan, CHANGE_ENABLE, unit, "to reach the Wayland session");
}

bool plan_make(struct plan *plan, struct host *host, const struct survey *survey,
	       const struct config *config, const char *name, struct error *error)
{
	bool is_main = strcmp(name, "paneld") == 0;
	struct path path;

	*plan = (struct plan){ 0 };
	text_format(plan->unit, sizeof(plan->unit), "paneld%s%s.service", is_main ? "" : "@",
		    is_main ? "" : name);
	text_format(path.text, sizeof(path.text), "/etc/paneld/%s.conf", name);
	plan_add(plan, CHANGE_CONFIG, path.text, "the module, the picture and the source");
	if (!plan_spi(plan, host, survey, config, error) ||
	    !plan_drop_ins(plan, host, config, error))
		return false;
	plan_i2c(plan, host, survey, config);
	/* The output unit reads the first panel's size. */
	if (is_main)
		plan_screen(plan, host, survey, config);
	plan_session(plan, host, &survey->desktop, config, name);
	plan_add(plan, CHANGE_ENABLE, plan->unit, "it drives the panel, now and at each boot");
	return plan_check_boot(plan, &survey->boot, error);
}

bool plan_check_boot(struct plan *plan, const struct boot *boot, struct error *error)
{
	int kept = 0;

	for (int i = 0; i < plan->count; i++) {
		struct change *change = &plan->changes[i];
		struct boot_edit edit = { change->action, change->subject.text };

		if (change->kind == CHANGE_BOOT &&
		    !boot_edits_describe(&boot->files, &edit, 1, change->text, sizeof(change->text),
					 error)) {
			if (!change->is_optional)
				return false;
			change->text[0] = '\0';
		}
		if (change->kind != CHANGE_BOOT || change->text[0])
			plan->changes[kept++] = *change;
	}
	plan->count = kept;
	return true;
}

static void print_boot_edit(const struct change *change)
{
	char text[sizeof(change->text)];

	text_copy(text, sizeof(text), change->text);
	if (text[0])
		print_lines(text);
	else
		printf("Add %s to the kernel's command line\n", change->subject.text);
}

void plan_print(const struct plan *plan)
{
	static const char *const verbs[CHANGE_KIND_COUNT] = {
		[CHANGE_SPI_NOW] = "Run",
		[CHANGE_RUN] = "Run",
		[CHANGE_CONFIG] = "Write",
		[CHANGE_WRITE] = "Write",
		[CHANGE_DISABLE] = "Stop and disable",
		[CHANGE_REMOVE] = "Remove",
		[CHANGE_ENABLE] = "Enable and start",
	};

	for (int i = 0; i < plan->count; i++) {
		const struct change *change = &plan->changes[i];
		struct path subject = printable(change->subject.text);

		printf("%2d. ", i + 1);
		if (change->kind == CHANGE_BOOT)
			print_boot_edit(change);
		else if (change->kind == CHANGE_ENABLE && plan->needs_reboot)
			printf("Enable %s\n", subject.text);
		else
			printf("%s %s\n", verbs[change->kind], subject.text);
		printf("      %s%s\n", change->is_optional ? "optional: " : "", change->reason);
	}
}
