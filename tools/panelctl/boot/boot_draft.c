#include "tools/panelctl/boot/boot_draft.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "config/places.h"

bool boot_line_next(struct boot_line *line)
{
	if (!*line->next)
		return false;
	line->start = line->next;
	line->end = line->start + strcspn(line->start, "\r\n");
	line->next = line->end + (*line->end == '\r');
	line->next += *line->next == '\n';
	line->number++;

	const char *first = line->start + strspn(line->start, " \t"), *last = line->end;

	while (last > first && strchr(" \t", last[-1]))
		last--;
	text_format(line->text, sizeof(line->text), "%.*s", (int)(last - first), first);
	return true;
}

size_t boot_word_next(char **at, const char *end)
{
	bool is_quoted = false;
	const char *last;

	*at += strspn(*at, " \t");
	for (last = *at; last < end && (is_quoted || !strchr(" \t", *last)); last++)
		is_quoted ^= *last == '"';
	return (size_t)(last - *at);
}

static bool is_plain_text(const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (!text[i] || (text[i] == '\r' && text[i + 1] != '\n'))
			return false;
	return true;
}

static bool load(struct boot_text *text, const char *path, struct error *error)
{
	size_t length;

	text_copy(text->path, sizeof(text->path), path);
	if (!file_read(path, text->old, sizeof(text->old), &length, error))
		return false;
	memcpy(text->now, text->old, length + 1);
	return is_plain_text(text->old, length) ||
	       FAIL(error, 0, "%s is not plain text: save it as ASCII, with LF line ends", path);
}

struct boot_text *boot_draft_open(struct boot_draft *draft, const char *path, struct error *error)
{
	for (int i = 0; i < draft->count; i++)
		if (strcmp(draft->texts[i].path, path) == 0)
			return &draft->texts[i];
	if (draft->count == BOOT_TEXTS_MAX) {
		error_format(error, 0, "%s includes too many files: edit it yourself",
			     draft->files.config);
		return NULL;
	}
	return load(&draft->texts[draft->count], path, error) ? &draft->texts[draft->count++]
							      : NULL;
}

struct boot_text *boot_draft_open_in_folder(struct boot_draft *draft, const char *name,
					    struct error *error)
{
	return boot_draft_open(draft, path_join(draft->files.folder, name + strspn(name, "/")).text,
			       error);
}

void boot_text_splice(struct boot_text *text, char *at, size_t removed, const char *inserted)
{
	size_t added = strlen(inserted);

	if (strlen(text->now) - removed + added >= sizeof(text->now)) {
		text->has_overflowed = true;
		return;
	}
	memmove(at + added, at + removed, strlen(at + removed) + 1);
	for (size_t i = 0; i < added; i++)
		at[i] = inserted[i];
}

static bool has_changed(const struct boot_text *text)
{
	return strcmp(text->old, text->now) != 0;
}

static struct path copy_of(const struct boot_text *text)
{
	struct path copy;

	text_format(copy.text, sizeof(copy.text), "%s.before-paneld", text->path);
	return copy;
}

static bool put(const char *path, const char *bytes, struct error *error)
{
	return file_replace(path, bytes, strlen(bytes), 0644, error);
}

/* A second file and not a link, which FAT lacks. */
static bool keep_copy(struct boot_text *text, bool renews, struct error *error)
{
	text->has_new_copy = renews || access(copy_of(text).text, F_OK) != 0;
	return !text->has_new_copy || put(copy_of(text).text, text->old, error);
}

static void roll_back(struct boot_draft *draft, int written, struct error *error)
{
	struct error ignored;

	for (int i = draft->count - 1; i >= 0; i--) {
		struct boot_text *text = &draft->texts[i];

		if (i < written && has_changed(text) && !put(text->path, text->old, &ignored)) {
			text_append(error->text, sizeof(error->text),
				    "; %s is edited already: panelctl setup --undo takes that back",
				    text->path);
			return;
		}
		if (text->has_new_copy)
			unlink(copy_of(text).text);
	}
}

bool boot_draft_save(struct boot_draft *draft, bool renews_copies, struct error *error)
{
	for (int i = 0; i < draft->count; i++) {
		struct boot_text *text = &draft->texts[i];

		if (has_changed(text) && !keep_copy(text, renews_copies, error)) {
			roll_back(draft, 0, error);
			return false;
		}
	}
	for (int i = 0; i < draft->count; i++) {
		struct boot_text *text = &draft->texts[i];

		if (has_changed(text) && !put(text->path, text->now, error)) {
			roll_back(draft, i, error);
			return false;
		}
	}
	return true;
}

/* A file is put back even on a full disk where its copy is just what is wanted. */
static bool restore(const struct boot_text *text, struct error *error)
{
	char copy[BOOT_FILE_SIZE];
	struct error ignored;
	size_t length;

	if (!has_changed(text) || put(text->path, text->now, error))
		return true;
	return error->code == ENOSPC &&
	       file_read(copy_of(text).text, copy, sizeof(copy), &length, &ignored) &&
	       length == strlen(text->now) && strcmp(copy, text->now) == 0 &&
	       rename(copy_of(text).text, text->path) == 0;
}

bool boot_draft_save_undone(struct boot_draft *draft, struct error *error)
{
	for (int i = draft->count - 1; i >= 0; i--) {
		if (!restore(&draft->texts[i], error))
			return false;
		unlink(copy_of(&draft->texts[i]).text);
	}
	return true;
}
