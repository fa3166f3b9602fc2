/* The 8080 bus with bus.access = "registers", on the simulator's model of each board. */
#include <errno.h>

#include "base/text.h"
#include "tests/support/finger.h"

#define REGISTERS "bus = { type = \"i8080\"; access = \"registers\"; };"
#define HEADER_LINES                                                                               \
	"dc = 24; reset = 25; backlight = 18; wr = 27;"                                            \
	"data = [ 4, 5, 6, 12, 13, 16, 19, 20, 21, 22, 23, 26, 2, 3, 14, 15 ];"
#define SMALL "panel = { width = 24; height = 16; };"

enum { FRAME_PIXELS = 240 * 320 };

static const struct board {
	const char *name, *chip;
	uint64_t store_ps; /* as published */
} boards[] = {
	{ "Pi 1", "pinctrl-bcm2835", 22000 }, { "Pi 2", "pinctrl-bcm2835", 12000 },
	{ "Pi 3", "pinctrl-bcm2835", 7600 },  { "Pi 4", "pinctrl-bcm2711", 3800 },
	{ "Pi 5", "pinctrl-rp1", 25000 },
};
static const struct board *const pi_1 = &boards[0], *const pi_4 = &boards[3];

static struct machine *configure_cog(const struct board *board, const char *settings)
{
	struct machine *machine =
		machine_configure("module = \"cog-t280mtqi-04p\";" REGISTERS
				  "gpio = { chip = \"%s\"; " HEADER_LINES " }; %s",
				  board->chip, settings);

	machine->setup.store_ps = board->store_ps;
	return machine;
}

static void draw_all_anew(struct machine *machine, uint64_t *seed)
{
	const struct canvas *canvas = &machine->screen.canvas;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, seed);
}

/* As a game does, it draws while the last frame is still on its way. */
static void run_into_next_frame(struct machine *machine, uint64_t *pixels_before, uint64_t *seed)
{
	uint64_t end_ns = machine_now_ns(machine) + NS_PER_S;

	draw_all_anew(machine, seed);
	screen_flush(&machine->screen);
	while (machine_report(machine).pixels <= *pixels_before) {
		assert_true(machine_now_ns(machine) < end_ns);
		machine_step(machine, end_ns);
	}
	*pixels_before += FRAME_PIXELS;
}

TEST(every_board_sends_60_whole_frames_a_second)
{
	for (const struct board *board = boards; board < boards + ARRAY_LENGTH(boards); board++) {
		struct machine *machine = configure_cog(board, "touch = false; max_fps = 240;");
		uint64_t seed = 1;

		machine_start(machine);

		uint64_t pixels = machine_report(machine).pixels;

		run_into_next_frame(machine, &pixels, &seed); /* a still source is polled slowly */

		struct sim_report before = machine_report(machine);
		uint64_t start_ns = machine_now_ns(machine);

		for (int frame = 0; frame < 8; frame++)
			run_into_next_frame(machine, &pixels, &seed);

		struct sim_report after = machine_report(machine);
		double frames = (double)(after.pixels - before.pixels) / FRAME_PIXELS;
		double rate = frames * NS_PER_S / (double)(machine_now_ns(machine) - start_ns);

		print_message("%s: %.1f frames a second, %.1f ms on the bus\n", board->name, rate,
			      (double)(after.bus_ns - before.bus_ns) / frames / NS_PER_MS);
		assert_true(rate >= 60);
		assert_int_equal(after.gpio_writes, before.gpio_writes);
		machine_show(machine);
		assert_int_equal(machine_report(machine).pixels, pixels);
		machine_finish(machine);
	}
}

TEST(only_what_changed_is_sent)
{
	struct machine *machine = configure_cog(pi_1, "touch = false;");

	machine_start(machine);

	uint64_t before = machine_report(machine).pixels;

	canvas_fill(&machine->screen.canvas, (struct rect){ 10, 20, 8, 16 }, 0xffffff);
	canvas_fill(&machine->screen.canvas, (struct rect){ 200, 300, 1, 1 }, 0xffffff);
	machine_show(machine);
	assert_int_equal(machine_report(machine).pixels - before, 8 * 16 + 1);
	machine_finish(machine);
}

TEST(a_board_that_was_idle_at_the_start_keeps_the_timing_when_busy)
{
	for (const struct board *board = boards; board < boards + ARRAY_LENGTH(boards); board++) {
		struct machine *machine = configure_cog(board, "touch = false;" SMALL);
		uint64_t seed = 2;

		machine->setup.store_ps = 3 * board->store_ps;
		machine_start(machine);
		sim_set_store_ps(machine->sim, board->store_ps);
		draw_all_anew(machine, &seed);
		machine_show(machine);
		machine_finish(machine);
	}
}

TEST(a_board_that_is_faster_than_any_published_keeps_the_timing)
{
	struct machine *machine = configure_cog(pi_4, "touch = false;" SMALL);

	machine->setup.store_ps = 2000;
	machine_start(machine);
	machine_finish(machine);
}

/* Takes a line that is still free, of the first so many, and inverts one in three. */
static void append_line(char *text, size_t size, uint64_t *taken, int line_count, bool active_low,
			uint64_t *seed)
{
	int line;

	do
		line = random_between(seed, 0, line_count - 1);
	while (*taken >> line & 1);
	*taken |= UINT64_C(1) << line;
	text_append(text, size, "{ line = %d; active_low = %s; }", line,
		    active_low != !random_between(seed, 0, 2) ? "true" : "false");
}

static void describe_any_lines(char *text, size_t size, int width, int line_count, uint64_t *seed)
{
	static const char *const controls[] = { "dc", "wr", "cs", "rd", "reset" };
	uint64_t taken = 0;

	for (size_t i = 0; i < ARRAY_LENGTH(controls); i++) {
		text_append(text, size, "%s = ", controls[i]);
		append_line(text, size, &taken, line_count, i > 0, seed);
		text_append(text, size, ";");
	}
	for (int bit = 0; bit < width; bit++) {
		text_append(text, size, bit ? "," : "data = (");
		append_line(text, size, &taken, line_count, false, seed);
	}
	text_append(text, size, ");");
}

TEST(any_lines_at_any_width_and_cycle)
{
	static const int widths[] = { 8, 9, 16, 18 }, cycles_ns[] = { 1, 30, 66, 67, 100, 450 };
	uint64_t seed = 3;

	for (int run = 0; run < 120; run++) {
		const struct board *board = &boards[run % 5];
		char lines[2048] = "";

		describe_any_lines(lines, sizeof(lines), widths[run % 4], run % 3 ? 54 : 28, &seed);

		struct machine *machine = machine_configure(
			"module = \"generic-ili9341\";" REGISTERS SMALL
			"interfaces = { i8080 = { write_cycle_ns = %d; command_shift = %d; "
			"pixel_bits = %d; }; }; gpio = { chip = \"%s\"; %s };",
			cycles_ns[run / 20], random_between(&seed, 0, 1),
			16 + 2 * random_between(&seed, 0, 1), board->chip, lines);

		machine->setup.store_ps = board->store_ps;
		machine_start(machine);
		draw_all_anew(machine, &seed);
		machine_show(machine);
		draw_random_change(&machine->screen.canvas, &seed);
		machine_show(machine);
		machine_finish(machine);
	}
}

TEST(touch_keeps_its_pace_when_the_board_slows_down)
{
	struct machine *machine = configure_cog(
		pi_1, USUAL_TOUCH "interfaces = { i8080 = { write_cycle_ns = 200; }; };");
	uint64_t seed = 4;

	machine_start(machine);
	sim_set_store_ps(machine->sim, 3 * pi_1->store_ps);
	draw_all_anew(machine, &seed);
	screen_flush(&machine->screen);
	machine_run_ms(machine, 30);
	finger_press_pixel(machine, 77, 88, 12);
	finger_lift_after_ms(machine, 60);
	finger_expect_tap(machine, 77, 88, 1);
	machine_show(machine);
	draw_all_anew(machine, &seed);
	screen_flush(&machine->screen);
	for (uint64_t end_ns = machine_now_ns(machine) + 100 * NS_PER_MS;
	     machine_now_ns(machine) < end_ns;) {
		uint64_t before_ns = machine_report(machine).bus_ns;

		machine_step(machine, end_ns);
		/* A chunk of 3 ms may begin just before a step's own 3 ms are over. */
		assert_in_range(machine_report(machine).bus_ns - before_ns, 0, 6 * NS_PER_MS);
	}
	machine_finish(machine);
}

static void expect_refusal(struct machine *machine, const char *cause)
{
	struct error error;

	machine_build(machine);
	assert_false(engine_open(machine->engine, &error));
	assert_contains(error.text, cause);
	assert_contains(error.text, "leave bus.access out");
	assert_int_equal(machine_report(machine).bytes, 0);
	machine_finish(machine);
}

TEST(what_cannot_work_is_refused)
{
	struct machine *machine;

	expect_refusal(
		configure_cog(&(struct board){ .chip = "300b000.pinctrl" }, "touch = false;"),
		"Raspberry Pi's own lines, but gpio.wr is on 300b000.pinctrl");
	expect_refusal(
		machine_configure(ILI9488 REGISTERS
				  "gpio = { dc = { chip = \"mcp23017\"; line = 0; }; wr = 27;"
				  "data = [ 4, 5, 6, 12, 13, 16, 19, 20 ]; };"),
		"gpio.dc is on mcp23017 and gpio.wr on pinctrl-bcm2711");

	machine = configure_cog(pi_4, "touch = false;");
	machine->setup.gpiomem_error = ENOENT;
	expect_refusal(machine, "/dev/gpiomem: No such file or directory; only Raspberry Pi's own");

	machine = configure_cog(&boards[4], "touch = false;");
	machine->setup.gpiomem_error = EACCES;
	expect_refusal(machine, "/dev/gpiomem0: Permission denied; join the group gpio");
}

TEST(a_line_that_another_program_holds_is_left_alone)
{
	struct machine *machine = configure_cog(pi_4, "touch = false;");
	struct error error;

	machine_build(machine);
	assert_true(sim_hold_line(machine->sim, 0, 14, "rival"));
	assert_false(engine_open(machine->engine, &error));
	assert_contains(error.text, "rival");
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_board_sends_60_whole_frames_a_second),
		cmocka_unit_test(only_what_changed_is_sent),
		cmocka_unit_test(a_board_that_was_idle_at_the_start_keeps_the_timing_when_busy),
		cmocka_unit_test(a_board_that_is_faster_than_any_published_keeps_the_timing),
		cmocka_unit_test(any_lines_at_any_width_and_cycle),
		cmocka_unit_test(touch_keeps_its_pace_when_the_board_slows_down),
		cmocka_unit_test(what_cannot_work_is_refused),
		cmocka_unit_test(a_line_that_another_program_holds_is_left_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
