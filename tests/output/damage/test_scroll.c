/* Hardware scrolling and the 3-bit format: the panel stays exact, and the bus time falls. */
#include "tests/support/machine.h"
#include "tools/dev/common/synthetic_scenes.h"

static struct machine *start(const char *module, int rotation, const char *extra)
{
	struct machine *machine = machine_configure("%s" USUAL_PINS FAST_BUS "rotation = %d; %s",
						    module, rotation, extra);

	machine_start(machine);
	return machine;
}

/* The same picture with x and y exchanged, so that in landscape it moves sideways. */
static void draw_along_the_long_axis(const struct canvas *canvas, scene_painter *draw, int frame)
{
	static uint32_t pixels[MEMORY_SIDE_MAX * MEMORY_SIDE_MAX];

	if (canvas->height > canvas->width) {
		draw(canvas, frame);
		return;
	}
	draw(&(struct canvas){ pixels, canvas->height, canvas->width }, frame);
	for (int y = 0; y < canvas->height; y++)
		for (int x = 0; x < canvas->width; x++)
			canvas->pixels[y * canvas->width + x] = pixels[x * canvas->height + y];
}

/* The bus time of all but the first frame. */
static uint64_t play(struct machine *machine, scene_painter *draw, int first, int count)
{
	uint64_t total_ns = 0;

	for (int frame = first; frame <= first + count; frame++) {
		draw_along_the_long_axis(&machine->screen.canvas, draw, frame);

		uint64_t taken_ns = machine_show(machine);

		total_ns += frame > first ? taken_ns : 0;
	}
	return total_ns;
}

TEST(a_page_scrolls_both_ways_between_fixed_bands_in_every_rotation)
{
	for (int i = 0; i < 8; i++) {
		const char *module = i % 2 ? ILI9488 : ILI9341;
		struct machine *machine =
			start(module, i / 2 * 90, i % 3 ? "" : "panel = { mirror_y = true; };");
		uint64_t with_ns =
			play(machine, synthetic_page, 16, 8); /* it turns round at frame 20 */

		assert_int_equal(machine_report(machine).scrolls, 8);
		machine_finish(machine);
		machine = start(module, i / 2 * 90, "scroll = false;");
		assert_true(play(machine, synthetic_page, 16, 8) > 5 * with_ns);
		assert_int_equal(machine_report(machine).scrolls, 0);
		machine_finish(machine);
	}
}

TEST(panel_smaller_than_the_memory_scrolls_too)
{
	struct machine *machine = start(ILI9341, 0,
					"panel = { width = 135; height = 240; memory_width = 240;"
					"memory_height = 320; x_offset = 52; y_offset = 30; };");

	play(machine, synthetic_log, 0, 30);
	assert_true(machine_report(machine).scrolls >= 25);
	machine_finish(machine);
}

TEST(a_changed_layout_gets_a_new_area_in_the_end)
{
	struct machine *machine = start(ILI9488, 0, "");
	uint64_t fresh_ns = play(machine, synthetic_page, 0, 10);

	machine_finish(machine);
	machine = start(ILI9488, 0, "");
	play(machine, synthetic_log, 0, 9);
	play(machine, synthetic_page, 0, 39);
	assert_true(play(machine, synthetic_page, 0, 10) < fresh_ns * 5 / 4);
	machine_finish(machine);
}

/* A small thing moves over a busy, fixed background. */
static void synthetic_sprite(const struct canvas *canvas, int frame)
{
	synthetic_game(canvas, 0);
	for (int line = 0; line < 4; line++)
		canvas_text(canvas, 100, 20 + 9 * frame + 8 * line, 1, 0xffffff, &"sprite"[line]);
}

TEST(scrolling_is_not_used_where_it_costs_more)
{
	static scene_painter *const scenes[] = { synthetic_sprite, synthetic_menu, synthetic_chart,
						 synthetic_game };

	for (size_t i = 0; i < ARRAY_LENGTH(scenes); i++) {
		struct machine *machine = start(ILI9341, 0, "scroll = false;");
		uint64_t without_ns = play(machine, scenes[i], 0, 10);

		machine_finish(machine);
		machine = start(ILI9341, 0, "");
		assert_true(play(machine, scenes[i], 0, 10) <= without_ns);
		machine_finish(machine);
	}
}

/* Rolls round, so the scroll command is all that a frame needs. */
static void synthetic_wheel(const struct canvas *canvas, int frame)
{
	for (int i = 0; i < canvas->width * canvas->height; i++)
		canvas->pixels[i] =
			(uint32_t)((i / canvas->width + 7 * frame) % canvas->height) * 0x2f0b01 * 8;
}

TEST(scroll_commands_never_follow_each_other)
{
	struct machine *machine = start(ILI9341, 0, "");

	play(machine, synthetic_wheel, 0, 0);

	uint64_t pixels = machine_report(machine).pixels;

	play(machine, synthetic_wheel, 0, 6); /* the simulator counts that as a fault */
	assert_int_equal(machine_report(machine).scrolls, 6);
	assert_int_equal(machine_report(machine).pixels, pixels);
	machine_finish(machine);
}

/* Pure colours, around one patch that is not. */
static void synthetic_poster(const struct canvas *canvas, int frame)
{
	canvas_clear(canvas, frame % 2 ? 0x0000ff : 0);
	canvas_text(canvas, 9, 9 + frame, 3, 0xffff00, "pure colours");
	canvas_fill(canvas, (struct rect){ 101, 200, 77, 51 }, 0x808080 + (uint32_t)frame * 4);
}

TEST(three_bit_pixels_are_an_option_and_lose_nothing)
{
	struct machine *machine = start(ILI9488, 0, "");
	uint64_t without_ns = play(machine, synthetic_poster, 0, 4);

	assert_true(without_ns > 4 * 110 * NS_PER_MS);
	machine_finish(machine);
	machine = start(ILI9488, 0, "three_bit = true;");
	assert_true(play(machine, synthetic_poster, 0, 4) < without_ns / 5);
	play(machine, synthetic_page, 0, 5);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_page_scrolls_both_ways_between_fixed_bands_in_every_rotation),
		cmocka_unit_test(panel_smaller_than_the_memory_scrolls_too),
		cmocka_unit_test(a_changed_layout_gets_a_new_area_in_the_end),
		cmocka_unit_test(scrolling_is_not_used_where_it_costs_more),
		cmocka_unit_test(scroll_commands_never_follow_each_other),
		cmocka_unit_test(three_bit_pixels_are_an_option_and_lose_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
