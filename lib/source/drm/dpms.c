#include "source/drm/dpms.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "os/connector.h"
#include "os/linux/drm_sysfs.h"

static int open_attribute(const struct card_connector *connector, const char *name)
{
	return open(drm_sysfs_path("", connector, name).text, O_RDONLY | O_CLOEXEC);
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
	struct card_connector all[CARD_CONNECTORS_MAX];
	int count = drm_sysfs_list("", all);

	*watch = (struct dpms_watch){ 0 };
	for (const struct card_connector *one = all; one < all + count; one++) {
		/* Writeback says that it is on whatever the screens do. */
		if (!connector_shows_picture(one) ||
		    !drm_sysfs_owns_framebuffer(one->card_path, framebuffer_path))
			continue;

		struct dpms_files files = { open_attribute(one, "dpms"),
					    open_attribute(one, "enabled") };

		if (files.dpms_fd >= 0 && files.enabled_fd >= 0)
			watch->connectors[watch->count++] = files;
		else
			close_files(files);
	}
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
