/*
 * Each call to the board fails in turn, on every kind of bus. The outcome is judged at the end of
 * the stage in which the call failed, before a wake or a refresh could cover up for it. Each call
 * gets one errno value, chosen by FAULT_SEED, or every one with FAULT_RUNS=all.
 */
#include <errno.h>

#include "base/text.h"
#include "tests/support/census.h"
#include "tests/support/finger.h"

/* The runs grow with the square of the calls, so the panel is tiny and has one vendor register. */
#define SMALL "panel = { width = 4; height = 8; init = ( [ 0xC1, 0x10 ] ); };"
/* The narrowest in which a scroll is found. */
#define WIDE "panel = { width = 32; height = 16; init = ( [ 0xC1, 0x10 ] ); };"
#define SHORT_SET_UP "interfaces = { dpi = { setup = ( [ 0xB6, 0x30, 0x02, 0x3B ] ); }; };"

enum { REFRESH_S = 600, RECOVERY_MS = 1500 };

struct wiring_case {
	const char *text, *touch;
	bool scrolls, reads_back;
};

struct run {
	struct machine *machine;
	uint64_t seed;
	bool asleep;
	uint64_t call; /* the one that fails */
	int code;      /* 0: none does */
};

/* Static, so that it can be printed after any assertion has failed. */
static char current_run[256];

static void start(struct run *run)
{
	const struct canvas *canvas = &run->machine->screen.canvas;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &run->seed);
	screen_flush(&run->machine->screen);
	machine_settle(run->machine);
}

static void change(struct run *run)
{
	draw_noise(&run->machine->screen.canvas, (struct rect){ 1, 2, 2, 3 }, &run->seed);
	screen_flush(&run->machine->screen);
	machine_settle(run->machine);
}

static void scroll(struct run *run)
{
	const struct canvas *canvas = &run->machine->screen.canvas;

	memmove(canvas->pixels, canvas->pixels + canvas->width,
		(size_t)(canvas->width * (canvas->height - 1)) * sizeof(*canvas->pixels));
	draw_noise(canvas, (struct rect){ 0, canvas->height - 1, canvas->width, 1 }, &run->seed);
	screen_flush(&run->machine->screen);
	machine_settle(run->machine);
}

static void tap(struct run *run)
{
	finger_press_pixel(run->machine, 2, 5, 0);
	finger_lift_after_ms(run->machine, 40);
}

static void toggle_sleep(struct run *run)
{
	run->asleep = !run->asleep;
	engine_set_asleep(run->machine->engine, run->asleep);
	run->machine->next_ns = 0;
	if (run->asleep)
		machine_run_ms(run->machine, 400);
	else
		machine_settle(run->machine);
}

static void refresh(struct run *run)
{
	struct machine *machine = run->machine;
	uint64_t prepared_ns = engine_status(machine->engine).set_up_ns;

	machine->os->ops->sleep_until_ns(machine->os, prepared_ns + REFRESH_S * NS_PER_S);
	machine_settle(machine);
	assert_true(engine_status(machine->engine).set_up_ns > prepared_ns);
}

static void expect_dark(const struct machine *machine)
{
	struct sim_report report = machine_report(machine);

	if (machine->config.gpio.backlight.wired)
		assert_false(report.backlight_on);
	else
		assert_true(machine_panel_is_black(machine) || !report.display_on);
	if (output_command_bus(&machine->config) != BUS_DPI)
		assert_false(report.awake);
}

static void expect_recovery(struct run *run)
{
	struct machine *machine = run->machine;

	machine_run_ms(machine, RECOVERY_MS);
	if (run->asleep) {
		expect_dark(machine);
		toggle_sleep(run);
	}
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_true(machine_report(machine).backlight_on);

	const struct touches *touches = finger_touches(machine);

	assert_true(touches->count == 0 || !touches->events[touches->count - 1].down);
}

/* Returns the number of calls that it made. */
static uint64_t play(struct run *run, const struct wiring_case *wiring)
{
	static void (*const stages[])(struct run *) = { start,	      change,	    scroll, tap,
							toggle_sleep, toggle_sleep, refresh };
	struct machine *machine = run->machine;

	text_format(current_run, sizeof(current_run), "call %llu failed with: %s",
		    (unsigned long long)run->call, strerror(run->code));
	test_log_init(&machine->log);
	machine->next_ns = 0;
	machine_build(machine);
	sim_fail_calls(machine->sim, run->call, run->code != 0, run->code);
	for (size_t i = 0; i < ARRAY_LENGTH(stages); i++) {
		stages[i](run);
		if (run->code && sim_call_count(machine->sim) > run->call) {
			expect_recovery(run);
			sim_fail_calls(machine->sim, 0, 0, 0);
			tap(run);
			finger_expect_tap(machine, 2, 5, 0);
			break;
		}
	}
	if (!run->code) {
		assert_int_equal(machine_wrong_pixels(machine), 0);
		finger_expect_tap(machine, 2, 5, 0);
		assert_true(!wiring->scrolls || machine_report(machine).scrolls > 0);
	}
	engine_stop(machine->engine);
	expect_dark(machine);
	engine_destroy(machine->engine);

	struct sim_report report = machine_report(machine);
	uint64_t calls = sim_call_count(machine->sim);

	sim_destroy(machine->sim);
	require(report.faults == 0, "%s\n%s", report.first_fault, machine->log.text);
	assert_int_equal(report.open_handles, 0);
	require(!run->code || calls > run->call, "the call was never made");
	return calls;
}

static void fail_each_call(void **state)
{
	/* The even ones mean that the device has gone, and has to be opened afresh. */
	static const int codes[] = { ENODEV, EIO, ESHUTDOWN, EINTR, EBADF, EMSGSIZE };
	const char *runs = getenv("FAULT_RUNS"), *seed_text = getenv("FAULT_SEED");
	uint32_t codes_a_call = runs && strcmp(runs, "all") == 0 ? ARRAY_LENGTH(codes) : 1;
	const struct wiring_case *wiring = *state;
	struct machine *machine = machine_configure(
		"%s %s max_fps = 10; power = { refresh_s = %d; read_back = %s; };", wiring->text,
		wiring->touch ? wiring->touch : USUAL_TOUCH, REFRESH_S,
		wiring->reads_back ? "true" : "false");
	uint64_t seed = seed_text ? strtoull(seed_text, NULL, 10) : 1;
	struct error error;

	machine->setup.sdo_wired = wiring->reads_back;
	machine->setup.message_cost_ns =
		2 * NS_PER_US; /* so that scrolling pays on so small a panel */

	uint64_t calls = play(&(struct run){ .machine = machine }, wiring);

	print_message("%llu calls\n", (unsigned long long)calls);

	struct census before = census_take();

	for (uint64_t call = 0; call < calls; call++) {
		uint32_t first = random_next(&seed) % ARRAY_LENGTH(codes);

		for (uint32_t i = first; i < first + codes_a_call; i++)
			play(&(struct run){ .machine = machine,
					    .call = call,
					    .code = codes[i % ARRAY_LENGTH(codes)] },
			     wiring);
	}
	current_run[0] = '\0';
	require(census_is_same(&before, &error), "%s", error.text);
	screen_close(&machine->screen);
	free(machine);
}

static int name_failed_run(void **state)
{
	(void)state;
	if (current_run[0])
		print_error("In that run, %s\n", current_run);
	return 0;
}

#define WIRING(name, ...)                                                                          \
	{                                                                                          \
		name, fail_each_call, NULL, name_failed_run, &(struct wiring_case)                 \
		{                                                                                  \
			.text = __VA_ARGS__                                                        \
		}                                                                                  \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRING("spi4", ILI9341 WIDE USUAL_PINS, .scrolls = true),
		WIRING("spi4, read back", ILI9341 WIDE USUAL_PINS, .reads_back = true),
		WIRING("spi4, no reset or backlight line", ILI9341 WIDE "gpio = { dc = 25; };"),
		WIRING("mode 3, an STMPE610 with the light",
		       ILI9341 SMALL
		       "gpio = { dc = 25; }; bus = { mode = 3; }; backlight = { touch_gpio = 2; };",
		       .touch = "touch = { type = \"stmpe610\"; irq = 17; };"),
		WIRING("a TSC2007", ILI9341 SMALL USUAL_PINS,
		       .touch = "touch = { type = \"tsc2007\"; irq = 17; };"),
		WIRING("an SSD1351, a kernel's touchscreen",
		       "module = \"generic-ssd1351\"; panel = { width = 4; height = 8; "
		       "};" USUAL_PINS,
		       .touch = "touch = { type = \"evdev\"; device = \"Goodix\"; x_range = [ 200, "
				"3900 ]; y_range = [ 200, 3900 ]; };"),
		WIRING("spi3", ILI9488 WIDE USUAL_PINS "bus = { type = \"spi3\"; };",
		       .scrolls = true),
		WIRING("spi-shift16", ILI9488 WIDE USUAL_PINS "bus = { type = \"spi-shift16\"; };",
		       .scrolls = true),
		WIRING("i8080", ILI9488 SMALL
		       "bus = { type = \"i8080\"; };"
		       "gpio = { dc = 25; reset = 24; backlight = 18; wr = 22; cs = 23; rd = 27;"
		       "data = [ 28, 29, 30, 31, 32, 33, 34, 35, 36 ]; };"),
		WIRING("dpi",
		       "module = \"afk640480a3-5.7n6nth\"; panel = { width = 4; height = 8; };"
		       "gpio = { backlight = 22; up_down = 23; left_right = 24; };"),
		WIRING("dpi, set up over spidev", ILI9341 SMALL USUAL_PINS
		       "bus = { type = \"dpi\"; setup_device = \"/dev/spidev1.0\"; };"),
		WIRING("dpi, set up by bit-banging", ILI9488 SMALL SHORT_SET_UP
		       "bus = { type = \"dpi\"; };"
		       "gpio = { sclk = 22; mosi = 23; cs = 26; reset = 24; backlight = 27; };"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
