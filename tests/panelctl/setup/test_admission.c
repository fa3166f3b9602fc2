/* The ACL entries that admit and grant set, on real files. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"
#include "tools/panelctl/system/access_list.h"
#include "tools/panelctl/system/admission.h"
#include "tools/panelctl/system/grant.h"

#define FOLDER "/run/user/1000"
#define ENABLED UNITS "multi-user.target.wants/paneld.service"
#define PANEL "module = \"mhs35\"; "

enum { SERVICE_ID = 987 };

static int rights_to(const char *path, bool is_group)
{
	int fd = open(host_path(&box.host, path).text, O_PATH | O_CLOEXEC);

	require(fd >= 0, "there is no %s", path);

	int rights = access_list_rights(fd, (struct grantee){ is_group, SERVICE_ID });

	close(fd);
	return rights;
}

static void put_socket(const char *path)
{
	put(FOLDER "/wayland-0.lock", "");
	assert_int_equal(mknod(host_path(&box.host, path).text, S_IFSOCK | 0755, 0), 0);
}

static void renew(struct admission *admission)
{
	struct error error;

	require(admission_renew(admission, &error), "%s", error.text);
}

TEST(each_login_is_admitted_and_only_its_sockets)
{
	struct path folder = host_path(&box.host, FOLDER);
	struct admission admission = { .folder = folder.text, .user = SERVICE_ID };
	struct error error;

	renew(&admission);
	put_socket(FOLDER "/wayland-0");
	renew(&admission);
	assert_int_equal(rights_to(FOLDER "/wayland-0", false), R_OK | W_OK);
	assert_int_equal(rights_to(FOLDER, false), X_OK);
	assert_int_equal(rights_to(FOLDER "/wayland-0.lock", false), 0);
	renew(&admission);

	struct stat at_rest = admission.seen;

	renew(&admission);
	assert_memory_equal(&at_rest.st_ctim, &admission.seen.st_ctim, sizeof(at_rest.st_ctim));

	take_away(FOLDER);
	renew(&admission);
	put_socket(FOLDER "/wayland-1");
	renew(&admission);
	assert_int_equal(rights_to(FOLDER "/wayland-1", false), R_OK | W_OK);
	assert_true(admission_withdraw(&admission, &error));
	assert_int_equal(rights_to(FOLDER "/wayland-1", false) | rights_to(FOLDER, false), 0);
}

TEST(a_login_with_no_compositor_stays_closed_and_no_link_is_followed)
{
	struct path folder = host_path(&box.host, FOLDER);
	struct admission admission = { .folder = folder.text, .user = SERVICE_ID };
	struct error error;

	put_socket(FOLDER "/bus");
	put_link(FOLDER "/wayland-3", "bus");
	renew(&admission);
	assert_int_equal(rights_to(FOLDER "/bus", false) | rights_to(FOLDER, false), 0);

	put_socket(FOLDER "/wayland-0");
	put_link("/run/elsewhere", "user/1000");
	text_copy(folder.text, sizeof(folder.text), host_path(&box.host, "/run/elsewhere").text);
	assert_false(admission_renew(&admission, &error));
	assert_contains(error.text, "is a link");
	assert_int_equal(rights_to(FOLDER, false), 0);
}

static void put_devices(void)
{
	put("/dev/i2c-1", "");
	put("/dev/i2c-2", "");
	put("/dev/input/event3", "");
	put("/sys/class/input/event3/device/name", "Goodix\n");
	put("/sys/class/input/event3/device/capabilities/abs", "1000003\n");
	put(ENABLED, "");
}

static void grant(void)
{
	struct error error;

	box.commands[0] = '\0';
	require(grant_all(&box.host, SERVICE_ID, &error), "%s", error.text);
}

TEST(only_the_configured_device_is_granted_and_a_broken_file_closes_none)
{
	put_devices();
	put(CONFIG_DEFAULT_PATH, PANEL "touch = { type = \"tsc2007\"; device = \"/dev/i2c-1\"; };");
	grant();
	assert_int_equal(rights_to("/dev/i2c-1", true), R_OK | W_OK);
	assert_int_equal(rights_to("/dev/i2c-2", true) | rights_to("/dev/input/event3", true), 0);
	grant();
	assert_string_equal(box.commands, "");

	put(CONFIG_DEFAULT_PATH, "module = ;");
	grant();
	assert_int_equal(rights_to("/dev/i2c-1", true), R_OK | W_OK);

	put(CONFIG_DEFAULT_PATH, PANEL "touch = { type = \"evdev\"; device = \"Good*\"; };");
	grant();
	assert_int_equal(rights_to("/dev/i2c-1", true), 0);
	assert_int_equal(rights_to("/dev/input/event3", true), R_OK);
}

TEST(a_touchscreen_is_the_desktops_again_once_the_service_is_off)
{
	char link[] = "input/touchscreen", *links[] = { link };

	put_devices();
	put(CONFIG_DEFAULT_PATH,
	    PANEL "touch = { type = \"evdev\"; device = \"/dev/input/touchscreen\"; };");
	assert_true(grant_is_wanted(&box.host, "/dev/input/event3", links, 1));
	assert_false(grant_is_wanted(&box.host, "/dev/input/event3", links, 0));
	put(CONFIG_DEFAULT_PATH, PANEL "touch = { type = \"evdev\"; device = \"Goodix\"; };");
	grant();

	take_away(ENABLED);
	assert_false(grant_is_wanted(&box.host, "/dev/input/event3", links, 0));
	grant();
	assert_int_equal(rights_to("/dev/input/event3", true), 0);
	assert_string_equal(box.commands, "udevadm trigger --action=change /dev/input/event3\n");

	put_link("/run/systemd/units/invocation:paneld.service", "0123abcd");
	assert_true(grant_is_wanted(&box.host, "/dev/input/event3", links, 0));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(each_login_is_admitted_and_only_its_sockets),
		ON_STAND_IN(a_login_with_no_compositor_stays_closed_and_no_link_is_followed),
		ON_STAND_IN(only_the_configured_device_is_granted_and_a_broken_file_closes_none),
		ON_STAND_IN(a_touchscreen_is_the_desktops_again_once_the_service_is_off),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
