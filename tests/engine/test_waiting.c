/* What the panel and the input device do while there is no source. */
#include <limits.h>
#include <png.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "engine/screens/patterns.h"
#include "tests/support/finger.h"

static struct machine *start_without_source(const char *text)
{
	struct machine *machine =
		machine_configure(ILI9488 USUAL_PINS USUAL_TOUCH "rotation = 90; %s", text);

	assert_int_equal(rename(scratch_path("screen"), scratch_path("away")), 0);
	machine_build(machine);
	while (!engine_status(machine->engine).has_started)
		machine_step(machine, NEVER_NS);
	return machine;
}

static void expect_explanation(struct machine *machine, const char *cause)
{
	const char *problem = engine_status(machine->engine).problem;
	char host[HOST_NAME_MAX + 1] = "";

	assert_contains(problem, cause);
	assert_int_equal(gethostname(host, sizeof(host) - 1), 0);
	draw_waiting_screen(&machine->screen.canvas, host, problem);
	assert_false(machine_panel_is_black(machine));
	assert_int_equal(machine_wrong_pixels(machine), 0);
}

TEST(the_panel_says_starting_then_what_is_missing_and_follows_the_cause)
{
	struct machine *machine = start_without_source("");

	draw_starting_screen(&machine->screen.canvas);
	for (int i = 0; i < 2; i++) {
		assert_false(machine_panel_is_black(machine));
		assert_int_equal(machine_wrong_pixels(machine), 0);
		machine_run_ms(machine, i ? 4000 : 57000);
	}
	expect_explanation(machine, "start the program that draws it");

	uint64_t bytes = machine_report(machine).bytes;

	finger_press_pixel(machine, 30, 40, 0);
	finger_lift_after_ms(machine, 5000);
	assert_int_equal(finger_touches(machine)->count, 0);
	assert_int_equal(machine_report(machine).bytes, bytes);

	scratch_write_text("screen", "too short");
	machine_run_ms(machine, 1000);
	expect_explanation(machine, "shorter than");
	assert_int_equal(rename(scratch_path("away"), scratch_path("screen")), 0);
	canvas_clear(&machine->screen.canvas, 0x204060);
	machine_show(machine);

	assert_int_equal(rename(scratch_path("screen"), scratch_path("away")), 0);
	machine_run_ms(machine, 3000);
	assert_true(machine_panel_is_black(machine));
	machine_run_ms(machine, 2000);
	expect_explanation(machine, "start the program that draws it");
	machine_finish(machine);
}

TEST(an_appliance_can_keep_the_panel_black)
{
	struct machine *machine = start_without_source("source = { waiting_screen = false; };");

	machine_run_ms(machine, 20000);
	assert_true(machine_panel_is_black(machine));
	machine_finish(machine);
}

TEST(the_touchscreen_is_there_when_the_start_is_reported)
{
	struct machine *machine = start_without_source("");
	const struct touchscreen_description *screen = sim_touchscreen(machine->sim);

	require(screen, "there is no device");
	assert_int_equal(screen->width, 480);
	assert_int_equal(screen->height, 320);
	machine_finish(machine);
}

/* The last word is in a colour of its own, so its dots show whether it was reached. */
TEST(a_long_message_fits_every_panel_whole)
{
	static uint32_t pixels[480 * 320];
	static const struct canvas canvases[] = { { pixels, 480, 320 },
						  { pixels, 240, 320 },
						  { pixels, 320, 240 } };
	char problem[400] = "";

	for (int word = 0; word < 40; word++)
		text_append(problem, sizeof(problem), "%s",
			    word % 7 ? "word " : "/a/path/that/is/long/enough ");
	text_append(problem, sizeof(problem), "%s", "; .");
	for (size_t i = 0; i < ARRAY_LENGTH(canvases); i++) {
		const struct canvas *canvas = &canvases[i];
		int dots = 0;

		draw_waiting_screen(canvas, "printer", problem);
		for (int at = 0; at < canvas->width * canvas->height; at++) {
			dots += pixels[at] == 0x80e0ff;
			assert_true(at % canvas->width < canvas->width - 1 || pixels[at] == 0);
		}
		assert_in_range(dots, 1, 9);
	}
}

TEST(a_fault_that_no_wait_would_fix_is_told_after_a_few_seconds)
{
	struct machine *machine = start_without_source("");

	scratch_write_text("screen", "too short");
	machine_run_ms(machine, 5000);
	expect_explanation(machine, "shorter than");
	machine_finish(machine);
}

/* Red in the top left quarter, and else white but transparent. */
static void write_logo(const char *name, uint32_t width, uint32_t height)
{
	png_image image = { .version = PNG_IMAGE_VERSION,
			    .width = width,
			    .height = height,
			    .format = PNG_FORMAT_BGRA };
	uint32_t *pixels = calloc((size_t)width * height, sizeof(*pixels));

	require(pixels, "out of memory");
	for (uint32_t i = 0; i < width * height; i++)
		pixels[i] = i % width < width / 2 && i / width < height / 2 ? 0xffff0000 : 0xffffff;
	assert_true(png_image_write_to_file(&image, scratch_path(name), 0, pixels, 0, NULL));
	free(pixels);
}

static struct machine *start_with_splash(const char *name)
{
	char text[CONFIG_PATH_SIZE + 64];

	text_format(text, sizeof(text), "source = { splash = \"%s\"; };", scratch_path(name));
	return start_without_source(text);
}

TEST(the_splash_is_the_first_frame_and_stays_until_there_is_a_source)
{
	write_logo("logo.png", 640, 640);

	struct machine *machine = start_with_splash("logo.png");

	canvas_clear(&machine->screen.canvas, 0);
	canvas_fill(&machine->screen.canvas, (struct rect){ 80, 0, 160, 160 }, 0xff0000);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	machine_run_ms(machine, 70000);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_int_equal(rename(scratch_path("away"), scratch_path("screen")), 0);
	canvas_clear(&machine->screen.canvas, 0x204060);
	machine_show(machine);
	machine_finish(machine);
}

TEST(a_splash_that_cannot_be_shown_gives_one_warning_and_the_usual_screen)
{
	static const char *const cases[][2] = {
		{ "none.png", "No such file" },	 { "text.png", "no sound PNG" },
		{ "cut.png", "no sound PNG" },	 { "wide.png", "4000x2 is too large" },
		{ "long.png", "at most 4 MiB" }, { "pipe.png", "must be a file" }
	};

	scratch_write_text("text.png", "not a picture at all");
	write_logo("cut.png", 400, 400);
	write_logo("long.png", 4, 4);
	write_logo("wide.png", 4000, 2);
	assert_int_equal(truncate(scratch_path("cut.png"), 200) |
				 truncate(scratch_path("long.png"), 1 << 30) |
				 mkfifo(scratch_path("pipe.png"), 0600),
			 0);
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct machine *machine = start_with_splash(cases[i][0]);

		draw_starting_screen(&machine->screen.canvas);
		assert_int_equal(machine_wrong_pixels(machine), 0);
		machine_run_ms(machine, 2000);
		assert_int_equal(count_occurrences(machine->log.text, "source.splash: "), 1);
		assert_contains(machine->log.text, cases[i][1]);
		machine_finish(machine);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_panel_says_starting_then_what_is_missing_and_follows_the_cause),
		cmocka_unit_test(an_appliance_can_keep_the_panel_black),
		cmocka_unit_test(the_touchscreen_is_there_when_the_start_is_reported),
		cmocka_unit_test(a_long_message_fits_every_panel_whole),
		cmocka_unit_test(a_fault_that_no_wait_would_fix_is_told_after_a_few_seconds),
		cmocka_unit_test(the_splash_is_the_first_frame_and_stays_until_there_is_a_source),
		cmocka_unit_test(
			a_splash_that_cannot_be_shown_gives_one_warning_and_the_usual_screen),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
