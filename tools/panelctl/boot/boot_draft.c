#include "tools/panelctl/boot/boot_draft.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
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
	memcpy(text->users, text->old, length + 1);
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

static bool is_edited(const struct boot_text *text)
{
	return strcmp(text->users, text->now) != 0;
}

static bool holds(const char *path, const char *bytes)
{
	char present[BOOT_FILE_SIZE];
	struct error ignored;
	size_t length;

	return file_read(path, present, sizeof(present), &length, &ignored) &&
	       length == strlen(bytes) && strcmp(present, bytes) == 0;
}

/* A file is put back even on a full disk where its copy is just what is wanted. */
static bool put(const struct boot_text *text, const char *bytes, struct error *error)
{
	return holds(text->path, bytes) ||
	       file_replace(text->path, bytes, strlen(bytes), 0644, error) ||
	       (error->code == ENOSPC && holds(copy_of(text).text, bytes) &&
		rename(copy_of(text).text, text->path) == 0);
}

/* A second file and not a link, which FAT lacks. */
static bool keep_copy(struct boot_text *text, struct error *error)
{
	struct path copy = copy_of(text);
	struct stat status = { .st_mode = 0600 };

	if (!is_edited(text) || holds(copy.text, text->users))
		return true;
	text->has_new_copy = access(copy.text, F_OK) != 0;
	stat(text->path, &status);
	return file_replace(copy.text, text->users, strlen(text->users), status.st_mode & 0777,
			    error);
}

static bool roll_back(struct boot_draft *draft, struct error *error)
{
	struct error ignored;

	for (int i = draft->count - 1; i >= 0; i--) {
		struct boot_text *text = &draft->texts[i];

		if (!put(text, text->old, &ignored)) {
			text_append(error->text, sizeof(error->text),
				    "; %s is edited already: panelctl setup --undo takes that back",
				    text->path);
			break;
		}
		if (text->has_new_copy)
			unlink(copy_of(text).text);
	}
	return false;
}

/* The first file has the notes of the others' edits, so those go before it and come after it. */
bool boot_draft_save(struct boot_draft *draft, struct error *error)
{
	struct boot_text *texts = draft->texts;

	for (int i = 0; i < draft->count; i++)
		if (!keep_copy(&texts[i], error))
			return roll_back(draft, error);
	for (int i = 1; i < draft->count; i++)
		if (has_changed(&texts[i]) && !put(&texts[i], texts[i].users, error))
			return roll_back(draft, error);
	for (int i = 0; i < draft->count; i++)
		if (!put(&texts[i], texts[i].now, error))
			return roll_back(draft, error);
	for (int i = 0; i < draft->count; i++)
		if (!is_edited(&texts[i]))
			unlink(copy_of(&texts[i]).text);
	return true;
}
