/* motion = "fluid": what goes first, what still goes whole, and that nothing is left behind. */
#include "tests/support/machine.h"
#include "tests/support/staged_source.h"
#include "tools/dev/common/synthetic_scenes.h"

#define FLUID "motion = \"fluid\";\n"
/* A whole frame takes 154 ms. */
#define SLOW_PANEL ILI9341 USUAL_PINS "bus = { speed_hz = 8000000; };\n"

enum { PIXELS = 240 * 320, FRAME_MS = 35, LONGEST_WAIT_MS = 1300 };

/* A camera's noise: every pixel changes, and none visibly. */
static void add_grain(const struct canvas *canvas, uint64_t *seed)
{
	for (int i = 0; i < canvas->width * canvas->height; i++)
		canvas->pixels[i] ^= random_next(seed) & 0x080c08;
}

static void play_frame(struct machine *machine, int duration_ms)
{
	screen_flush(&machine->screen);
	machine_run_ms(machine, (uint64_t)duration_ms);
}

static int waiting_pixels(const struct machine *machine)
{
	return engine_status(machine->engine).waiting_pixels;
}

static int worst_highlight_ms(const char *motion)
{
	struct machine *machine = machine_configure(SLOW_PANEL "%s", motion);
	const struct canvas *canvas = &machine->screen.canvas;
	uint64_t seed = 1;
	int worst_ms = 0;

	machine_start(machine);
	for (int press = 0; press < 6; press++) {
		int y = 50 * press, waited_ms = 0;

		canvas_fill(canvas, (struct rect){ 100, y, 60, 20 }, 0xffffff);
		for (; (machine_panel_pixels(machine)[(y + 19) * 240 + 159] & 0xff) < 0x80;
		     waited_ms += 10) {
			add_grain(canvas, &seed);
			play_frame(machine, 10);
		}
		worst_ms = max_int(worst_ms, waited_ms);
	}
	machine_show(machine);
	machine_finish(machine);
	return worst_ms;
}

TEST(a_highlight_does_not_wait_behind_a_video)
{
	assert_in_range(worst_highlight_ms(FLUID), 10, 70);
	assert_true(worst_highlight_ms("") > 150);
}

TEST(text_and_games_go_whole)
{
	scene_painter *const scenes[] = { synthetic_log, synthetic_page, synthetic_game,
					  synthetic_chart };

	for (size_t i = 0; i < ARRAY_LENGTH(scenes); i++) {
		struct machine *machine = machine_configure(SLOW_PANEL FLUID "rotation = 90;");

		machine_start(machine);
		for (int frame = 0; frame < 20; frame++) {
			scenes[i](&machine->screen.canvas, frame);
			play_frame(machine, FRAME_MS);
			assert_int_equal(waiting_pixels(machine), 0);
		}
		machine_finish(machine);
	}
}

TEST(a_wall_whose_light_drifts_is_repainted_in_whole_rows)
{
	struct machine *machine = machine_configure(SLOW_PANEL FLUID);
	int rounds = 0;

	machine_start(machine);
	for (uint32_t level = 0; level < 30; level++) {
		canvas_clear(&machine->screen.canvas, level * 0x000400);
		play_frame(machine, 3 * FRAME_MS);
		rounds += waiting_pixels(machine) > 0;

		const uint32_t *shown = machine_panel_pixels(machine);
		int broken_rows = 0;

		for (int at = 0; at < PIXELS; at += 240)
			broken_rows +=
				memcmp(shown + at, shown + at + 1, 239 * sizeof(*shown)) != 0;
		assert_in_range(broken_rows, 0, 1); /* the one that is being written */
	}
	assert_true(rounds > 20);
	machine_finish(machine);
}

TEST(when_motion_stops_the_panel_is_exact_within_about_one_whole_frame)
{
	struct machine *machine = machine_configure(SLOW_PANEL FLUID);

	machine_start(machine);
	for (int frame = 0; frame < 12; frame++) {
		synthetic_camera(&machine->screen.canvas, frame);
		play_frame(machine, FRAME_MS);
	}
	assert_true(waiting_pixels(machine) > PIXELS / 2);
	assert_false(engine_status(machine->engine).is_settled);
	machine_run_ms(machine, 154 * 3 / 2);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_int_equal(waiting_pixels(machine), 0);
	machine_finish(machine);
}

/* A source that comes back from being blanked starts a new generation, as a new mode does. */
TEST(the_first_frame_that_touch_waits_for_is_whole)
{
	struct machine *machine =
		machine_configure(SLOW_PANEL FLUID "power = { follow_blanking = false; };");
	uint64_t seed = 1;

	machine_start(machine);
	for (int frame = 0; frame < 10; frame++) {
		add_grain(&machine->screen.canvas, &seed);
		play_frame(machine, FRAME_MS);
	}
	for (int turn = 0; turn < 2; turn++) {
		bool was_whole = false;

		assert_true(waiting_pixels(machine) > 0);
		staged_source.state = turn ? SOURCE_SHOWN : SOURCE_BLANKED;
		for (int frame = 0; frame < 20; frame++) {
			add_grain(&machine->screen.canvas, &seed);
			play_frame(machine, FRAME_MS);
			was_whole |= !waiting_pixels(machine);
		}
		assert_true(was_whole);
	}
	machine_finish(machine);
}

static struct machine *configure_at_random(int number, uint64_t *seed)
{
	static const char *const panels[] = {
		SLOW_PANEL,
		ILI9341 USUAL_PINS "bus = { speed_hz = 2500000; };",
		ILI9488 "gpio = { reset = 24; backlight = 18; }; bus = { type = \"spi3\"; };",
		ILI9341
		"bus = { type = \"i8080\"; }; gpio = { dc = 25; wr = 22; cs = 23; backlight = 18;"
		"data = [ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17 ]; };",
		ILI9341 USUAL_PINS "bus = { speed_hz = 20000000; }; sync = \"scanline\";",
		ILI9488 USUAL_PINS "bus = { speed_hz = 20000000; }; three_bit = true;",
		"module = \"waveshare-3.5a\"; touch = false;",
		"module = \"mini-pitft-1.14\"; bus = { speed_hz = 4000000; };",
	};
	struct machine *machine =
		machine_configure("%s", panels[number % (int)ARRAY_LENGTH(panels)]);
	int rotation = random_between(seed, 0, 4) % 4 * 90,
	    zoom = random_between(seed, 0, 3) ? 4 : 5;
	int width = machine->config.panel.width * zoom / 4,
	    height = machine->config.panel.height * zoom / 4;

	machine_abandon(machine);
	return machine_configure("%s" FLUID "rotation = %d; source = { type = \"file\"; device = "
				 "\"x\"; width = %d; height = %d; format = \"%s\"; };",
				 panels[number % (int)ARRAY_LENGTH(panels)], rotation,
				 rotation % 180 ? height : width, rotation % 180 ? width : height,
				 random_next(seed) % 2 ? "rgb565" : "xrgb8888");
}

/* A part that always changes most, to draw every round to itself; and now and then anything. */
static void draw_at_random(const struct canvas *canvas, int frame, uint64_t *seed)
{
	size_t scrolled = (size_t)(random_between(seed, 1, 9) * canvas->width);

	if (frame % 3 == 0)
		add_grain(canvas, seed);
	if (frame > 45 && frame % 2)
		memmove(canvas->pixels, canvas->pixels + scrolled,
			((size_t)(canvas->width * canvas->height) - scrolled) * sizeof(uint32_t));
	else if (frame > 45)
		draw_random_change(canvas, seed);
	for (int i = 0; i < canvas->width * canvas->height / 3; i++)
		canvas->pixels[i] ^= random_next(seed) & 0x301030;
}

struct waits {
	uint32_t shown[480 * 320];
	int since_ms[480 * 320]; /* when the pixel was last exact, or was written */
};

static int longest_wait_ms(struct waits *waits, struct machine *machine, int now_ms)
{
	const struct picture *picture = engine_picture(machine->engine);
	const uint32_t *shown = machine_panel_pixels(machine);
	uint32_t row[MEMORY_SIDE_MAX];
	int longest_ms = 0;

	for (int y = 0, at = 0; y < picture->height; y++) {
		picture_read(picture, y, (struct span){ 0, picture->width }, row);
		for (int x = 0; x < picture->width; x++, at++) {
			if (!((shown[at] ^ row[x]) & 0xf8fcf8) || shown[at] != waits->shown[at])
				waits->since_ms[at] = now_ms;
			waits->shown[at] = shown[at];
			longest_ms = max_int(longest_ms, now_ms - waits->since_ms[at]);
		}
	}
	return longest_ms;
}

TEST(any_frames_end_exact_and_no_pixel_starves)
{
	enum { SEEDS = 16, FRAMES = 60 };
	static struct waits waits;

	for (int number = 0; number < SEEDS; number++) {
		uint64_t seed = (uint64_t)number;
		struct machine *machine = configure_at_random(number, &seed);
		const struct canvas *canvas = &machine->screen.canvas;
		int partial_frames = 0;

		memset(&waits, 0, sizeof(waits));
		machine_start(machine);
		draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &seed);
		machine_show(machine);

		uint64_t start_ns = machine_now_ns(machine);

		for (int frame = 0; frame < FRAMES; frame++) {
			draw_at_random(canvas, frame, &seed);
			/* A pixel that is never drawn again, and differs by the least that it can.
			 */
			canvas->pixels[canvas->width * canvas->height - 1] ^= frame ? 0 : 0x080808;
			play_frame(machine, random_between(&seed, 20, 60));
			partial_frames += waiting_pixels(machine) > 0;

			int wait_ms = longest_wait_ms(
				&waits, machine,
				(int)((machine_now_ns(machine) - start_ns) / NS_PER_MS));

			require(wait_ms <= LONGEST_WAIT_MS, "seed %d: a pixel waited %d ms", number,
				wait_ms);
		}
		require(partial_frames > FRAMES / 4, "seed %d: only %d rounds", number,
			partial_frames);
		machine_show(machine);
		machine_finish(machine);
	}
}

static struct sim_report chart_traffic(const char *bus)
{
	struct machine *machine = machine_configure(
		ILI9341 USUAL_PINS "rotation = 90; bus = { speed_hz = 32000000; %s };", bus);

	machine_start(machine);

	struct sim_report before = machine_report(machine);

	for (int frame = 0; frame < 8; frame++) {
		synthetic_chart(&machine->screen.canvas, frame);
		machine_show(machine);
	}

	struct sim_report report = machine_report(machine);

	report.messages -= before.messages;
	report.bus_ns -= before.bus_ns;
	machine_finish(machine);
	return report;
}

TEST(the_processors_time_has_a_price_unless_the_message_has_a_fixed_one)
{
	struct sim_report learnt = chart_traffic(""),
			  fixed = chart_traffic("message_cost_us = 15;");

	assert_true(learnt.messages < fixed.messages * 2 / 3);
	assert_in_range(learnt.bus_ns, fixed.bus_ns, fixed.bus_ns * 5 / 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_highlight_does_not_wait_behind_a_video),
		cmocka_unit_test(text_and_games_go_whole),
		cmocka_unit_test(a_wall_whose_light_drifts_is_repainted_in_whole_rows),
		cmocka_unit_test(when_motion_stops_the_panel_is_exact_within_about_one_whole_frame),
		cmocka_unit_test(the_first_frame_that_touch_waits_for_is_whole),
		cmocka_unit_test(any_frames_end_exact_and_no_pixel_starves),
		cmocka_unit_test(
			the_processors_time_has_a_price_unless_the_message_has_a_fixed_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
