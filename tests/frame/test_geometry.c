#include "frame/geometry.h"
#include "tests/support/test.h"

static void expect(struct placement placement, int width, int height, struct rect from,
		   struct rect to)
{
	struct geometry geometry;
	struct error error;

	placement.panel_width = 240;
	placement.panel_height = 320;
	assert_true(geometry_init(&geometry, &placement, width, height, &error));
	assert_memory_equal(&geometry.from, &from, sizeof(from));
	assert_memory_equal(&geometry.to, &to, sizeof(to));
}

TEST(the_four_fits)
{
	struct rect whole = { 0, 0, 720, 480 }, view = { 0, 0, 320, 240 };

	expect((struct placement){ .rotation = 90, .fit = FIT_CONTAIN }, 720, 480, whole,
	       (struct rect){ 0, 13, 320, 213 });
	expect((struct placement){ .rotation = 90, .fit = FIT_COVER }, 720, 480,
	       (struct rect){ 40, 0, 640, 480 }, view);
	expect((struct placement){ .rotation = 90, .fit = FIT_STRETCH }, 720, 480, whole, view);
	expect((struct placement){ .rotation = 90, .fit = FIT_NONE }, 720, 100,
	       (struct rect){ 200, 0, 320, 100 }, (struct rect){ 0, 70, 320, 100 });
}

TEST(a_portrait_source_fills_a_portrait_panel)
{
	expect((struct placement){ .rotation = 180 }, 480, 640, (struct rect){ 0, 0, 480, 640 },
	       (struct rect){ 0, 0, 240, 320 });
}

TEST(a_crop_is_cut_to_the_source_and_margins_are_kept)
{
	expect((struct placement){ .fit = FIT_STRETCH,
				   .crop = { 600, 10, 500, 20 },
				   .margins = { 1, 2, 3, 4 } },
	       720, 480, (struct rect){ 600, 10, 120, 20 }, (struct rect){ 1, 2, 236, 314 });
}

TEST(a_crop_outside_the_source_is_refused)
{
	struct placement placement = { 240, 320, .crop = { 640, 0, 10, 10 } };
	struct geometry geometry;
	struct error error;

	assert_false(geometry_init(&geometry, &placement, 640, 480, &error));
	assert_contains(error.text,
			"source.crop starts at (640, 0), outside the source of 640x480");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_four_fits),
		cmocka_unit_test(a_portrait_source_fills_a_portrait_panel),
		cmocka_unit_test(a_crop_is_cut_to_the_source_and_margins_are_kept),
		cmocka_unit_test(a_crop_outside_the_source_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
