#include "os/linux/input_sysfs.h"

#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <linux/input-event-codes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "base/file.h"
#include "base/text.h"

static bool read_line(const char *folder, const char *node, const char *file, char *text,
		      size_t size)
{
	char path[PATH_MAX], whole[4096];
	struct error ignored;
	size_t length = 0;

	text_format(path, sizeof(path), "%s/%s/%s", folder, node, file);
	if (!file_read(path, whole, sizeof(whole), &length, &ignored))
		whole[0] = '\0';
	whole[strcspn(whole, "\n")] = '\0';
	text_copy(text, size, whole);
	return length > 0;
}

/* A bitmap is hex words, the highest first, each as wide as the reading program's long. */
static bool has_bit(const char *bitmap, unsigned bit)
{
	const char *word = bitmap + strlen(bitmap);

	for (unsigned index = 0; word > bitmap; index++, word -= word > bitmap) {
		while (word > bitmap && word[-1] != ' ')
			word--;
		if (index == bit / LONG_BIT)
			return strtoul(word, NULL, 16) >> bit % LONG_BIT & 1;
	}
	return false;
}

static int judge(const char *folder, const struct input_entry *entry)
{
	char axes[256], keys[1024], properties[64];

	read_line(folder, entry->node, "device/capabilities/abs", axes, sizeof(axes));
	read_line(folder, entry->node, "device/capabilities/key", keys, sizeof(keys));
	read_line(folder, entry->node, "device/properties", properties, sizeof(properties));

	bool has_slots = has_bit(axes, ABS_MT_SLOT) && has_bit(axes, ABS_MT_POSITION_X) &&
			 has_bit(axes, ABS_MT_POSITION_Y);
	bool has_point = has_bit(axes, ABS_X) && has_bit(axes, ABS_Y) &&
			 (has_bit(keys, BTN_TOUCH) || has_bit(axes, ABS_PRESSURE));

	/* Our own would be fed its own events. */
	if (!(has_slots || has_point) || has_bit(properties, INPUT_PROP_POINTER) ||
	    text_starts_with(entry->name, "paneld touchscreen"))
		return ENOTTY;
	for (unsigned key = KEY_1; key <= KEY_SPACE; key++)
		if (has_bit(keys, key))
			return EPROTOTYPE;
	return 0;
}

bool input_sysfs_read(const char *folder, const char *node, struct input_entry *entry)
{
	*entry = (struct input_entry){ 0 };
	text_copy(entry->node, sizeof(entry->node), node);
	if (!text_starts_with(node, "event") ||
	    !read_line(folder, node, "device/name", entry->name, sizeof(entry->name)))
		return false;
	entry->refusal = judge(folder, entry);
	return true;
}

static bool name_matches(const char *wanted, const char *name)
{
	/* Ours are named after what they stand for, so a pattern would find them too. */
	return !text_starts_with(name, "paneld ") &&
	       (strcmp(wanted, name) == 0 || fnmatch(wanted, name, 0) == 0);
}

static bool has_number(const char *folder, const char *node, dev_t device)
{
	char number[32], wanted[32];

	text_format(wanted, sizeof(wanted), "%u:%u", major(device), minor(device));
	return read_line(folder, node, "dev", number, sizeof(number)) &&
	       strcmp(number, wanted) == 0;
}

bool input_sysfs_find(const char *folder, const char *wanted, struct input_entry *entry)
{
	bool by_path = wanted[0] == '/', found = false;
	struct stat status = { 0 };
	char pattern[PATH_MAX];
	glob_t nodes = { 0 };

	if (by_path && (stat(wanted, &status) < 0 || !S_ISCHR(status.st_mode)))
		return false;
	text_format(pattern, sizeof(pattern), "%s/event*", folder);
	glob(pattern, 0, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc && !(found && !entry->refusal); i++) {
		const char *node = path_file_name(nodes.gl_pathv[i]);
		char name[sizeof(entry->name)];
		struct input_entry other;
		bool matches =
			by_path ? has_number(folder, node, status.st_rdev)
				: read_line(folder, node, "device/name", name, sizeof(name)) &&
					  name_matches(wanted, name);

		if (matches && input_sysfs_read(folder, node, &other)) {
			*entry = other;
			found = true;
		}
	}
	globfree(&nodes);
	return found;
}
