#include "tools/panelctl/system/forced_output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "config/places.h"
#include "os/connector.h"
#include "os/linux/drm_sysfs.h"
#include "tools/panelctl/system/edid.h"

#define FIRMWARE "/lib/firmware"
#define EDID_FOLDER FIRMWARE "/paneld"
#define EDID_NAME "paneld/edid.bin"
/* Its being there says that FIRMWARE was made for the EDID, and goes with it. */
#define MADE_MARK EDID_FOLDER "/made-parent"
#define EDID_LIST "/sys/module/drm/parameters/edid_firmware"
#define REMEDY "add video=%s:%dx%dM@60D to the kernel's command line instead"

enum { DRIVER_WAIT_MS = 15000, MONITOR_WAIT_MS = 2000, RESULT_WAIT_MS = 5000 };
enum { LIST_BYTES = 4096 + 2 };

/* The name of each is "" where there is none. */
struct outputs {
	struct card_connector monitor, unconnected, firmwares;
};

static struct path rooted(const struct forcing *forcing, const char *path)
{
	struct path result;

	text_format(result.text, sizeof(result.text), "%s%s", forcing->root, path);
	return result;
}

static bool attribute_starts_with(struct path path, const char *start)
{
	char text[LIST_BYTES];
	struct error ignored;
	size_t length;

	return file_read(path.text, text, sizeof(text), &length, &ignored) &&
	       text_starts_with(text, start);
}

/* An empty write would not reach the kernel, and a newline would stay as a file's name. */
static bool write_attribute(const char *path, const char *text, struct error *error)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, text, text[0] ? strlen(text) : 1) > 0;
	int code = errno;

	if (fd >= 0)
		close(fd);
	return written || FAIL(error, code, "cannot write %s: %s", path, strerror(code));
}

/* The lower the better; -1 for a kind that reads no EDID. */
static int rank_of(const char *name)
{
	static const char *const kinds[] = { "HDMI-", "DVI-", "VGA-", "DP-", "Virtual-" };

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++)
		if (text_starts_with(name, kinds[i]))
			return (int)i;
	return -1;
}

static struct outputs find_outputs(const char *root)
{
	struct card_connector all[CARD_CONNECTORS_MAX];
	int count = drm_sysfs_list(root, all);
	struct outputs outputs = { 0 };
	const char *best = outputs.unconnected.name;

	for (const struct card_connector *one = all; one < all + count; one++) {
		if (!connector_takes_monitor(one))
			continue;
		if (connector_is_firmwares(one))
			outputs.firmwares = *one;
		else if (drm_sysfs_is_connected(root, one))
			outputs.monitor = *one;
		else if (rank_of(one->name) >= 0 &&
			 (!best[0] || rank_of(one->name) < rank_of(best)))
			outputs.unconnected = *one;
	}
	return outputs;
}

/* At boot the driver may be yet to load, and a monitor takes a moment to answer it. */
static struct outputs await_outputs(struct forcing *forcing)
{
	for (int driver_ms = 0, monitor_ms = 0;; forcing->pause(forcing)) {
		struct outputs outputs = find_outputs(forcing->root);

		if (outputs.unconnected.name[0])
			monitor_ms += FORCING_PAUSE_MS;
		else
			driver_ms += FORCING_PAUSE_MS;
		if (outputs.monitor.name[0] || monitor_ms > MONITOR_WAIT_MS ||
		    driver_ms > DRIVER_WAIT_MS)
			return outputs;
	}
}

/* The kernel's list without our entry, and the connector that this named, or "". */
struct edid_list {
	char others[LIST_BYTES];
	char held[CONFIG_NAME_SIZE];
};

static bool read_list(const struct forcing *forcing, struct edid_list *list, struct error *error)
{
	char text[LIST_BYTES], *rest = text;
	size_t length;

	*list = (struct edid_list){ 0 };
	if (!file_read(rooted(forcing, EDID_LIST).text, text, sizeof(text), &length, error))
		return false;
	while (rest) {
		const char *entry = strsep(&rest, ",\n"), *colon = strchr(entry, ':');

		if (colon && strcmp(colon + 1, EDID_NAME) == 0)
			text_format(list->held, sizeof(list->held), "%.*s", (int)(colon - entry),
				    entry);
		else if (entry[0])
			text_append(list->others, sizeof(list->others), "%s%s",
				    list->others[0] ? "," : "", entry);
	}
	return true;
}

static bool detect_again(const struct forcing *forcing, const char *name, struct error *error)
{
	struct card_connector all[CARD_CONNECTORS_MAX];
	int count = drm_sysfs_list(forcing->root, all);

	for (const struct card_connector *one = all; one < all + count; one++)
		if (strcmp(one->name, name) == 0 &&
		    !write_attribute(drm_sysfs_path(forcing->root, one, "status").text, "detect",
				     error))
			return false;
	return true;
}

static bool remove_edid(const struct forcing *forcing, struct error *error)
{
	struct path file = rooted(forcing, FIRMWARE "/" EDID_NAME);

	if (access(file.text, F_OK) == 0 && unlink(file.text) < 0)
		return FAIL(error, errno, "cannot remove %s: %s", file.text, strerror(errno));

	bool made_parent = rmdir(rooted(forcing, MADE_MARK).text) == 0;

	rmdir(rooted(forcing, EDID_FOLDER).text);
	if (made_parent)
		rmdir(rooted(forcing, FIRMWARE).text);
	return true;
}

static bool store_edid(const struct forcing *forcing, const struct edid *edid, struct error *error)
{
	bool made_parent = mkdir(rooted(forcing, FIRMWARE).text, 0755) == 0;
	struct path folder = rooted(forcing, EDID_FOLDER);

	if (mkdir(folder.text, 0755) < 0 && errno != EEXIST)
		return FAIL(error, errno, "cannot make %s: %s", folder.text, strerror(errno));
	if (made_parent)
		mkdir(rooted(forcing, MADE_MARK).text, 0755);
	return file_replace(rooted(forcing, FIRMWARE "/" EDID_NAME).text, edid->bytes,
			    sizeof(edid->bytes), 0644, error);
}

bool output_release(struct forcing *forcing, struct error *error)
{
	struct path path = rooted(forcing, EDID_LIST);
	struct edid_list list = { 0 };

	if (access(path.text, F_OK) == 0 && !read_list(forcing, &list, error))
		return false;
	/* In this order, so that a monitor that has come meanwhile gets its own EDID. */
	if (list.held[0] && (!write_attribute(path.text, list.others, error) ||
			     !detect_again(forcing, list.held, error)))
		return false;
	return remove_edid(forcing, error);
}

static bool switch_on(const struct forcing *forcing, const struct card_connector *connector,
		      const struct edid *edid, struct error *error)
{
	struct path path = rooted(forcing, EDID_LIST);
	char text[2 * LIST_BYTES];
	struct edid_list list;

	if (access(path.text, F_OK) < 0)
		return FAIL(error, 0,
			    "this kernel cannot load an EDID "
			    "(it lacks CONFIG_DRM_LOAD_EDID_FIRMWARE)");
	if (!read_list(forcing, &list, error))
		return false;
	/* The kernel takes the first entry that names the connector. */
	text_format(text, sizeof(text), "%s:" EDID_NAME "%s%s", connector->name,
		    list.others[0] ? "," : "", list.others);
	return store_edid(forcing, edid, error) && write_attribute(path.text, text, error) &&
	       write_attribute(drm_sysfs_path(forcing->root, connector, "status").text, "on",
			       error);
}

static bool has_edid(const struct forcing *forcing, const struct card_connector *connector,
		     const struct edid *edid)
{
	char bytes[sizeof(edid->bytes) + 1];
	struct error ignored;
	size_t length;

	return file_read(drm_sysfs_path(forcing->root, connector, "edid").text, bytes,
			 sizeof(bytes), &length, &ignored) &&
	       length == sizeof(edid->bytes) && memcmp(bytes, edid->bytes, length) == 0;
}

static bool check_result(const struct forcing *forcing, const struct card_connector *connector,
			 const struct edid *edid, struct error *error)
{
	char mode[32];

	/* The preferred mode is listed first. */
	text_format(mode, sizeof(mode), "%dx%d\n", forcing->width, forcing->height);
	if (!has_edid(forcing, connector, edid))
		return FAIL(error, 0, "the driver did not take the EDID (dmesg may say why)");
	if (!attribute_starts_with(drm_sysfs_path(forcing->root, connector, "modes"), mode))
		return FAIL(error, 0, "the driver refuses the mode, so it may need a larger one");
	return (forcing->config->source.type != SOURCE_FBDEV &&
		forcing->config->source.type != SOURCE_AUTO) ||
	       access(rooted(forcing, "/sys/class/graphics/fb0").text, F_OK) == 0 ||
	       FAIL(error, 0, "the driver made no /dev/fb0 for it");
}

static bool await_result(struct forcing *forcing, const struct card_connector *connector,
			 const struct edid *edid, struct error *error)
{
	for (int waited_ms = 0; !check_result(forcing, connector, edid, error);
	     waited_ms += FORCING_PAUSE_MS) {
		if (waited_ms >= RESULT_WAIT_MS)
			return false;
		forcing->pause(forcing);
	}
	return true;
}

static void tell_success(const struct forcing *forcing, const struct card_connector *connector)
{
	struct path framebuffer = rooted(forcing, "/sys/class/graphics/fb0");
	char width[16];

	log_line(forcing->log, LEVEL_INFO, "%s is on at %dx%d", connector->name, forcing->width,
		 forcing->height);
	/* The height may be a multiple, for panning. */
	text_format(width, sizeof(width), "%d,", forcing->width);
	if (access(framebuffer.text, F_OK) == 0 &&
	    !attribute_starts_with(path_join(framebuffer.text, "virtual_size"), width))
		log_line(forcing->log, LEVEL_WARNING,
			 "/dev/fb0 was there before, and keeps its size until the next boot");
}

static bool make_edid(struct forcing *forcing, const struct card_connector *connector,
		      struct edid *edid, struct error *error)
{
	struct screen_modes modes =
		edid_modes_for(forcing->config, drm_sysfs_driver(forcing->root, connector).text);

	forcing->width = modes.list[0].width;
	forcing->height = modes.list[0].height;
	return edid_make(edid, &modes, error);
}

/* Forcing it anew would take the output from under a desktop. */
static bool is_forced_already(struct forcing *forcing)
{
	struct outputs outputs = find_outputs(forcing->root);
	struct error ignored;
	struct edid edid;

	return outputs.monitor.name[0] && make_edid(forcing, &outputs.monitor, &edid, &ignored) &&
	       has_edid(forcing, &outputs.monitor, &edid);
}

bool output_force(struct forcing *forcing, struct error *error)
{
	struct error ignored;
	struct edid edid;

	if (is_forced_already(forcing))
		return true;
	/* What an earlier run forced would pass for a monitor. */
	if (!output_release(forcing, error))
		return false;

	struct outputs outputs = await_outputs(forcing);
	const struct card_connector *connector = &outputs.unconnected;

	if (outputs.monitor.name[0] || (!connector->name[0] && outputs.firmwares.name[0])) {
		log_line(forcing->log, LEVEL_INFO, "%s has a screen already, so nothing is forced",
			 outputs.monitor.name[0] ? outputs.monitor.name : outputs.firmwares.name);
		return true;
	}
	if (!connector->name[0])
		return FAIL(
			error, 0,
			"/sys/class/drm has no HDMI, DVI, VGA or DisplayPort output; enable the "
			"board's display driver (on a Raspberry Pi, dtoverlay=vc4-kms-v3d), or "
			"use a \"wayland\" or \"file\" source, which need none");
	if (!make_edid(forcing, connector, &edid, error))
		return false;
	if (switch_on(forcing, connector, &edid, error) &&
	    await_result(forcing, connector, &edid, error)) {
		tell_success(forcing, connector);
		return true;
	}
	output_release(forcing, &ignored);
	return FAIL(error, error->code, "%s cannot be switched on: %s; " REMEDY, connector->name,
		    error->text, connector->name, (forcing->width + 7) & ~7, forcing->height);
}
