/*
 * grant: opens to the service the I2C bus or the input device that a configuration in /etc/paneld
 * names, while its service is enabled or runs, and closes the others to it. udev asks with --ask as
 * each appears; the unit runs the whole for those that were there before.
 */
#include "tools/panelctl/system/grant.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/parts.h"
#include "base/text.h"
#include "config/touch_traits.h"
#include "os/linux/input_sysfs.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/system/access_list.h"

#define DEVICES_GROUP "paneld-devices"

enum { PANELS_MAX = 16 };

struct wanted_devices {
	struct touch_config touch[PANELS_MAX];
	struct path nodes[PANELS_MAX];
	int count;
};

struct path grant_node_of(const struct host *host, const struct config *config)
{
	struct path node = { "" };
	struct input_entry entry;
	char *real = touch_is_by(config, TOUCH_BY_I2C)
			     ? realpath(host_path(host, config->touch.device).text, NULL)
			     : NULL;

	if (real && text_starts_with(real, host_path(host, "/dev/i2c-").text))
		text_copy(node.text, sizeof(node.text), real + strlen(host->root));
	free(real);
	if (touch_is_by(config, TOUCH_BY_KERNEL) &&
	    input_sysfs_find(host_path(host, INPUT_SYSFS_FOLDER).text, config->touch.device,
			     &entry) &&
	    !entry.refusal)
		node = path_join("/dev/input", entry.node);
	return node;
}

/* udev may ask before systemd answers, so this goes by systemd's links. */
static bool is_in_use(const struct host *host, const char *config_path)
{
	const char *file = path_file_name(config_path);
	char name[CONFIG_NAME_SIZE];
	struct path running;

	text_format(name, sizeof(name), "%.*s", (int)(strlen(file) - strlen(".conf")), file);

	struct path unit = host_unit_of_panel(name);
	glob_t links = host_glob(host, path_join("/etc/systemd/system/*.wants", unit.text).text);
	bool is_enabled = links.gl_pathc > 0;

	globfree(&links);
	text_format(running.text, sizeof(running.text), "/run/systemd/units/invocation:%s",
		    unit.text);
	return is_enabled || host_link(host, running.text).text[0] || !host_runs_systemd(host);
}

/* False when a file does not load: a daemon may be running on what that said before. */
static bool read_wanted_devices(struct wanted_devices *wanted_devices, const struct host *host)
{
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	struct config config;
	struct error ignored;
	glob_t files = host_glob(host, "/etc/paneld/*.conf");
	bool is_whole = true;

	wanted_devices->count = 0;
	for (size_t i = 0; i < files.gl_pathc && wanted_devices->count < PANELS_MAX; i++) {
		if (!is_in_use(host, files.gl_pathv[i]))
			continue;
		if (!config_load_to_start(&config, files.gl_pathv[i], modules.text, &log,
					  &ignored)) {
			is_whole = false;
		} else if (config.touch.enabled && !touch_is_by(&config, TOUCH_BY_SPI) &&
			   !config.simulate) {
			wanted_devices->touch[wanted_devices->count] = config.touch;
			wanted_devices->nodes[wanted_devices->count++] =
				grant_node_of(host, &config);
		}
	}
	globfree(&files);
	return is_whole;
}

static bool is_wanted(const struct wanted_devices *wanted_devices, const char *node)
{
	for (int i = 0; i < wanted_devices->count; i++)
		if (strcmp(wanted_devices->nodes[i].text, node) == 0)
			return true;
	return false;
}

/* udev asks before it has made a device's links, and gives those relative to /dev. */
static bool is_wanted_by_link(const struct wanted_devices *wanted_devices, const struct host *host,
			      const char *node, char **links, int count)
{
	struct input_entry entry;
	bool is_bus = text_starts_with(node, "/dev/i2c-");
	enum touch_link link = is_bus ? TOUCH_BY_I2C : TOUCH_BY_KERNEL;

	if (!is_bus && (!input_sysfs_read(host_path(host, INPUT_SYSFS_FOLDER).text,
					  path_file_name(node), &entry) ||
			entry.refusal))
		return false;
	for (int i = 0; i < wanted_devices->count; i++)
		for (int k = 0; k < count; k++)
			if (touch_type_traits(wanted_devices->touch[i].type)->link == link &&
			    strcmp(wanted_devices->touch[i].device,
				   path_join("/dev", links[k]).text) == 0)
				return true;
	return false;
}

bool grant_is_wanted(const struct host *host, const char *node, char **links, int link_count)
{
	struct wanted_devices wanted_devices;

	read_wanted_devices(&wanted_devices, host);
	return node[0] && (is_wanted(&wanted_devices, node) ||
			   is_wanted_by_link(&wanted_devices, host, node, links, link_count));
}

/* The event has the rules run again, which also hides a touchscreen from libinput, or gives it
 * back. */
static bool set_access(struct host *host, const char *node, gid_t gid, bool is_open,
		       struct error *error)
{
	int fd = open(host_path(host, node).text, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	int rights = text_starts_with(node, "/dev/i2c-") ? R_OK | W_OK : R_OK;
	struct grantee group = { true, gid };

	if (fd < 0)
		return true; /* it has gone */

	bool changes = is_open != (access_list_rights(fd, group) != 0);
	bool is_set = !changes || access_list_set(fd, group, is_open ? rights : 0, node, error);

	close(fd);
	if (changes && is_set) {
		host_succeeds(host, ARGUMENTS("udevadm", "trigger", "--action=change", node));
		printf("%s is now %s to the service.\n", node, is_open ? "open" : "closed");
	}
	return is_set;
}

bool grant_all(struct host *host, gid_t group, struct error *error)
{
	static const char *const patterns[] = { "/dev/input/event[0-9]*", "/dev/i2c-[0-9]*" };
	struct wanted_devices wanted_devices;
	bool may_close = read_wanted_devices(&wanted_devices, host), done = true;

	for (size_t k = 0; k < ARRAY_LENGTH(patterns); k++) {
		glob_t nodes = host_glob(host, patterns[k]);

		for (size_t i = 0; i < nodes.gl_pathc && done; i++) {
			const char *node = host_match(host, &nodes, i);

			if (is_wanted(&wanted_devices, node) || may_close)
				done = set_access(host, node, group,
						  is_wanted(&wanted_devices, node), error);
		}
		globfree(&nodes);
	}
	return done;
}

int run_grant(struct invocation *invocation)
{
	struct host host = host_of_this_machine();
	struct error *error = &invocation->error;
	const char *asked = NULL;

	TAKE_OPTIONS(invocation, { "ask", .text = &asked });
	if (invocation->count && !asked)
		return fail_usage(invocation, "[--ask NODE [LINK...]]");
	if (asked) {
		puts(grant_is_wanted(&host, asked, invocation->arguments, invocation->count)
			     ? "yes"
			     : "no");
		return EXIT_SUCCESS;
	}

	const struct group *group = getgrnam(DEVICES_GROUP);

	if (!host.is_privileged)
		error_format(error, EPERM,
			     "only root may open a device to the service; run it with sudo");
	else if (!group)
		error_format(error, ENOENT, "there is no group " DEVICES_GROUP "; " NO_ACCOUNT_FIX);
	else if (grant_all(&host, group->gr_gid, error))
		return EXIT_SUCCESS;
	return EXIT_FAILURE;
}
