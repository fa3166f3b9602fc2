#include "source/drm/dpms.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/text.h"
#include "config/places.h"

static int open_attribute(const char *folder, const char *name)
{
	return open(path_join(folder, name).text, O_RDONLY | O_CLOEXEC);
}

static void close_files(struct dpms_files files)
{
	if (files.dpms_fd >= 0)
		close(files.dpms_fd);
	if (files.enabled_fd >= 0)
		close(files.enabled_fd);
}

void dpms_watch_open(struct dpms_watch *watch, const char *framebuffer_path)
{
	char pattern[PATH_MAX];
	glob_t folders = { 0 };
	struct stat node;

	*watch = (struct dpms_watch){ 0 };
	if (stat(framebuffer_path, &node) < 0 || !S_ISCHR(node.st_mode))
		return;
	text_format(pattern, sizeof(pattern), "/sys/class/graphics/fb%u/device/drm/card*/card*-*",
		    minor(node.st_rdev));
	glob(pattern, 0, NULL, &folders);
	for (size_t i = 0; i < folders.gl_pathc && watch->count < CARD_CONNECTORS_MAX; i++) {
		/* It shows nothing, and says that it is on whatever the screens do. */
		if (strstr(basename(folders.gl_pathv[i]), "Writeback"))
			continue;

		struct dpms_files files = { open_attribute(folders.gl_pathv[i], "dpms"),
					    open_attribute(folders.gl_pathv[i], "enabled") };

		if (files.dpms_fd >= 0 && files.enabled_fd >= 0)
			watch->connectors[watch->count++] = files;
		else
			close_files(files);
	}
	globfree(&folders);
}

void dpms_watch_close(struct dpms_watch *watch)
{
	while (watch->count)
		close_files(watch->connectors[--watch->count]);
}

static bool reads(int fd, const char *value)
{
	char text[16] = "";

	return pread(fd, text, sizeof(text) - 1, 0) > 0 && strcmp(text, value) == 0;
}

bool dpms_watch_is_off(struct dpms_watch *watch)
{
	bool any_in_use = false;

	for (int i = 0; i < watch->count; i++) {
		int at = (watch->latest_on + i) % watch->count;

		/* A connector that was never used reads as on. */
		if (!reads(watch->connectors[at].enabled_fd, "enabled\n"))
			continue;
		if (reads(watch->connectors[at].dpms_fd, "On\n")) {
			watch->latest_on = at;
			return false;
		}
		any_in_use = true;
	}
	return any_in_use;
}
