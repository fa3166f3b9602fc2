/* What sysfs tells of the DRM cards. */
#include "os/linux/drm_sysfs.h"

#include <glob.h>
#include <limits.h>
#include <linux/fb.h>
#include <linux/major.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "os/linux/parts.h"

static bool first_line_is(struct path path, const char *value)
{
	char text[8192]; /* sysfs gives every attribute the size of a page */
	struct error ignored;
	size_t length;

	if (!file_read(path.text, text, sizeof(text), &length, &ignored))
		return false;
	text[strcspn(text, "\n")] = '\0';
	return strcmp(text, value) == 0;
}

struct path drm_sysfs_path(const char *root, const struct card_connector *connector,
			   const char *attribute)
{
	struct path path;

	text_format(path.text, sizeof(path.text), "%s/sys/class/drm/%s-%s/%s", root,
		    path_file_name(connector->card_path), connector->name, attribute);
	return path;
}

struct path drm_sysfs_driver(const char *root, const struct card_connector *connector)
{
	struct path link, target = { "" }, name = { "" };

	text_format(link.text, sizeof(link.text), "%s/sys/class/drm/%s/device/driver", root,
		    path_file_name(connector->card_path));
	if (readlink(link.text, target.text, sizeof(target.text) - 1) > 0)
		text_copy(name.text, sizeof(name.text), path_file_name(target.text));
	return name;
}

bool drm_sysfs_is_connected(const char *root, const struct card_connector *connector)
{
	return first_line_is(drm_sysfs_path(root, connector, "status"), "connected");
}

int drm_sysfs_list(const char *root, struct card_connector *connectors)
{
	struct path pattern;
	glob_t folders = { 0 };
	int count = 0;

	text_format(pattern.text, sizeof(pattern.text), "%s/sys/class/drm/card[0-9]*-*", root);
	glob(pattern.text, 0, NULL, &folders);
	for (size_t i = 0; i < folders.gl_pathc && count < CARD_CONNECTORS_MAX; i++) {
		struct card_connector *connector = &connectors[count++];
		const char *both = path_file_name(folders.gl_pathv[i]);
		int card_length = (int)strcspn(both, "-");

		text_format(connector->card_path, sizeof(connector->card_path), "/dev/dri/%.*s",
			    card_length, both);
		text_copy(connector->name, sizeof(connector->name), both + card_length + 1);
		connector->lit =
			first_line_is(path_join(folders.gl_pathv[i], "enabled"), "enabled");
	}
	globfree(&folders);
	return count;
}

int linux_card_list_connectors(struct os *os, struct card_connector *connectors)
{
	(void)os;
	return drm_sysfs_list("", connectors);
}

static bool find_framebuffer(const char *framebuffer, char *folder, size_t size)
{
	struct stat node;

	if (strchr(framebuffer, '/'))
		return stat(framebuffer, &node) == 0 && S_ISCHR(node.st_mode) &&
		       major(node.st_rdev) == FB_MAJOR &&
		       text_format(folder, size, "/sys/class/graphics/fb%u", minor(node.st_rdev));
	for (int number = 0; number < FB_MAX; number++) {
		text_format(folder, size, "/sys/class/graphics/fb%d", number);
		if (first_line_is(path_join(folder, "name"), framebuffer))
			return true;
	}
	return false;
}

bool drm_sysfs_owns_framebuffer(const char *card_path, const char *framebuffer)
{
	char of_framebuffer[PATH_MAX], of_card[PATH_MAX];
	struct stat first, second;

	return find_framebuffer(framebuffer, of_framebuffer, sizeof(of_framebuffer)) &&
	       text_append(of_framebuffer, sizeof(of_framebuffer), "/device") &&
	       text_format(of_card, sizeof(of_card), "/sys/class/drm/%s/device",
			   path_file_name(card_path)) &&
	       stat(of_framebuffer, &first) == 0 && stat(of_card, &second) == 0 &&
	       first.st_ino == second.st_ino;
}

bool linux_card_owns_framebuffer(struct os *os, const char *card_path, const char *framebuffer)
{
	(void)os;
	return drm_sysfs_owns_framebuffer(card_path, framebuffer);
}
