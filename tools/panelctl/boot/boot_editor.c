#include "tools/panelctl/boot/boot_editor.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"

bool editor_is_armbian(const struct editor *editor)
{
	return editor->draft.files.system == BOOT_ARMBIAN;
}

void editor_tell(struct editor *editor, const struct boot_text *text, const char *verb,
		 const char *object)
{
	char line[2 * NOTE_SIZE];

	text_format(line, sizeof(line), "- %s: no longer %s %s\n", text->path, verb, object);

	char *found = strstr(editor->removed, line);

	if (!editor->edit) {
		text_append(editor->removed, sizeof(editor->removed), "%s", line);
	} else if (found) {
		memmove(found, found + strlen(line), strlen(found + strlen(line)) + 1);
	} else {
		text_append(editor->changes, sizeof(editor->changes), "- %s: %s %s\n", text->path,
			    verb, object);
		if (editor->edit->reason)
			text_append(editor->changes, sizeof(editor->changes), "    %s\n",
				    editor->edit->reason);
	}
}

bool boot_text_find_last_line(struct boot_text *text, const char *prefix, struct boot_line *found)
{
	found->start = NULL;
	for (struct boot_line line = { .next = text->now }; boot_line_next(&line);)
		if (text_starts_with(line.text, prefix))
			*found = line;
	return found->start;
}

bool editor_find_word_list(struct editor *editor, const char *name, struct word_list *list)
{
	char prefix[NOTE_SIZE];
	struct boot_line line;

	if (!editor_is_armbian(editor)) {
		list->text = boot_draft_open_in_folder(&editor->draft, name, editor->error);
		if (!list->text)
			return false;
		list->start = list->text->now;
		list->end = list->start + strcspn(list->start, "\r\n");
		return true;
	}
	text_format(prefix, sizeof(prefix), "%s=", name);
	if (!boot_text_find_last_line(editor->config, prefix, &line))
		return FAIL(editor->error, ENOENT, "%s has no %s", editor->config->path, prefix);
	*list = (struct word_list){ editor->config, strchr(line.start, '=') + 1, line.end };
	return true;
}

char *word_list_find_last(const struct word_list *list, const char *word)
{
	char *at = list->start, *found = NULL;

	for (size_t length; (length = boot_word_next(&at, list->end)); at += length)
		if (length == strlen(word) && text_starts_with(at, word))
			found = at;
	return found;
}
