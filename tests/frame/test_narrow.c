/* A 16-bit source keeps its own pixels up to the wire, and the panel is as exact as from any other.
 */
#include "tests/support/machine.h"
#include "tools/dev/common/synthetic_scenes.h"

static struct machine *start(const char *module, int rotation, const char *format, int width,
			     int height, const char *extra)
{
	struct machine *machine =
		machine_configure("%s" USUAL_PINS FAST_BUS
				  "rotation = %d; %s source = { type = \"file\"; device = \"x\";"
				  "fit = \"none\"; format = \"%s\"; width = %d; height = %d; };",
				  module, rotation, extra, format, width, height);

	machine_start(machine);
	assert_true(picture_is_narrow(engine_picture(machine->engine)));
	return machine;
}

TEST(both_orders_reach_both_panels_in_every_rotation_from_odd_places)
{
	uint64_t seed = 3;

	for (int i = 0; i < 16; i++) {
		struct machine *machine =
			start(i & 1 ? ILI9488 : ILI9341, i / 4 * 90, i & 2 ? "bgr565" : "rgb565",
			      201 + i, 235 - 2 * i, "");

		for (int side = 200; side; side /= 4) {
			draw_noise(&machine->screen.canvas,
				   (struct rect){ i, 200 - side, side, side }, &seed);
			machine_show(machine);
		}
		machine_finish(machine);
	}
}

TEST(it_scrolls_and_has_three_bit_pixels)
{
	for (int i = 0; i < 2; i++) {
		struct machine *machine =
			start(ILI9488, 0, i ? "bgr565" : "rgb565", 320, 480, "three_bit = true;");
		const struct canvas *canvas = &machine->screen.canvas;

		canvas_clear(canvas, 0xff0000);
		canvas_text(canvas, 9, 9, 3, 0x00ffff, "pure colours");
		canvas_fill(canvas, (struct rect){ 101, 200, 7, 5 }, 0xf70000);
		assert_true(machine_show(machine) < 30 * NS_PER_MS);
		for (int frame = 0; frame <= 4; frame++) {
			synthetic_page(canvas, frame);
			machine_show(machine);
		}
		assert_int_equal(machine_report(machine).scrolls, 4);
		machine_finish(machine);
	}
}

TEST(a_pattern_comes_and_goes_over_it)
{
	struct machine *machine = start(ILI9341, 90, "bgr565", 320, 240, "");
	struct error error;

	synthetic_game(&machine->screen.canvas, 0);
	machine_show(machine);
	assert_true(engine_show_pattern(machine->engine, true, &error));
	machine->next_ns = 0;
	machine_run_ms(machine, 500);
	assert_false(picture_is_narrow(engine_picture(machine->engine)));
	assert_true(machine_wrong_pixels(machine) > 0);
	assert_true(engine_show_pattern(machine->engine, false, &error));
	machine->next_ns = 0;
	machine_run_ms(machine, 500);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(both_orders_reach_both_panels_in_every_rotation_from_odd_places),
		cmocka_unit_test(it_scrolls_and_has_three_bit_pixels),
		cmocka_unit_test(a_pattern_comes_and_goes_over_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
