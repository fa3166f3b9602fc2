#include "tools/panelctl/setup/interview/choices.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/interview/choice_table.h"
#include "tools/panelctl/setup/state/content.h"

#define HEADING "# Written by panelctl setup. Every setting is described in paneld.conf(5).\n"

/* They describe one module and its wiring, and would override what another's file says. */
static const char *const module_settings[] = {
	"rotation",	   "scroll",	"three_bit", "bus",	   "gpio",
	"touch",	   "backlight", "panel",     "interfaces", "source.margins",
	"power.read_back", "sync",	"motion",
};

/* What setup may choose besides the settings of choice_table. */
static const char *const flagless_settings[] = {
	"source.type",	     "source.device",	     "source.card",	     "source.connector",
	"source.console",    "backlight.device",     "backlight.pwm",	     "backlight.channel",
	"backlight.overlay", "backlight.active_low", "backlight.dim_pixels", "power.black_s"
};

static bool read_back(const struct draft *draft, struct config *config, struct error *error)
{
	struct path modules = place_of_modules();

	return config_load_unchecked(config, draft->text, draft->path, modules.text, error);
}

bool choices_init(struct choices *choices, const char *path, bool afresh, struct error *error)
{
	struct draft *draft = &choices->draft;
	struct stat status;

	*choices = (struct choices){ 0 };
	if (!file_check_replaceable(path, error))
		return false;
	choices->is_new = afresh || (stat(path, &status) < 0 && errno == ENOENT);
	if (choices->is_new)
		return draft_init(draft, path, HEADING, error);
	if (!draft_read(draft, path, error) ||
	    !config_load_unchecked(&choices->chosen, draft->text, path, NULL, error))
		return FAIL(error, error->code,
			    "%s. Nothing was written: fix that, or start a new file with --replace",
			    error->text);
	choices->has_module = read_back(draft, &choices->chosen, &choices->module_fault) &&
			      choices->chosen.module[0];
	if (choices->has_module)
		choices->module_fault.text[0] = '\0';
	return true;
}

void choices_finish(struct choices *choices)
{
	struct error ignored;

	choices_stage_module(choices, "", NULL, &ignored);
	draft_finish(&choices->draft);
}

bool choices_stage_module(struct choices *choices, const char *name, const char *text,
			  struct error *error)
{
	struct path folder = { "/tmp/panelctl-XXXXXX" }, *staged = &choices->staged;

	if (staged->text[0]) {
		unlink(staged->text);
		*strrchr(staged->text, '/') = '\0';
		rmdir(staged->text);
	}
	free(choices->staged_text);
	choices->staged_text = text ? strdup(text) : NULL;
	staged->text[0] = '\0';
	if (!text)
		return true;
	if (!choices->staged_text || !mkdtemp(folder.text))
		return FAIL(error, errno, "cannot make a folder in /tmp: %s", strerror(errno));
	text_format(staged->text, sizeof(staged->text), "%s/%s.conf", folder.text, name);
	return file_replace(staged->text, text, strlen(text), 0600, error);
}

static bool is_same_file(const char *one, const char *other)
{
	struct stat first, second;

	return stat(one, &first) == 0 && stat(other, &second) == 0 &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool choices_uses_staged(const struct choices *choices)
{
	return is_same_file(choices->chosen.module_path, choices->staged.text);
}

static bool name_module(struct draft *draft, const struct config *module, struct error *error)
{
	struct setting_text value;

	return config_setting_text(module, "module", &value, error) &&
	       draft_set(draft, "module", value.text, error);
}

/* Root reads the module at each boot, and the service cannot see a home folder. */
bool choices_copy_module_in(struct choices *choices, struct error *error)
{
	struct config *chosen = &choices->chosen;
	char *folder = realpath(place_of_own_modules(choices->draft.path).text, NULL);
	char *beside = realpath(choices->draft.path, NULL);
	struct content content = { 0 };

	if (beside)
		strrchr(beside, '/')[1] = '\0';

	bool is_safe =
		chosen->module_is_installed || choices_uses_staged(choices) ||
		(folder && text_starts_with(chosen->module_path, path_join(folder, "").text)) ||
		(beside && text_starts_with(chosen->module_path, beside));
	bool is_copied = is_safe || content_read(&content, chosen->module_path, error);

	free(folder);
	free(beside);
	if (is_safe || !is_copied)
		return is_copied;

	const char *base = content.bytes ? strstr(content.bytes, "base") : NULL;

	while (base && (base[strlen("base") + strspn(base + strlen("base"), " \t")] != '=' ||
			base[strcspn(base, "/;\n")] != '/'))
		base = strstr(base + 1, "base");
	if (!content.bytes || strlen(content.bytes) != content.size || base ||
	    strstr(content.bytes, "@include"))
		is_copied = FAIL(error, 0,
				 "%s is outside /etc/paneld, and cannot be copied alone; put it "
				 "and the files that it "
				 "names in /etc/paneld/modules, and give --module its name",
				 chosen->module_path);
	is_copied =
		is_copied && choices_stage_module(choices, chosen->module, content.bytes, error);
	free(content.bytes);
	if (!is_copied)
		return false;
	text_copy(chosen->module_path, sizeof(chosen->module_path), choices->staged.text);
	return name_module(&choices->draft, chosen, error);
}

bool choices_has(const struct choices *choices, const char *setting)
{
	struct error ignored;
	struct draft without;
	bool has = draft_copy(&without, &choices->draft, &ignored) &&
		   draft_unset(&without, setting, &ignored) &&
		   strcmp(without.text, choices->draft.text) != 0;

	draft_finish(&without);
	return has;
}

bool choices_write_out(struct choices *choices, const char *setting, struct error *error)
{
	struct setting_text value;

	/* A touch group would switch touch on. */
	return choices_has(choices, setting) ||
	       (text_starts_with(setting, "touch.") && !choices->chosen.touch.enabled) ||
	       (config_setting_text(&choices->chosen, setting, &value, error) &&
		draft_set(&choices->draft, setting, value.text, error));
}

static bool set_module_settings_aside(struct choices *choices, struct error *error)
{
	size_t length = strlen(choices->draft.text);
	const char *path = choices->draft.path;

	if (choices->is_example) {
		choices->is_example = false;
		draft_finish(&choices->draft);
		return draft_init(&choices->draft, path, HEADING, error);
	}
	for (size_t i = 0; i < ARRAY_LENGTH(module_settings); i++)
		if (!draft_unset(&choices->draft, module_settings[i], error))
			return false;
	choices->has_set_aside |= strlen(choices->draft.text) != length;
	return true;
}

bool choices_pick_module(struct choices *choices, const char *name, struct error *error)
{
	struct path own = path_join(place_of_own_modules(choices->draft.path).text, name);
	struct path modules = place_of_modules();
	struct config module;

	text_append(own.text, sizeof(own.text), ".conf");
	if (choices->staged.text[0] &&
	    strcmp(path_file_name(own.text), path_file_name(choices->staged.text)) == 0 &&
	    !strchr(name, '/'))
		own = choices->staged;
	/* The file may give the present module by a path, which its name alone would not find. */
	if (choices->has_module && strcmp(name, choices->chosen.module) == 0)
		return true;
	if (!config_load_module(&module, access(own.text, F_OK) == 0 ? own.text : name,
				modules.text, error))
		return false;
	if (choices->has_module && strcmp(module.module_path, choices->chosen.module_path) == 0)
		return true;
	choices->is_new_module = true;
	choices->has_module = (!choices->has_module || set_module_settings_aside(choices, error)) &&
			      name_module(&choices->draft, &module, error) &&
			      read_back(&choices->draft, &choices->chosen, error) &&
			      choice_set_flags(&choices->chosen, module.panel.setup_flags, error);
	return choices->has_module;
}

bool module_is_hat(const struct config *config)
{
	struct path modules = place_of_modules();
	struct config module;
	struct error ignored;

	return config_load_module(&module, config->module_path, modules.text, &ignored) &&
	       module.gpio.dc.wired;
}

static bool reads_framebuffer(enum source_type type)
{
	return type == SOURCE_FBDEV || type == SOURCE_AUTO;
}

void choices_pick_source(struct choices *choices, enum source_type type)
{
	struct source_config *source = &choices->chosen.source;

	if (type == source->type)
		return;
	/* These name other things for another kind of source. */
	if (!reads_framebuffer(type) || !reads_framebuffer(source->type))
		source->device[0] = '\0';
	source->card[0] = source->connector[0] = '\0';
	source->console = false;
	source->type = type;
}

/* `written` is what the draft gives, and is kept so. */
static bool write_change(struct draft *draft, struct config *written, const struct config *chosen,
			 const char *setting, struct error *error)
{
	struct setting_text present, wanted;

	if (!config_setting_text(written, setting, &present, error) ||
	    !config_setting_text(chosen, setting, &wanted, error))
		return false;
	if (strcmp(present.text, wanted.text) == 0)
		return true;
	return (wanted.text[0] ? draft_set(draft, setting, wanted.text, error)
			       : draft_unset(draft, setting, error)) &&
	       read_back(draft, written, error);
}

static bool write_changes(struct draft *draft, const struct config *chosen, struct error *error)
{
	struct config written;

	if (!read_back(draft, &written, error) ||
	    !write_change(draft, &written, chosen, "touch", error))
		return false;
	for (const struct choice *choice = choice_table; choice->name; choice++)
		if ((chosen->touch.enabled || !text_starts_with(choice->setting, "touch.")) &&
		    !write_change(draft, &written, chosen, choice->setting, error))
			return false;
	for (size_t i = 0; i < ARRAY_LENGTH(flagless_settings); i++)
		if (!write_change(draft, &written, chosen, flagless_settings[i], error))
			return false;
	/* A relative path in an included file means another once that text has moved. */
	return write_change(draft, &written, chosen, "module", error);
}

/* Call draft_finish() either way. */
static bool render(const struct choices *choices, struct draft *draft, struct config *checked,
		   struct error *error)
{
	struct path modules = place_of_modules();
	struct log log = { log_nothing };

	if (!draft_copy(draft, &choices->draft, error) ||
	    !write_changes(draft, &choices->chosen, error) ||
	    !config_load_memory(checked, draft->text, strlen(draft->text), draft->path,
				modules.text, &log, error))
		return FAIL(error, 0, "nothing was written, as the new file would not load: %s",
			    error->text);
	if (!choices_uses_staged(choices))
		return true;

	struct config by_name = *checked;

	by_name.module_is_installed = true;
	return name_module(draft, &by_name, error);
}

bool choices_check(const struct choices *choices, struct config *checked, struct error *error)
{
	struct draft draft;
	bool valid = render(choices, &draft, checked, error);

	draft_finish(&draft);
	return valid;
}

char *choices_bytes(const struct choices *choices, struct error *error)
{
	struct config checked;
	struct draft draft;
	char *bytes = render(choices, &draft, &checked, error) ? draft_bytes(&draft, error) : NULL;

	draft_finish(&draft);
	return bytes;
}

bool choices_print(const struct choices *choices, const char *verb, struct error *error)
{
	struct config checked;
	struct draft draft;
	bool rendered = render(choices, &draft, &checked, error);

	if (rendered) {
		printf("%s %s:\n\n", verb, printable(draft.path).text);
		print_lines(draft.text);
		putchar('\n');
		if (choices->has_set_aside)
			puts("The settings that were for the other module are now comments.");
	}
	draft_finish(&draft);
	return rendered;
}

/* `copy` stays empty where there was no file. */
static bool store(const char *path, const char *bytes, struct path *copy, struct error *error)
{
	place_make_folder(path);
	if (access(path, F_OK) == 0 &&
	    !file_keep_copy(path, ".old", copy->text, sizeof(copy->text), error))
		return false;
	if (file_replace(path, bytes, strlen(bytes), 0644, error))
		return true;
	unlink(copy->text);
	return false;
}

bool choices_save(const struct choices *choices, struct error *error)
{
	char *bytes = choices_bytes(choices, error);
	struct path copy = { "" };
	bool saved = bytes && store(choices->draft.path, bytes, &copy, error) &&
		     choices_print(choices, "Wrote", error);

	if (saved && copy.text[0])
		printf("The file from before is now %s.\n", printable(copy.text).text);
	free(bytes);
	return saved;
}
