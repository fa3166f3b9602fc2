/* Takes back the edits that have setup's marks, and leaves what others have changed. */
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/boot/boot_editor.h"

static void remove_line(struct boot_text *text, const struct boot_line *line)
{
	boot_text_splice(text, line->start, (size_t)(line->next - line->start), "");
}

static bool remove_word(struct editor *editor, const char *list_name, const char *word)
{
	struct word_list list;

	if (!editor_find_word_list(editor, list_name, &list))
		return editor->error->code == ENOENT;

	char *at = word_list_find_last(&list, word);
	size_t length = strlen(word);

	if (!at)
		return true;
	if (at > list.start)
		boot_text_splice(list.text, at - 1, length + 1, "");
	else
		boot_text_splice(list.text, at, length + (at + length < list.end), "");
	editor_tell(editor, list.text, "add", word);
	return true;
}

/* What a note says was added, or NULL if the line is no note. */
static const char *addition_of(const char *note)
{
	const char *colon = strstr(note, ": ");

	return colon && (text_starts_with(note, ADDED_LINE) || text_starts_with(note, ADDED_WORD))
		       ? colon + 2
		       : NULL;
}

/* A line that has been changed since is the user's, and stays. */
static bool take_back(struct editor *editor, const struct boot_line *note)
{
	const char *addition = addition_of(note->text), *name = note->text + strlen(ADDED_WORD);
	char list_name[NOTE_SIZE];

	remove_line(editor->config, note);
	if (text_starts_with(note->text, ADDED_WORD)) {
		text_format(list_name, sizeof(list_name), "%.*s", (int)(addition - 2 - name), name);
		return remove_word(editor, list_name, addition);
	}
	for (struct boot_line line = { .next = note->start };
	     boot_line_next(&line) && strcmp(line.text, END) != 0;) {
		if (strcmp(line.text, addition) == 0) {
			remove_line(editor->config, &line);
			editor_tell(editor, editor->config, "add", addition);
			break;
		}
	}
	return true;
}

static void switch_on_again(struct editor *editor, struct boot_text *text)
{
	const char *mark = editor_is_armbian(editor) ? OFF_WORD : OFF_LINE;
	struct boot_line line;

	while (boot_text_find_last_line(text, ENDS_OVERLAY, &line)) {
		remove_line(text, &line);
		line.next = line.start;
		if (boot_line_next(&line) && strcmp(line.text, "dtoverlay=") == 0)
			remove_line(text, &line);
	}
	for (char *at = text->now; (at = strstr(at, mark));) {
		char overlay[NOTE_SIZE];

		boot_text_splice(text, at, strlen(mark), "");
		at += strspn(at, " \t");

		int length = (int)strcspn(at, editor_is_armbian(editor) ? " \t\r\n" : "\r\n");

		while (length && strchr(" \t", at[length - 1]))
			length--;
		text_format(overlay, sizeof(overlay), "%.*s", length, at);
		editor_tell(editor, text, "switch off", overlay);
	}
}

/* Whether a line after the block's [all] would come under another section without it. */
static bool needs_all(struct boot_text *config, const struct boot_line *all)
{
	bool may_be_filtered = false;

	for (struct boot_line line = { .next = config->now }; boot_line_next(&line);) {
		if (line.start < all->start &&
		    (line.text[0] == '[' || text_starts_with(line.text, "include")))
			may_be_filtered = strcasecmp(line.text, "[all]") != 0;
		if (line.start > all->start && !strchr("#", line.text[0]))
			return may_be_filtered && strcasecmp(line.text, "[all]") != 0;
	}
	return false;
}

static void remove_marks(struct editor *editor)
{
	struct boot_text *config = editor->config;
	struct boot_line line;

	while (boot_text_find_last_line(config, END, &line))
		remove_line(config, &line);
	while (boot_text_find_last_line(config, BEGIN, &line)) {
		remove_line(config, &line);
		line.next = line.start;
		if (boot_line_next(&line) && strcmp(line.text, "[all]") == 0 &&
		    !needs_all(config, &line))
			remove_line(config, &line);
	}
	while (boot_text_find_last_line(config, ADDED_LINE_END, &line)) {
		if (!*line.next && line.start - config->now > 1)
			line.start -= line.start[-2] == '\r' ? 2 : 1;
		remove_line(config, &line);
	}
}

bool editor_undo(struct editor *editor)
{
	struct boot_line note;

	if (!editor->config)
		return true;
	for (int i = 0; i < editor->draft.count; i++)
		switch_on_again(editor, &editor->draft.texts[i]);
	while (boot_text_find_last_line(editor->config, ADDED_WORD, &note) ||
	       boot_text_find_last_line(editor->config, ADDED_LINE, &note)) {
		if (!addition_of(note.text))
			remove_line(editor->config, &note);
		else if (!take_back(editor, &note))
			return false;
	}
	remove_marks(editor);
	return true;
}
