#include "tools/panelctl/boot/boot_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "config/places.h"
#include "tools/panelctl/boot/boot_draft.h"
#include "tools/panelctl/doctor/board_clock.h"

enum { INCLUDE_DEPTH_MAX = 8 };

/* Starts of the board's name in the device tree, after "raspberrypi,". The first match counts. */
static const struct {
	const char *name, *sections;
} models[] = {
	{ "model-zero-2", "[pi0][pi0w][pi02]" },
	{ "model-zero-w", "[pi0][pi0w]" },
	{ "model-zero", "[pi0]" },
	{ "model-", "[pi1]" },
	{ "compute-module", "[pi1][cm1]" },
	{ "2-", "[pi2]" },
	{ "3-model-a-plus", "[pi3][pi3+]" },
	{ "3-model-b-plus", "[pi3][pi3+]" },
	{ "3-compute-module", "[pi3][cm3]" },
	{ "3-", "[pi3]" },
	{ "400", "[pi4][pi400]" },
	{ "4-compute-module-s", "[pi4][cm4s]" },
	{ "4-compute-module", "[pi4][cm4]" },
	{ "4-", "[pi4]" },
	{ "500", "[pi5][pi500]" },
	{ "5-compute-module", "[pi5][cm5]" },
	{ "5-", "[pi5]" },
};

static const char *sections_of_model(const char *root)
{
	static const char maker[] = "raspberrypi,";
	struct error ignored;
	char names[1024];
	size_t length;

	if (!file_read(path_join(root, &BOARD_COMPATIBLE_PATH[1]).text, names, sizeof(names),
		       &length, &ignored) ||
	    !text_starts_with(names, maker))
		return NULL;
	for (size_t i = 0; i < ARRAY_LENGTH(models); i++)
		if (text_starts_with(names + strlen(maker), models[i].name))
			return models[i].sections;
	return NULL;
}

struct boot_files boot_files_find(const char *root)
{
	/* Where /boot/firmware is used, /boot/config.txt is only a note that says so. */
	static const struct {
		enum boot_system system;
		const char *folder, *name;
	} places[] = { { BOOT_RASPBERRY_PI, "/boot/firmware", "config.txt" },
		       { BOOT_ARMBIAN, "/boot", "armbianEnv.txt" },
		       { BOOT_RASPBERRY_PI, "/boot", "config.txt" } };

	for (size_t i = 0; i < ARRAY_LENGTH(places); i++) {
		struct boot_files files = { .system = places[i].system,
					    .sections = sections_of_model(root) };

		if (text_format(files.folder, sizeof(files.folder), "%s%s", root,
				places[i].folder) &&
		    text_format(files.config, sizeof(files.config), "%s/%s", files.folder,
				places[i].name) &&
		    access(files.config, F_OK) == 0)
			return files;
	}
	return (struct boot_files){ .system = BOOT_UNKNOWN };
}

/* A filter replaces the last of its own kind, and holds together with those of other kinds. */
struct reader {
	struct boot_draft *draft;
	const struct boot_text *text;
	int line;
	bool is_none, is_other_model, doubts_model, doubts_condition, is_full;
};

static void enter_section(struct reader *reader, char *header)
{
	const char *own = reader->draft->files.sections;
	char *end = strchr(header, ']');

	if (end)
		end[1] = '\0';
	if (strcasecmp(header, "[all]") == 0) {
		reader->is_none = reader->is_other_model = false;
		reader->doubts_model = reader->doubts_condition = false;
	} else if (strcasecmp(header, "[none]") == 0) {
		reader->is_none = true;
	} else if (strncasecmp(header, "[pi", 3) == 0 || strncasecmp(header, "[cm", 3) == 0) {
		reader->doubts_model = !own;
		reader->is_other_model = own && !strcasestr(own, header);
	} else {
		reader->doubts_condition = true;
	}
}

static void note(struct reader *reader, enum boot_kind kind, const char *text, size_t length)
{
	struct boot_settings *settings = &reader->draft->settings;
	int name_length =
		min_int((int)strcspn(text, kind == BOOT_OVERLAY ? ",:" : "="), (int)length);
	int value_at = min_int(name_length + 1, (int)length);

	reader->is_full |= settings->count == BOOT_SETTINGS_MAX;
	if ((!name_length && kind != BOOT_OVERLAY) || reader->is_full)
		return;

	struct boot_setting *setting = &settings->list[settings->count++];

	*setting = (struct boot_setting){ .kind = kind,
					  .line = reader->line,
					  .is_certain = !reader->doubts_model &&
							!reader->doubts_condition };
	text_copy(setting->path, sizeof(setting->path), reader->text->path);
	text_format(setting->name, sizeof(setting->name), "%.*s", name_length, text);
	text_format(setting->value, sizeof(setting->value), "%.*s", (int)length - value_at,
		    text + value_at);
	if (kind == BOOT_PARAMETER && value_at == name_length)
		text_copy(setting->value, sizeof(setting->value), "on");
}

static void note_words(struct reader *reader, enum boot_kind kind, char *at, const char *end)
{
	for (size_t length; (length = boot_word_next(&at, end)); at += length) {
		if (length == 2 && text_starts_with(at, "--"))
			return; /* the rest is for init */
		note(reader, kind, at, length);
	}
}

static void note_pi_line(struct reader *reader, char *line)
{
	char *value = strchr(line, '=');

	if (!value++)
		return;
	if (text_starts_with(line, "dtoverlay=") ||
	    text_starts_with(line, "device_tree_overlay=")) {
		note(reader, BOOT_OVERLAY, value, strcspn(value, " \t"));
	} else if (text_starts_with(line, "dtparam=") ||
		   text_starts_with(line, "device_tree_param=")) {
		value[strcspn(value, " \t")] = '\0';
		for (char *item; (item = strsep(&value, ","));)
			note(reader, BOOT_PARAMETER, item, strlen(item));
	} else {
		note(reader, BOOT_VARIABLE, line, strlen(line));
	}
}

/* An included file stands in the place of its line, so sections run on into it and out of it. */
static bool read_pi_config(struct reader *reader, struct boot_text *config, struct error *error)
{
	struct {
		struct boot_text *text;
		struct boot_line line;
	} open[INCLUDE_DEPTH_MAX] = { { config, { .next = config->now } } };

	for (int depth = 0; depth >= 0;) {
		char *text = open[depth].line.text;

		if (!boot_line_next(&open[depth].line)) {
			depth--;
			continue;
		}
		reader->text = open[depth].text;
		reader->line = open[depth].line.number;
		if (text[0] == '[')
			enter_section(reader, text);
		if (strchr("[#", text[0]) || reader->is_none || reader->is_other_model)
			continue;
		if (!text_starts_with(text, "include ") && !text_starts_with(text, "include\t")) {
			note_pi_line(reader, text);
			continue;
		}
		text += strlen("include");

		struct boot_text *included =
			boot_draft_open_in_folder(reader->draft, text + strspn(text, " \t"), error);

		if (!included && error->code == ENOENT)
			continue;
		if (!included)
			return false;
		if (++depth == INCLUDE_DEPTH_MAX)
			return FAIL(error, 0, "%s:%d: the includes never end; remove this one",
				    reader->text->path, reader->line);
		open[depth].text = included;
		open[depth].line = (struct boot_line){ .next = included->now };
	}
	return true;
}

void boot_draft_name_cmdline(const struct boot_draft *draft, char name[BOOT_PATH_SIZE])
{
	const struct boot_setting *file =
		boot_settings_find(&draft->settings, BOOT_VARIABLE, "cmdline");
	const struct boot_setting *prefix =
		boot_settings_find(&draft->settings, BOOT_VARIABLE, "os_prefix");
	const char *base = file && file->is_certain ? file->value : "cmdline.txt";

	text_format(name, BOOT_PATH_SIZE, "%s%s",
		    prefix && prefix->is_certain && base[0] != '/' ? prefix->value : "", base);
}

static bool read_pi_cmdline(struct reader *reader, struct error *error)
{
	char name[BOOT_PATH_SIZE];

	boot_draft_name_cmdline(reader->draft, name);

	struct boot_text *text = boot_draft_open_in_folder(reader->draft, name, error);

	if (!text)
		return error->code == ENOENT;
	reader->text = text;
	reader->line = 1;
	reader->doubts_model = reader->doubts_condition = false;
	note_words(reader, BOOT_KERNEL_WORD, text->now, text->now + strcspn(text->now, "\r\n"));
	return true;
}

static bool is_assigned_again(const struct boot_line *line, size_t name_length)
{
	for (struct boot_line later = *line; boot_line_next(&later);)
		if (strncmp(later.text, line->text, name_length + 1) == 0)
			return true;
	return false;
}

/* U-Boot keeps only a variable's last value. */
static void read_armbian(struct reader *reader, struct boot_text *config)
{
	reader->text = config;
	for (struct boot_line line = { .next = config->now }; boot_line_next(&line);) {
		char *equals = strchr(line.text, '='), *end = strchr(line.text, '\0');

		if (line.text[0] == '#' || !equals ||
		    is_assigned_again(&line, (size_t)(equals - line.text)))
			continue;
		reader->line = line.number;
		if (text_starts_with(line.text, "overlays=") ||
		    text_starts_with(line.text, "user_overlays="))
			note_words(reader, BOOT_OVERLAY, equals + 1, end);
		else if (text_starts_with(line.text, "extraargs="))
			note_words(reader, BOOT_KERNEL_WORD, equals + 1, end);
		else
			note(reader, BOOT_VARIABLE, line.text, strlen(line.text));
	}
}

bool boot_draft_read_settings(struct boot_draft *draft, struct error *error)
{
	struct reader reader = { .draft = draft };

	draft->settings.count = 0;
	if (draft->files.system == BOOT_UNKNOWN)
		return true;

	struct boot_text *config = boot_draft_open(draft, draft->files.config, error);

	if (!config)
		return false;
	if (draft->files.system == BOOT_ARMBIAN)
		read_armbian(&reader, config);
	else if (!read_pi_config(&reader, config, error) || !read_pi_cmdline(&reader, error))
		return false;
	return !reader.is_full || FAIL(error, 0, "%s has more than %d settings: edit it yourself",
				       config->path, BOOT_SETTINGS_MAX);
}

struct boot_settings *boot_settings_read(const struct boot_files *files, struct error *error)
{
	struct boot_draft *draft = allocate(1, sizeof(*draft), error);
	struct boot_settings *settings = NULL;

	if (!draft)
		return NULL;
	draft->files = *files;
	if (boot_draft_read_settings(draft, error))
		settings = allocate(1, sizeof(*settings), error);
	if (settings)
		*settings = draft->settings;
	free(draft);
	return settings;
}

const struct boot_setting *boot_settings_find(const struct boot_settings *settings,
					      enum boot_kind kind, const char *name)
{
	for (int i = settings->count - 1; i >= 0; i--)
		if (settings->list[i].kind == kind && strcmp(settings->list[i].name, name) == 0)
			return &settings->list[i];
	return NULL;
}
