#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/output_traits.h"
#include "config/touch_traits.h"
#include "tools/panelctl/setup/plan/parts.h"

#define UNITS_FOLDER "/etc/systemd/system"

#define SESSION_UNIT_TEXT                                                                          \
	PLAN_FILE_HEADING                                                                          \
	"[Unit]\nDescription=Admit paneld to the Wayland session of user %d\n"                     \
	"Documentation=man:panelctl(1)\n\n"                                                        \
	"[Service]\nUser=%d\nExecStart=\"%s\" admit %s\nRestart=on-failure\n"                      \
	"NoNewPrivileges=yes\n\n[Install]\nWantedBy=multi-user.target\n"

struct want *plan_boot_edit(struct plan *plan, enum boot_action action, const char *text,
			    const char *reason)
{
	struct want *want = state_want(&plan->state, WANT_BOOT, text, reason);

	want->edit.action = action;
	return want;
}

bool plan_text_file(struct plan *plan, const char *path, const char *text, const char *reason,
		    struct error *error)
{
	return state_want_file(&plan->state, WANT_FILE, path, text, strlen(text), reason, error);
}

const char *plan_node(const struct config *config, int index)
{
	return index == 0 ? output_spi_node(config) : touch_spi_node(config);
}

const char *plan_missing_node(const struct host *host, const struct config *config)
{
	for (int i = 0; i < NODE_COUNT; i++)
		if (plan_node(config, i)[0] && !host_has(host, plan_node(config, i)))
			return plan_node(config, i);
	return NULL;
}

/* Without its configuration, what another panel needs would be taken away from it. */
static bool add_panel(struct plan *plan, const char *path, struct error *error)
{
	struct panel *panel = &plan->panels[plan->panel_count];
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	const char *file = path_file_name(path);
	char name[CONFIG_NAME_SIZE];

	text_format(name, sizeof(name), "%.*s", (int)(strlen(file) - strlen(".conf")), file);

	struct path unit = host_unit_of_panel(name);
	bool is_set_up = record_has(plan->record, ENTRY_UNIT, unit.text);
	bool is_in_use = host_unit_is_enabled(plan->host, unit.text) ||
			 host_unit_is_active(plan->host, unit.text);

	if (strcmp(name, plan->panels[0].name) == 0 || (!is_set_up && !is_in_use))
		return true;
	if (plan->panel_count == PANELS_MAX)
		return FAIL(error, 0, "setup knows at most %d panels; remove one from /etc/paneld",
			    PANELS_MAX);
	if (!config_load_to_start(&panel->config, path, modules.text, &log, error))
		return !is_set_up ||
		       FAIL(error, 0, "%s. That is another panel's file: fix or remove it first",
			    error->text);
	text_copy(panel->name, sizeof(panel->name), name);
	panel->is_set_up = is_set_up;
	panel->is_in_use = is_in_use;
	plan->panel_count += !panel->config.simulate;
	if (is_set_up)
		state_want(&plan->state, WANT_UNIT_AS_IT_IS, unit.text, "");
	return true;
}

static bool find_panels(struct plan *plan, struct error *error)
{
	glob_t files = host_glob(plan->host, "/etc/paneld/*.conf");
	bool found = true;

	plan->panels[0].is_set_up = plan->panels[0].is_in_use = true;
	plan->panel_count = 1;
	for (size_t i = 0; found && i < files.gl_pathc; i++)
		found = add_panel(plan, files.gl_pathv[i], error);
	globfree(&files);
	return found;
}

/* Each grants something, so one that is the user's and is not needed is pointed out. */
static bool plan_drop_in(struct plan *plan, const struct panel *panel, const char *name,
			 bool is_needed, const char *reason, struct error *error)
{
	struct path shipped = path_join(plan->host->drop_ins.text, name), path;
	struct content content;

	text_format(path.text, sizeof(path.text), UNITS_FOLDER "/%s.d/%s",
		    host_unit_of_panel(panel->name).text, name);
	if (!is_needed) {
		if (host_has(plan->host, path.text) &&
		    !record_is_setups(plan->record, host_path(plan->host, path.text).text))
			text_append(plan->outcome.to_do, sizeof(plan->outcome.to_do),
				    "- Remove %s, which is yours and is not needed: %s.\n",
				    path.text, reason);
		return true;
	}

	bool planned = content_read(&content, shipped.text, error) &&
		       (content.bytes ||
			FAIL(error, 0, "%s is missing; install paneld, and run its panelctl",
			     shipped.text)) &&
		       plan_text_file(plan, path.text, content.bytes, reason, error);

	free(content.bytes);
	return planned;
}

static bool plan_session(struct plan *plan, const struct panel *panel, struct error *error)
{
	const struct desktop *desktop = &plan->survey->desktop;
	bool is_main = strcmp(panel->name, "paneld") == 0;
	char unit[CONFIG_TEXT_SIZE], text[2048];

	text_format(unit, sizeof(unit), "paneld-session%s%s.service", is_main ? "" : "-",
		    is_main ? "" : panel->name);
	if (panel != plan->panels) {
		state_want(&plan->state, WANT_FILE, path_join(UNITS_FOLDER, unit).text, "");
		state_want(&plan->state, WANT_UNIT_AS_IT_IS, unit, "");
		return true;
	}
	text_format(text, sizeof(text), SESSION_UNIT_TEXT, desktop->uid, desktop->uid,
		    plan->host->panelctl.text, desktop->runtime_folder);
	state_want(&plan->state, WANT_UNIT_ENABLED, unit, "to reach the Wayland session");
	return plan_text_file(plan, path_join(UNITS_FOLDER, unit).text, text,
			      "at each login it gives paneld what any program of that session has",
			      error);
}

static bool plan_service(struct plan *plan, const struct panel *panel, struct error *error)
{
	enum source_type type = panel->config.source.type;

	return plan_drop_in(plan, panel, "drm.conf", type == SOURCE_DRM || type == SOURCE_AUTO,
			    "it gives the service CAP_SYS_ADMIN, to read another program's picture",
			    error) &&
	       plan_drop_in(plan, panel, "wayland.conf", type == SOURCE_WAYLAND,
			    "it lets the service see /run/user", error) &&
	       plan_drop_in(plan, panel, "wake-on-keys.conf", panel->config.power.wake_on_keys,
			    "it lets the service read every keyboard, for power.wake_on_keys",
			    error) &&
	       (type != SOURCE_WAYLAND || plan_session(plan, panel, error));
}

/* What an earlier run has switched off is no longer an offer. */
static void plan_leftover(struct plan *plan, const struct leftover *leftover)
{
	const char *subject = leftover->subject.text;
	bool is_unit = leftover->kind == LEFTOVER_UNIT;
	bool is_ours = is_unit ? record_has(plan->record, ENTRY_UNIT, subject)
			       : record_has(plan->record, ENTRY_MARKED,
					    host_path(plan->host, subject).text);

	if (leftover->is_off && !is_ours)
		return;
	if (leftover->kind != LEFTOVER_BY_HAND && (leftover->is_off || !plan->needed_only))
		state_want(&plan->state, is_unit ? WANT_UNIT_DISABLED : WANT_MARKS, subject,
			   leftover->harm)
			->is_optional = !leftover->is_off;
	else
		text_append(plan->outcome.to_do, sizeof(plan->outcome.to_do), "- %s %s: %s.\n",
			    is_unit		? "Run sudo systemctl disable --now"
			    : subject[0] == '/' ? "Edit"
						: "Stop",
			    subject, leftover->harm);
}

/* With DPMS, the first tap only wakes X, and KlipperScreen's black cover waits for a second. */
static void advise_on_klipperscreen(struct plan *plan)
{
	glob_t files = host_glob(plan->host, "/home/*/printer_data/config/KlipperScreen.conf");
	bool uses_dpms = plan->survey->desktop.is_klipperscreen &&
			 plan->panels[0].config.source.type != SOURCE_WAYLAND;
	char text[16384];

	for (size_t i = 0; i < files.gl_pathc; i++) {
		host_read(plan->host, host_match(plan->host, &files, i), text, sizeof(text));
		uses_dpms &= !strcasestr(text, "use_dpms = False") &&
			     !strcasestr(text, "use_dpms: False");
	}
	globfree(&files);
	if (uses_dpms)
		text_append(plan->outcome.to_do, sizeof(plan->outcome.to_do),
			    "- So that one tap wakes KlipperScreen, switch Screen DPMS off in its "
			    "settings (use_dpms: False).\n");
}

bool plan_make(struct plan *plan, struct error *error)
{
	struct overlay_devices *staying = allocate(OVERLAYS_MAX, sizeof(*staying), error);

	state_finish(&plan->state);
	plan->outcome = (struct plan_outcome){ 0 };

	bool made = staying && find_panels(plan, error) && plan_overlays(plan, staying, error) &&
		    plan_buses(plan, staying, error) && plan_check_claims(plan, staying, error) &&
		    plan_screen(plan, error);

	free(staying);
	FOR_EACH_PANEL (plan)
		made = made && (!panel->is_set_up || plan_service(plan, panel, error));
	for (int i = 0; i < plan->survey->leftovers.count; i++)
		plan_leftover(plan, &plan->survey->leftovers.list[i]);
	advise_on_klipperscreen(plan);
	state_want(&plan->state, WANT_UNIT_ENABLED, host_unit_of_panel(plan->panels[0].name).text,
		   "it drives the panel at each boot");
	return made;
}
