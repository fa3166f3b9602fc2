/* When frames are sent, on the simulator's clock. */
#include "tests/support/finger.h"
#include "tools/dev/common/synthetic_scenes.h"

static int allocations;

/* The linker sends the project's own allocations through these. */
#define COUNTED(type, name, parameters, arguments)                                                 \
	type real_##name parameters __asm__("__real_" #name);                                      \
	type counted_##name parameters __asm__("__wrap_" #name);                                   \
	type counted_##name parameters                                                             \
	{                                                                                          \
		allocations++;                                                                     \
		return real_##name arguments;                                                      \
	}

COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, realloc, (void *old, size_t size), (old, size))
COUNTED(int, posix_memalign, (void **memory, size_t alignment, size_t size),
	(memory, alignment, size))

static struct machine *start(const char *extra)
{
	struct machine *machine =
		machine_configure(ILI9488 USUAL_PINS FAST_BUS USUAL_TOUCH "%s", extra);

	machine_start(machine);
	return machine;
}

/* From a change, small or large, to its first byte. */
static uint64_t latency_ns(struct machine *machine, int side)
{
	const struct canvas *canvas = &machine->screen.canvas;
	uint64_t start_ns = machine_now_ns(machine), messages = machine_report(machine).messages;
	uint64_t sent_ns = start_ns;

	canvas_fill(canvas, (struct rect){ 0, 0, side, side }, ~canvas->pixels[0]);
	screen_flush(&machine->screen);
	while (machine_report(machine).messages == messages) {
		sent_ns = machine_now_ns(machine);
		machine_step(machine, NEVER_NS);
	}
	machine_show(machine);
	return sent_ns - start_ns;
}

TEST(a_change_reaches_the_bus_in_20_ms_when_lively_and_60_ms_when_not)
{
	struct machine *machine = start("power = { refresh_s = 0; };");

	for (uint64_t phase_ms = 0; phase_ms < 60; phase_ms += 3) {
		int side = phase_ms % 2 ? 1 : 480;

		machine_run_ms(machine, (phase_ms ? 4000 : 600000) + phase_ms);
		assert_in_range(latency_ns(machine, side), 0, 60 * NS_PER_MS);
		machine_run_ms(machine, phase_ms);
		assert_in_range(latency_ns(machine, side), 0, 20 * NS_PER_MS);
	}
	machine_finish(machine);
}

TEST(a_still_source_is_looked_at_less_until_a_touch)
{
	struct machine *machine = start("");

	machine_run_ms(machine, 5000);

	uint64_t steps = machine->steps;

	machine_run_ms(machine, 10000);
	assert_in_range(machine->steps - steps, 160, 185);
	finger_press_pixel(machine, 5, 5, 0);
	finger_lift_after_ms(machine, 40);
	machine_settle(machine);
	assert_in_range(latency_ns(machine, 1), 0, 20 * NS_PER_MS);
	machine_finish(machine);
}

TEST(max_fps_caps_the_rate)
{
	struct machine *machine = start("max_fps = 10;");
	uint64_t frames = engine_status(machine->engine).frames;

	for (uint32_t tick = 1; tick <= 300; tick++) {
		*(uint32_t *)machine->screen.mapped = tick << 2;
		machine_run_ms(machine, 10);
	}
	assert_in_range(engine_status(machine->engine).frames - frames, 29, 31);
	machine_finish(machine);
}

TEST(a_source_that_outruns_the_bus_drops_frames_and_starves_no_part)
{
	struct machine *machine = start("");
	uint64_t start_ns = machine_now_ns(machine), frames = engine_status(machine->engine).frames;

	for (uint32_t frame = 1; frame < 64; frame++) {
		canvas_clear(&machine->screen.canvas, frame << 2);
		screen_flush(&machine->screen);
		machine_run_ms(machine, 16);
		/* A frame takes 117 ms. No corner lags by more than the two that can be under way.
		 */
		assert_true(machine_panel_pixels(machine)[0] / 4 + 16 >= frame);
		assert_true(machine_panel_pixels(machine)[320 * 480 - 1] / 4 + 16 >= frame);
	}
	assert_in_range(engine_status(machine->engine).frames - frames,
			(machine_now_ns(machine) - start_ns) / (120 * NS_PER_MS), 10);
	assert_true(machine_show(machine) < 2 * 118 * NS_PER_MS);
	machine_finish(machine);
}

TEST(a_source_caught_half_drawn_is_looked_at_again)
{
	struct machine *machine = start("");
	const struct screen *screen = &machine->screen;

	synthetic_log(&screen->canvas, 0);
	machine_show(machine);
	for (int frame = 1; frame < 6; frame++) {
		uint64_t before_ns = machine_report(machine).bus_ns;

		machine_run_ms(machine, 100);
		synthetic_log(&screen->canvas, frame);
		/* The scroll arrives in three parts, each just after a poll. */
		for (size_t part = 1; part < 3; part++) {
			uint64_t polled_ns = engine_status(machine->engine).polled_ns;

			memcpy(screen->mapped, screen->canvas.pixels,
			       screen->size * (part + 2) / 6);
			memset(screen->mapped + screen->size * (part + 2) / 6, 0x40,
			       screen->size / 4);
			while (engine_status(machine->engine).polled_ns == polled_ns)
				machine_step(machine, NEVER_NS);
		}
		machine_show(machine);
		assert_in_range(machine_report(machine).bus_ns - before_ns, 1, 6 * NS_PER_MS);
	}
	machine_finish(machine);
}

TEST(nothing_is_allocated_for_a_frame_or_a_touch)
{
	static scene_painter *const scenes[] = { synthetic_log, synthetic_page, synthetic_game,
						 synthetic_dots };
	struct machine *machine = start("three_bit = true; power = { refresh_s = 1; };");

	machine_run_ms(machine, 10);
	assert_true(allocations > 0);
	allocations = 0;
	finger_press_pixel(machine, 5, 5, 12);
	for (int frame = 0; frame < 16; frame++) {
		scenes[frame / 4](&machine->screen.canvas, frame);
		machine_show(machine);
	}
	finger_lift_after_ms(machine, 1000);
	assert_int_equal(allocations, 0);
	machine_finish(machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_change_reaches_the_bus_in_20_ms_when_lively_and_60_ms_when_not),
		cmocka_unit_test(a_still_source_is_looked_at_less_until_a_touch),
		cmocka_unit_test(max_fps_caps_the_rate),
		cmocka_unit_test(a_source_that_outruns_the_bus_drops_frames_and_starves_no_part),
		cmocka_unit_test(a_source_caught_half_drawn_is_looked_at_again),
		cmocka_unit_test(nothing_is_allocated_for_a_frame_or_a_touch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
