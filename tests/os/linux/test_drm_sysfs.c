#include "base/text.h"
#include "os/connector.h"
#include "os/linux/drm_sysfs.h"
#include "tests/support/running.h"

TEST(connectors_are_listed_by_card_and_name_with_their_state)
{
	struct card_connector all[CARD_CONNECTORS_MAX];
	struct path root;

	text_copy(root.text, sizeof(root.text), scratch_path("root"));
	assert_int_equal(drm_sysfs_list(root.text, all), 0);
	expect_outcome(run_shell("mkdir -p %s/sys/class/drm && cd %s/sys/class/drm && "
				 "mkdir card0 card1 renderD128 card1-HDMI-A-1 card0-SPI-1 && "
				 "echo enabled >card0-SPI-1/enabled && "
				 "echo connected >card0-SPI-1/status && "
				 "echo disabled >card1-HDMI-A-1/enabled && "
				 "echo disconnected >card1-HDMI-A-1/status",
				 root.text, root.text),
		       0, "");
	assert_int_equal(drm_sysfs_list(root.text, all), 2);
	assert_string_equal(all[0].card_path, "/dev/dri/card0");
	assert_string_equal(all[0].name, "SPI-1");
	assert_true(all[0].lit && drm_sysfs_is_connected(root.text, &all[0]));
	assert_string_equal(all[1].card_path, "/dev/dri/card1");
	assert_string_equal(all[1].name, "HDMI-A-1");
	assert_false(all[1].lit || drm_sysfs_is_connected(root.text, &all[1]));
}

TEST(a_connectors_type_says_what_it_is_good_for)
{
	static const struct {
		struct card_connector connector;
		bool shows_picture, takes_monitor, is_firmwares;
	} rows[] = {
		{ { .name = "HDMI-A-2" }, true, true, false },
		{ { .name = "Unknown-1" }, true, true, true },
		{ { .name = "SPI-1" }, true, false, false },
		{ { .name = "Writeback-1" }, false, false, false },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
		const struct card_connector *connector = &rows[i].connector;

		assert_int_equal(connector_shows_picture(connector), rows[i].shows_picture);
		assert_int_equal(connector_takes_monitor(connector), rows[i].takes_monitor);
		assert_int_equal(connector_is_firmwares(connector), rows[i].is_firmwares);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(connectors_are_listed_by_card_and_name_with_their_state),
		cmocka_unit_test(a_connectors_type_says_what_it_is_good_for),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
