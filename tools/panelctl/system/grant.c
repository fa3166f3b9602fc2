/*
 * grant: opens to the service the I2C bus or the input device that a configuration in /etc/paneld
 * names, and closes the others to it. udev asks with --ask as each appears; the unit runs the whole
 * for those that were there before.
 */
#include "tools/panelctl/system/grant.h"

#include <errno.h>
#include <grp.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/text.h"
#include "config/touch_traits.h"
#include "os/linux/input_sysfs.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/setup/host.h"

#define DEVICES_GROUP "paneld-devices"

enum { PANELS_MAX = 16 };

struct wanted_devices {
	struct touch_config touch[PANELS_MAX];
	struct path nodes[PANELS_MAX];
	int count;
};

struct path grant_node_of(const struct config *config)
{
	struct path node = { "" };
	struct input_entry entry;
	char *real =
		touch_is_by(config, TOUCH_BY_I2C) ? realpath(config->touch.device, NULL) : NULL;

	if (real && text_starts_with(real, "/dev/i2c-"))
		text_copy(node.text, sizeof(node.text), real);
	free(real);
	if (touch_is_by(config, TOUCH_BY_KERNEL) &&
	    input_sysfs_find(INPUT_SYSFS_FOLDER, config->touch.device, &entry) && !entry.refusal)
		node = path_join("/dev/input", entry.node);
	return node;
}

/* False when a file does not load: a daemon may be running on what that said before. */
static bool read_wanted_devices(struct wanted_devices *wanted_devices)
{
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	struct config config;
	struct error ignored;
	glob_t files = { 0 };
	bool is_whole = true;

	wanted_devices->count = 0;
	glob("/etc/paneld/*.conf", 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc && wanted_devices->count < PANELS_MAX; i++) {
		if (!config_load_to_start(&config, files.gl_pathv[i], modules.text, &log,
					  &ignored)) {
			is_whole = false;
		} else if (config.touch.enabled && !touch_is_by(&config, TOUCH_BY_SPI) &&
			   !config.simulate) {
			wanted_devices->touch[wanted_devices->count] = config.touch;
			wanted_devices->nodes[wanted_devices->count++] = grant_node_of(&config);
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
static bool is_wanted_by_link(const struct wanted_devices *wanted_devices, const char *node,
			      char **links, int count)
{
	struct input_entry entry;
	bool is_bus = text_starts_with(node, "/dev/i2c-");
	enum touch_link link = is_bus ? TOUCH_BY_I2C : TOUCH_BY_KERNEL;

	if (!is_bus &&
	    (!input_sysfs_read(INPUT_SYSFS_FOLDER, basename(node), &entry) || entry.refusal))
		return false;
	for (int i = 0; i < wanted_devices->count; i++)
		for (int k = 0; k < count; k++)
			if (touch_type_traits(wanted_devices->touch[i].type)->link == link &&
			    strcmp(wanted_devices->touch[i].device,
				   path_join("/dev", links[k]).text) == 0)
				return true;
	return false;
}

static bool is_granted(const char *node, gid_t group)
{
	struct {
		struct posix_acl_xattr_header header;
		struct posix_acl_xattr_entry entries[64];
	} list = { 0 };
	ssize_t size = getxattr(node, "system.posix_acl_access", &list, sizeof(list));

	for (size_t i = 0; size > 0 && i < ARRAY_LENGTH(list.entries); i++)
		if (le16toh(list.entries[i].e_tag) == ACL_GROUP &&
		    le32toh(list.entries[i].e_id) == group)
			return true;
	return false;
}

/* The event has the rules run again, which also hides a touchscreen from libinput, or gives it
 * back. */
static bool set_access(const char *node, bool is_open, struct error *error)
{
	struct host host = host_of_this_machine();
	char entry[CONFIG_NAME_SIZE] = "g:" DEVICES_GROUP;

	if (is_open)
		text_append(entry, sizeof(entry),
			    text_starts_with(node, "/dev/i2c-") ? ":rw" : ":r");
	if (!host_run(&host, ARGUMENTS("setfacl", is_open ? "-m" : "-x", entry, node), error))
		return false;
	host_succeeds(&host, ARGUMENTS("udevadm", "trigger", "--action=change", node));
	printf("%s is now %s to the service.\n", node, is_open ? "open" : "closed");
	return true;
}

static bool grant_all(const struct wanted_devices *wanted_devices, bool may_close,
		      struct error *error)
{
	const struct group *group = getgrnam(DEVICES_GROUP);
	glob_t nodes = { 0 };
	bool done = true;

	if (geteuid() != 0)
		return FAIL(error, EPERM,
			    "only root may open a device to the service; run it with sudo");
	if (!group)
		return FAIL(error, ENOENT,
			    "there is no group " DEVICES_GROUP "; install paneld first");

	gid_t gid = group->gr_gid;

	glob("/dev/{input/event,i2c-}[0-9]*", GLOB_BRACE, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc && done; i++) {
		bool is_wanted_node = is_wanted(wanted_devices, nodes.gl_pathv[i]);

		if (is_wanted_node != is_granted(nodes.gl_pathv[i], gid) &&
		    (is_wanted_node || may_close))
			done = set_access(nodes.gl_pathv[i], is_wanted_node, error);
	}
	globfree(&nodes);
	return done;
}

int run_grant(struct invocation *invocation)
{
	const char *asked = NULL;
	struct wanted_devices wanted_devices;

	TAKE_OPTIONS(invocation, { "ask", .text = &asked });
	if (invocation->count && !asked)
		return fail_usage(invocation, "[--ask NODE [LINK...]]");

	bool is_whole = read_wanted_devices(&wanted_devices);

	if (!asked)
		return grant_all(&wanted_devices, is_whole, &invocation->error) ? EXIT_SUCCESS
										: EXIT_FAILURE;
	puts(asked[0] && (is_wanted(&wanted_devices, asked) ||
			  is_wanted_by_link(&wanted_devices, asked, invocation->arguments,
					    invocation->count))
		     ? "yes"
		     : "no");
	return EXIT_SUCCESS;
}
