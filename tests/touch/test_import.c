#include <math.h>

#include "tests/config/loading.h"
#include "touch/import.h"

#define HAT "module = \"waveshare-3.5a\";"

static const struct pointercal hats = {
	-190, -8534, 33830192, 6219, -37, -2038672, 65536, 480, 320
};

TEST(the_swap_is_worked_out_from_the_modules_ranges)
{
	struct config config;

	load_text(&config, HAT);
	for (int swapped = 0; swapped < 2; swapped++) {
		struct pointercal given = swapped ? pointercal_swapped(hats) : hats;
		struct placement placement = placement_of(&config);
		struct calibration calibration;
		enum import_finding finding;
		struct error error;

		require(import_pointercal(&calibration, &finding, &given, &config, &error), "%s",
			error.text);
		assert_int_equal(finding, swapped ? IMPORT_FITS_SWAPPED : IMPORT_FITS);

		struct point view = placement_panel_to_view(
			&placement,
			calibration_apply(&calibration, &placement, (struct point){ 856, 3560 }));

		assert_true(fabs(view.x - 50) < 2 && fabs(view.y - 50) < 2);
	}
}

static void expect_refusal(const char *text, struct pointercal given, const char *cause)
{
	struct config config;
	struct calibration calibration;
	enum import_finding finding;
	struct error error;

	load_text(&config, text);
	assert_false(import_pointercal(&calibration, &finding, &given, &config, &error));
	assert_contains(error.text, cause);
}

TEST(what_cannot_be_this_touchscreen_is_refused)
{
	struct pointercal mirrored = { 190, 8534, -2372912, 6219, -37, -2038672, 65536, 480, 320 };
	struct pointercal ten_bits = { 15360, 0, 0, 0, 20480, 0, 65536, 0, 0 };
	struct pointercal shifted = { 3840, 0, 9000000, 0, 5120, 0, 65536, 0, 0 };

	expect_refusal(HAT "rotation = 270;", hats, "import it with rotation = 90");
	expect_refusal(HAT, mirrored, "cannot be for the touchscreen of waveshare-3.5a");
	expect_refusal(WIRED "touch = {};", ten_bits, "another touch chip or screen");
	expect_refusal(WIRED "touch = {};", shifted, "another touch chip or screen");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_swap_is_worked_out_from_the_modules_ranges),
		cmocka_unit_test(what_cannot_be_this_touchscreen_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
