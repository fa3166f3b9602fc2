/*
 * A week on the simulator's clock. The framebuffer is a plain file whose ioctls the linker sends
 * here, so that its mode can change.
 */
#include <linux/fb.h>
#include <unistd.h>

#include "engine/session.h"
#include "tests/support/census.h"
#include "tests/support/finger.h"

#define HOUR_NS (3600 * NS_PER_S)

enum { WIDTH = 24, HEIGHT = 32, IDLE_S = 8 };

struct week {
	struct machine *machine; /* its engine is the session's */
	struct session *session;
	uint64_t seed;
	bool reloads;
};

static struct fb_var_screeninfo var;
static struct fb_fix_screeninfo fix;

int fake_ioctl(int fd, unsigned long request, void *argument) __asm__("__wrap_ioctl");
int fake_ioctl(int fd, unsigned long request, void *argument)
{
	(void)fd;
	if (request == FBIOGET_VSCREENINFO)
		memcpy(argument, &var, sizeof(var));
	else
		memcpy(argument, &fix, sizeof(fix));
	return 0;
}

static struct fb_bitfield field_of(struct channel channel)
{
	return (struct fb_bitfield){ channel.offset, channel.length, 0 };
}

static void set_mode(struct week *week, int width, int height, const char *format)
{
	struct screen *screen = &week->machine->screen;
	struct source_config source = screen->source;

	source.width = width;
	source.height = height;
	source.format = *pixel_format_find(format);
	source.stride_bytes = width * source.format.bytes;
	screen_close(screen);
	screen_open(screen, &source);
	var = (struct fb_var_screeninfo){ .xres = (uint32_t)width,
					  .yres = (uint32_t)height,
					  .bits_per_pixel = 8U * source.format.bytes,
					  .red = field_of(source.format.red),
					  .green = field_of(source.format.green),
					  .blue = field_of(source.format.blue) };
	fix = (struct fb_fix_screeninfo){ .smem_len = (uint32_t)screen->size,
					  .line_length = (uint32_t)source.stride_bytes,
					  .visual = FB_VISUAL_TRUECOLOR };
	draw_noise(&screen->canvas, (struct rect){ 0, 0, width, height }, &week->seed);
	screen_flush(screen);
}

static void move(struct week *week)
{
	for (int frame = 0; frame < 10; frame++) {
		draw_random_change(&week->machine->screen.canvas, &week->seed);
		screen_flush(&week->machine->screen);
		machine_run_ms(week->machine, 20);
	}
}

static void tap(struct week *week)
{
	finger_press_pixel(week->machine, WIDTH / 2.0, HEIGHT / 2.0, 10);
	finger_lift_after_ms(week->machine, 60);
	assert_int_equal(finger_touches(week->machine)->presses, 1);
}

static void change_mode(struct week *week)
{
	static const char *const formats[] = { "xrgb8888", "rgb565", "rgb888" };
	int width = random_between(&week->seed, 16, 80),
	    height = random_between(&week->seed, 16, 80);

	set_mode(week, width, height, formats[random_between(&week->seed, 0, 2)]);
}

static void lose_source(struct week *week)
{
	assert_int_equal(unlink(week->machine->screen.source.device), 0);
	machine_run_ms(week->machine, 2000);
	assert_false(engine_status(week->machine->engine).source_width);
	change_mode(week);
}

static void unplug(struct week *week)
{
	sim_set_plugged(week->machine->sim, false);
	move(week);
	machine_run_ms(week->machine, 1500);
	sim_set_plugged(week->machine->sim, true);
	machine_run_ms(week->machine, 3000);
}

static void brown_out(struct week *week)
{
	sim_brownout(week->machine->sim);
	machine_run_ms(week->machine, 5000);
}

static void show_pattern(struct week *week)
{
	struct error error;

	for (int shown = 1; shown >= 0; shown--) {
		require(engine_show_pattern(week->machine->engine, shown, &error), "%s",
			error.text);
		week->machine->next_ns = 0;
		machine_run_ms(week->machine, 200);
		assert_int_equal(machine_wrong_pixels(week->machine) > 0, shown);
	}
}

static void reload(struct week *week)
{
	struct machine *machine = week->machine;
	struct error error;

	if (!week->reloads)
		return;
	require(session_replace(&week->session, &machine->config, machine->os, &error), "%s",
		error.text);
	machine->engine = week->session->engine;
	machine->next_ns = 0;
}

/* Someone wakes the panel, one thing happens, and it goes back to sleep. */
static void spend_hour(struct week *week, void (*event)(struct week *week))
{
	struct machine *machine = week->machine;
	uint64_t end_ns = machine_now_ns(machine) + HOUR_NS;

	finger_press(machine, 2000, 2000, 0);
	finger_lift_after_ms(machine, 60);
	machine_settle(machine);
	event(week);
	machine_show(machine);
	tap(week);
	machine_run_ms(machine, (end_ns - machine_now_ns(machine)) / NS_PER_MS);
	assert_false(machine_report(machine).backlight_on);
}

/* Buffers follow the mode, so each day ends in the same one. */
static void restore_mode(struct week *week)
{
	set_mode(week, WIDTH, HEIGHT, "xrgb8888");
}

static void spend_day(struct week *week)
{
	static void (*const events[])(struct week *) = { move,	 tap,	     change_mode,
							 unplug, brown_out,  show_pattern,
							 reload, lose_source };
	enum { COUNT = ARRAY_LENGTH(events) };

	for (int hour = 0; hour < 23; hour++)
		spend_hour(week,
			   events[hour < COUNT ? hour : random_between(&week->seed, 0, COUNT - 1)]);
	spend_hour(week, restore_mode);
}

static void spend_week(bool reloads)
{
	struct machine *machine = machine_configure(
		ILI9341 USUAL_PINS USUAL_TOUCH
		"panel = { width = %d; height = %d; };"
		"power = { idle_s = %d; refresh_s = 4; picture_is_activity = false; };",
		WIDTH, HEIGHT, IDLE_S);
	struct week week = { .machine = machine, .seed = 1, .reloads = reloads };
	struct error error;

	machine->config.source.type = SOURCE_FBDEV;
	restore_mode(&week);
	machine->sim = sim_create(&machine->setup, NULL, &error);
	require(machine->sim, "%s", error.text);
	machine->os = sim_os(machine->sim);
	week.session =
		session_open(&machine->config, machine->os, &machine->log.log, false, &error);
	require(week.session, "%s", error.text);
	machine->engine = week.session->engine;
	machine_settle(machine);
	machine_run_ms(machine, (IDLE_S + 1) * 1000);
	spend_day(&week);

	struct census first = census_take();

	for (int day = 2; day <= 7; day++) {
		spend_day(&week);
		require(census_is_same(&first, &error), "day %d: %s", day, error.text);
	}
	assert_true(machine_now_ns(machine) >= 7 * 24 * HOUR_NS);
	session_close(week.session);
	assert_int_equal(machine_report(machine).faults, 0);
	assert_int_equal(machine_report(machine).open_handles, 0);
	sim_destroy(machine->sim);
	screen_close(&machine->screen);
	free(machine);
}

TEST(nothing_grows_in_a_week_with_reloads)
{
	spend_week(true);
}

/* A reload would free what an engine had hoarded. */
TEST(nothing_grows_in_a_week_of_one_engine)
{
	spend_week(false);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_grows_in_a_week_with_reloads),
		cmocka_unit_test(nothing_grows_in_a_week_of_one_engine),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
