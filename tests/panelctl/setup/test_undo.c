#include <sys/stat.h>

#include "base/text.h"
#include "tests/panelctl/setup/stand_in.h"

#define DAEMON "paneld.service"
#define DRM_CONF UNITS "paneld.service.d/drm.conf"
#define HAT "--module mhs35 --yes"

TEST(undo_leaves_every_file_as_it_was_after_several_runs)
{
	chmod(host_path(&box.host, CONFIG_DEFAULT_PATH).text, 0640);
	put(CONFIG_TXT, "dtoverlay=mhs35\r\n[pi4]\r\narm_boost=1");

	char *before = snapshot();

	box.failing = "systemctl restart paneld-output";
	put_process(60, "labwc", 1000, "/run/user/1000");
	setup("", "\n\n\n\n\n\n", 0, "Next: sudo reboot");
	assert_true(has("/var/lib/paneld/paneld.calibration") && has("/etc/xdg/autostart"));
	box.failing = NULL;
	setup("--yes --source drm --rotation 0", "", 0, "paneld sends");

	char *done = snapshot();

	setup("--undo --dry-run", "", 0, "Would stop and disable " DAEMON);
	assert_string_equal(box.commands, "");
	expect_unchanged(done);
	setup("--undo", "", 0, "Put back");
	expect_unchanged(before);
	assert_false(is_active(DAEMON) || is_active("paneld-output.service"));
	setup("--undo", "", 0, "nothing to undo");
}

TEST(what_the_user_has_edited_since_stays)
{
	char original[4096];

	text_copy(original, sizeof(original), text_of(CONFIG_DEFAULT_PATH));
	setup(HAT " --source auto", "", 0, "paneld sends");
	put(DRM_CONF, "# mine\n");
	put(CONFIG_DEFAULT_PATH, "module = \"mhs35\"; # mine\n");
	setup("--yes --source auto", "", 0, "paneld sends");
	setup("--undo", "", 0, "has been changed since");
	assert_string_equal(text_of(DRM_CONF), "# mine\n");
	assert_string_equal(text_of(CONFIG_DEFAULT_PATH), "module = \"mhs35\"; # mine\n");
	assert_string_equal(text_of(CONFIG_DEFAULT_PATH ".before-setup"), original);
	assert_false(has("/var/lib/paneld-setup"));
}

TEST(a_service_that_ran_before_runs_afterwards)
{
	put(UNITS "multi-user.target.wants/" DAEMON, "");
	put("/run/active/" DAEMON, "");
	put("/var/lib/paneld/paneld.calibration", "the user's own\n");

	char *before = snapshot();

	setup("", "mhs35\n\n\n\n", 0, "paneld sends");
	setup("--undo", "", 0, "Put back");
	expect_unchanged(before);
	assert_true(is_active(DAEMON));
}

TEST(a_run_or_an_undo_that_fails_halfway_can_be_undone)
{
	char *before = snapshot();

	box.failing = "systemctl enable " DAEMON;
	setup(HAT " --source auto", "", 1, "--undo");
	box.failing = "systemctl disable";
	setup("--undo", "", 1, "not all was undone");
	box.failing = NULL;
	setup("--undo", "", 0, "disabled");
	expect_unchanged(before);
}

TEST(removing_the_package_keeps_the_configuration_for_the_purge)
{
	char *before = snapshot();

	setup("--module mhs35 --source auto", "\n\n\n", 0, "paneld sends");
	setup("--undo --keep-config", "", 0, "Removed");
	assert_false(has(DRM_CONF) || is_enabled(DAEMON));
	assert_null(strstr(text_of(CONFIG_TXT), "core_freq_min"));
	assert_string_equal(written_config().module, "waveshare-3.5c");
	assert_true(has("/var/lib/paneld/paneld.calibration"));
	setup("--undo", "", 0, "Put back");
	expect_unchanged(before);
}

TEST(undo_refuses_what_it_cannot_be_sure_of)
{
	setup(HAT, "", 0, "paneld sends");
	put("/var/lib/paneld-setup/ledger", "file 1 /x\nfiel 2 /y\n");

	char *before = snapshot();

	setup("--undo", "", 1, "\"fiel 2 /y\" is no record");
	setup("--undo --module mhs35", "", 64, "usage");
	box.host.is_privileged = false;
	setup("--undo", "", 1, "only root");
	box.config_path = "/home/my.conf";
	setup("--undo", "", 0, "nothing to undo");
	expect_unchanged(before);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(undo_leaves_every_file_as_it_was_after_several_runs),
		ON_STAND_IN(what_the_user_has_edited_since_stays),
		ON_STAND_IN(a_service_that_ran_before_runs_afterwards),
		ON_STAND_IN(a_run_or_an_undo_that_fails_halfway_can_be_undone),
		ON_STAND_IN(removing_the_package_keeps_the_configuration_for_the_purge),
		ON_STAND_IN(undo_refuses_what_it_cannot_be_sure_of),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
