/* Makes setup's edits in the boot files, and marks each so that it can be taken back. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/boot/boot_editor.h"

/* The firmware cuts a longer line. The command line's limit is that of 32-bit ARM. */
enum { PI_LINE_MAX = 98, CMDLINE_MAX = 1023, TEXT_MAX = 160 };

static void insert_line(struct boot_text *text, size_t before_end, const char *line)
{
	char ended[NOTE_SIZE];

	text_format(ended, sizeof(ended), "%s%s", line, strchr(text->old, '\r') ? "\r\n" : "\n");
	boot_text_splice(text, strchr(text->now, '\0') - before_end, 0, ended);
}

/* The block is at the very end, where no later line can overrule it. */
static void add_to_block(struct editor *editor, const char *line)
{
	struct boot_text *config = editor->config;
	struct boot_line end;

	if (!boot_text_find_last_line(config, END, &end)) {
		bool lacks_line_end = config->now[0] && strchr(config->now, '\0')[-1] != '\n';

		if (lacks_line_end)
			insert_line(config, 0, "");
		insert_line(config, 0, BEGIN);
		if (!editor_is_armbian(editor))
			insert_line(config, 0, "[all]");
		if (lacks_line_end)
			insert_line(config, 0, ADDED_LINE_END);
		insert_line(config, 0, END);
	}
	if (boot_text_find_last_line(config, END, &end))
		insert_line(config, strlen(end.start), line);
}

/* How much of a line or word says what it sets, as against the value. */
static size_t key_length(const char *text)
{
	const char *equals = strchr(text, '=');

	if (equals && text_starts_with(text, "dtparam="))
		equals = strchr(equals + 1, '=');
	if ((text_starts_with(text, "video=") || text_starts_with(text, "fbcon=")) &&
	    strchr(text, ':'))
		equals = strchr(text, ':');
	return equals && !text_starts_with(text, "dtoverlay=") ? (size_t)(equals - text)
							       : strlen(text);
}

static bool sets_the_same(const char *one, const char *other)
{
	return key_length(one) == key_length(other) && strncmp(one, other, key_length(one)) == 0;
}

static void add_note(struct editor *editor, const char *heading, const char *addition)
{
	char note[NOTE_SIZE];

	text_format(note, sizeof(note), "%s%s", heading, addition);
	add_to_block(editor, note);
}

static bool add_line(struct editor *editor, const char *line)
{
	if (!editor_is_armbian(editor) && strlen(line) > PI_LINE_MAX)
		return FAIL(editor->error, 0, "%s takes lines of %d characters: shorten %s",
			    editor->config->path, PI_LINE_MAX, line);
	add_note(editor, ADDED_LINE, line);
	add_to_block(editor, line);
	editor_tell(editor, editor->config, "add", line);
	return true;
}

static bool add_word(struct editor *editor, const char *list_name, const char *word)
{
	char text[NOTE_SIZE];
	struct word_list list;

	text_format(text, sizeof(text), "%s=", list_name);
	if (!editor_find_word_list(editor, list_name, &list) &&
	    !(editor_is_armbian(editor) && add_line(editor, text)))
		return false;
	text_format(text, sizeof(text), ADDED_WORD "%s: ", list_name);
	add_note(editor, text, word);
	if (!editor_find_word_list(editor, list_name, &list))
		return false;
	if (!editor_is_armbian(editor) &&
	    (list.start == list.end || list.end[strspn(list.end, " \t\r\n")]))
		return FAIL(editor->error, 0, "%s must be one line: fix it, then try again",
			    list.text->path);
	if ((size_t)(list.end - list.start) + strlen(word) >= CMDLINE_MAX)
		return FAIL(editor->error, 0, "%s has no room for %s: shorten its line",
			    list.text->path, word);

	char *for_init = word_list_find_last(&list, "--");

	if (for_init)
		text_format(text, sizeof(text), "%s ", word);
	else
		text_format(text, sizeof(text), "%s%s", list.end > list.start ? " " : "", word);
	boot_text_splice(list.text, for_init ? for_init : list.end, 0, text);
	editor_tell(editor, list.text, "add", word);
	return true;
}

/* Lines of dtparam go to the last overlay, which would now be the one before. */
static bool has_parameters(struct boot_line line)
{
	while (boot_line_next(&line) && !text_starts_with(line.text, "dtoverlay="))
		if (text_starts_with(line.text, "dtparam="))
			return true;
	return false;
}

static bool follows_an_overlay(const struct boot_settings *settings,
			       const struct boot_setting *overlay)
{
	for (const struct boot_setting *setting = settings->list; setting < overlay; setting++)
		if (setting->kind == BOOT_OVERLAY)
			return true;
	return false;
}

static bool switch_off(struct editor *editor, const struct boot_setting *overlay)
{
	struct boot_text *text = boot_draft_open(&editor->draft, overlay->path, editor->error);

	if (!text)
		return false;

	struct boot_line line = { .next = text->now };

	do
		boot_line_next(&line);
	while (line.number < overlay->line);

	struct word_list list = { text, strchr(line.start, '=') + 1, line.end };
	char *at =
		editor_is_armbian(editor) ? word_list_find_last(&list, overlay->name) : line.start;

	if (!at)
		return FAIL(editor->error, 0, "%s:%d: cannot switch off %s; remove it yourself",
			    text->path, line.number, overlay->name);

	bool ends_overlay = !editor_is_armbian(editor) && has_parameters(line) &&
			    follows_an_overlay(&editor->draft.settings, overlay);

	boot_text_splice(text, at, 0, editor_is_armbian(editor) ? OFF_WORD : OFF_LINE);
	if (ends_overlay) {
		size_t before_end = strlen(at);

		insert_line(text, before_end, ENDS_OVERLAY);
		insert_line(text, before_end, "dtoverlay=");
	}
	editor_tell(editor, text, "switch off",
		    editor_is_armbian(editor) ? overlay->name : line.text);
	return true;
}

static void spell(const struct boot_setting *setting, char text[NOTE_SIZE])
{
	const char *start = setting->kind == BOOT_OVERLAY     ? "dtoverlay="
			    : setting->kind == BOOT_PARAMETER ? "dtparam="
							      : "";
	const char *joint = setting->kind == BOOT_OVERLAY ? "," : "=";

	text_format(text, NOTE_SIZE, "%s%s%s%s", start, setting->name,
		    setting->value[0] ? joint : "", setting->value);
}

/* `wanted` is spelled as in config.txt. */
static bool is_in_force(const struct boot_settings *settings, bool is_word, const char *wanted)
{
	bool holds = false;

	for (int i = 0; i < settings->count; i++) {
		const struct boot_setting *setting = &settings->list[i];
		char text[NOTE_SIZE];

		spell(setting, text);
		if (is_word == (setting->kind == BOOT_KERNEL_WORD) && sets_the_same(text, wanted))
			holds = strcmp(text, wanted) == 0 && (holds || setting->is_certain);
	}
	return holds;
}

static bool add(struct editor *editor, const struct boot_edit *edit, const char *spelled)
{
	char list_name[BOOT_PATH_SIZE] = "extraargs";

	if (edit->action == BOOT_ADD_OVERLAY && editor_is_armbian(editor))
		return add_word(editor, "overlays", edit->text);
	if (edit->action != BOOT_ADD_KERNEL_WORD)
		return add_line(editor, spelled);
	if (!editor_is_armbian(editor))
		boot_draft_name_cmdline(&editor->draft, list_name);
	return add_word(editor, list_name, edit->text);
}

/* From the last, so that the numbers of the lines before stay true. */
static bool switch_all_off(struct editor *editor, const struct boot_edit *edit)
{
	const struct boot_settings *settings = &editor->draft.settings;
	int namesakes = 0;

	for (int i = 0; i < settings->count; i++)
		namesakes += settings->list[i].kind == BOOT_OVERLAY &&
			     !strcmp(settings->list[i].name, edit->text);
	for (int i = settings->count - 1; i >= 0; i--) {
		const struct boot_setting *setting = &settings->list[i];

		if (setting->kind != BOOT_OVERLAY || strcmp(setting->name, edit->text) != 0)
			continue;
		if ((--namesakes > 63 || !(edit->spared >> namesakes & 1)) &&
		    !switch_off(editor, setting))
			return false;
	}
	return true;
}

static bool is_one_word(const char *text)
{
	for (const char *at = text; *at; at++)
		if (*at <= ' ' || *at > '~' || strchr("#\"\\", *at))
			return false;
	return text[0] && strlen(text) <= TEXT_MAX;
}

/* The files are read again afterwards, so an edit that would have no effect is refused. */
static bool make_edit(struct editor *editor, const struct boot_edit *edit)
{
	struct boot_draft *draft = &editor->draft;
	char spelled[NOTE_SIZE];

	if (!is_one_word(edit->text))
		return FAIL(editor->error, 0,
			    "\"%s\" cannot go in a boot file: give one plain word", edit->text);
	text_format(spelled, sizeof(spelled), "%s%s",
		    edit->action == BOOT_ADD_OVERLAY ? "dtoverlay=" : "", edit->text);
	editor->edit = edit;
	if (edit->action == BOOT_DISABLE_OVERLAY)
		return switch_all_off(editor, edit) &&
		       boot_draft_read_settings(draft, editor->error);

	bool is_word = edit->action == BOOT_ADD_KERNEL_WORD;

	return is_in_force(&draft->settings, is_word, spelled) ||
	       (add(editor, edit, spelled) && boot_draft_read_settings(draft, editor->error) &&
		(is_in_force(&draft->settings, is_word, spelled) ||
		 FAIL(editor->error, 0,
		      "%s would have no effect: check the files in %s for an open quote or a very "
		      "long line, or make the change yourself",
		      edit->text, draft->files.folder)));
}

static bool check_editable(const struct editor *editor)
{
	const struct boot_text *config = editor->config;

	for (int i = 0; i < editor->draft.count; i++)
		if (editor->draft.texts[i].has_overflowed)
			return FAIL(editor->error, 0, "%s is too long: edit it yourself",
				    editor->draft.texts[i].path);
	if (editor_is_armbian(editor) && strchr(config->old, '\r'))
		return FAIL(editor->error, 0,
			    "%s has CRLF line ends, which U-Boot takes as part of each value: "
			    "run sed -i 's/\\r$//' %s",
			    config->path, config->path);
	if (text_starts_with(config->old, "DO NOT EDIT THIS FILE"))
		return FAIL(editor->error, 0,
			    "%s only points to /boot/firmware, which is not mounted: mount it",
			    config->path);
	if (text_starts_with(config->old, "# Do not modify this file"))
		return FAIL(
			editor->error, 0,
			"%s is written anew by each kernel update: make the change in "
			"/etc/default/raspi-firmware-custom or /etc/default/raspi-extra-cmdline",
			config->path);
	return true;
}

static bool draft_edits(struct editor *editor, const struct boot_edit *edits, size_t count)
{
	if (!count)
		return true;
	if (!editor->config)
		return FAIL(editor->error, 0,
			    "/boot has no config.txt or armbianEnv.txt: make the change (%s) in "
			    "this system's own way",
			    edits[0].text);
	for (size_t i = 0; i < count; i++)
		if (!make_edit(editor, &edits[i]))
			return false;
	return !editor->changes[0] || check_editable(editor);
}

/* Leaves the draft as the user has it. Release the result with free(). */
static struct editor *open_without_edits(const struct boot_files *files, struct error *error)
{
	struct editor *editor = allocate(1, sizeof(*editor), error);

	if (!editor)
		return NULL;

	struct boot_draft *draft = &editor->draft;

	editor->error = error;
	draft->files = *files;
	draft->files.sections = NULL; /* the card may have been in another model */

	bool is_read = boot_draft_read_settings(draft, error);

	draft->files = *files;
	editor->config = draft->count ? &draft->texts[0] : NULL;
	if (!is_read || !editor_undo(editor) || !boot_draft_read_settings(draft, error)) {
		free(editor);
		return NULL;
	}
	for (int i = 0; i < draft->count; i++)
		text_copy(draft->texts[i].users, BOOT_FILE_SIZE, draft->texts[i].now);
	return editor;
}

struct boot_settings *boot_settings_read_users(const struct boot_files *files, struct error *error)
{
	struct editor *editor = open_without_edits(files, error);
	struct boot_settings *settings = editor ? allocate(1, sizeof(*settings), error) : NULL;

	if (settings)
		*settings = editor->draft.settings;
	free(editor);
	return settings;
}

bool boot_edits_describe(const struct boot_files *files, const struct boot_edit *edits,
			 size_t count, char *text, size_t size, struct error *error)
{
	struct editor *editor = open_without_edits(files, error);
	bool done = editor && draft_edits(editor, edits, count);

	text_format(text, size, "%s%s", done ? editor->removed : "", done ? editor->changes : "");
	if (done && !text[0] && editor->config &&
	    strcmp(editor->config->old, editor->config->now) != 0)
		text_format(text, size, "- %s: move paneld's block to the end\n", files->config);
	free(editor);
	return done;
}

bool boot_edits_apply(const struct boot_files *files, const struct boot_edit *edits, size_t count,
		      struct error *error)
{
	struct editor *editor = open_without_edits(files, error);
	bool done = editor && draft_edits(editor, edits, count) &&
		    boot_draft_save(&editor->draft, error);

	free(editor);
	return done;
}
