/* source.console. The console is a stand-in, which the linker takes in place of lib/source/fbdev.c.
 */
#include <stdlib.h>

#include "base/text.h"
#include "source/kinds.h"
#include "tests/source/wayland/desk.h"
#include "tests/support/finger.h"

#define WITH_CONSOLE USUAL_TOUCH "source = { type = \"wayland\"; console = true; };"

enum { WHITE = 0xffffff };

static struct {
	struct source source;
	enum source_state state;
	bool is_missing;
	uint32_t pixels[DESK_HEIGHT][DESK_WIDTH];
} console;

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	(void)source;
	*view = (struct source_view){
		.pixels = (const uint8_t *)console.pixels,
		.width = DESK_WIDTH,
		.height = DESK_HEIGHT,
		.stride_bytes = sizeof(console.pixels[0]),
		.format = { .bytes = 4, .red = { 16, 8 }, .green = { 8, 8 }, .blue = { 0, 8 } },
	};
	if (!console.is_missing)
		return SOURCE_VIEW;
	(void)FAIL(error, 0, "there is no console");
	return SOURCE_FAILED;
}

static enum source_state state(struct source *source, const char **why)
{
	(void)source;
	*why = "the console is hidden";
	return console.state;
}

static bool unblank(struct source *source)
{
	(void)source;
	console.state = SOURCE_SHOWN;
	return true;
}

static void destroy(struct source *source)
{
	(void)source;
}

struct source *fbdev_source_create(const struct source_config *config, struct os *os,
				   struct log *log, struct error *error)
{
	static const struct source_ops ops = {
		.acquire = acquire, .state = state, .unblank = unblank, .destroy = destroy
	};

	(void)config, (void)os, (void)log, (void)error;
	console.source = (struct source){ .ops = &ops, .name = "the stand-in" };
	return &console.source;
}

static struct desk configure(void)
{
	memset(&console, 0, sizeof(console));
	memset(console.pixels, 0xff, sizeof(console.pixels));
	return desk_configure(WITH_CONSOLE);
}

static bool shows_console(const struct desk *desk)
{
	const struct panel_config *panel = &desk->machine->config.panel;
	const uint32_t *pixels = machine_panel_pixels(desk->machine);
	int white = 0;

	for (int i = 0; i < panel->width * panel->height; i++)
		white += (pixels[i] & 0xf8f8f8) == (WHITE & 0xf8f8f8);
	return white == DESK_WIDTH * DESK_HEIGHT;
}

TEST(the_console_is_shown_before_between_and_after_compositors)
{
	struct desk desk = configure();

	for (int round = 0; round < 2; round++) {
		desk_run_ms(&desk, 1000);
		assert_true(shows_console(&desk));
		assert_string_equal(engine_status(desk.machine->engine).problem, "");
		desk_start_compositor(&desk, "wayland-1", 3);
		desk_expect_mirror(&desk);
		compositor_change_rows(desk.compositor, 0, DESK_HEIGHT);
		desk_expect_mirror(&desk);
		assert_int_equal(desk_tap(&desk), 1);
		desk_stop_compositor(&desk);
	}
	desk_run_ms(&desk, 1000);
	assert_true(shows_console(&desk));
	desk_finish(&desk);
}

TEST(a_console_that_another_program_hides_is_not_shown_and_takes_no_press)
{
	struct desk desk = configure();

	desk_run_ms(&desk, 1000);
	assert_true(shows_console(&desk));
	console.state = SOURCE_MISLEADING;
	assert_int_equal(desk_tap(&desk), 0);
	desk_expect_fault(&desk, "waiting for a Wayland compositor");
	assert_false(shows_console(&desk));
	assert_int_equal(desk_tap(&desk), 0);
	console.state = SOURCE_SHOWN;
	desk_run_ms(&desk, 2000);
	assert_true(shows_console(&desk));
	desk_finish(&desk);
}

TEST(with_no_console_it_is_the_compositor_that_is_said_to_be_missing)
{
	struct desk desk = configure();

	console.is_missing = true;
	desk_expect_fault(&desk, "waiting for a Wayland compositor");
	assert_int_equal(count_occurrences(desk.machine->log.text, "there is no console"), 0);
	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	desk_finish(&desk);
}

TEST(a_compositor_that_has_blanked_is_not_replaced_by_the_console)
{
	struct desk desk = configure();

	desk_start_compositor(&desk, "wayland-1", 3);
	desk_expect_mirror(&desk);
	desk.compositor->is_off = true;
	desk_run_ms(&desk, 1500);
	assert_false(machine_report(desk.machine).backlight_on);
	assert_int_equal(desk_tap(&desk), 0);
	desk_expect_mirror(&desk);
	assert_true(machine_report(desk.machine).backlight_on);

	desk.compositor->is_off = true;
	desk_run_ms(&desk, 1500);
	desk_stop_compositor(&desk);
	desk_run_ms(&desk, 2000);
	assert_true(shows_console(&desk));
	assert_true(machine_report(desk.machine).backlight_on);
	desk_finish(&desk);
}

TEST(a_blanked_console_darkens_the_panel_until_a_tap_or_a_compositor_comes)
{
	struct desk desk = configure();

	desk_run_ms(&desk, 1000);
	console.state = SOURCE_BLANKED;
	desk_run_ms(&desk, 1500);
	assert_false(machine_report(desk.machine).backlight_on);
	assert_int_equal(desk_tap(&desk), 0);
	desk_run_ms(&desk, 1500);
	assert_true(machine_report(desk.machine).backlight_on);

	console.state = SOURCE_BLANKED;
	desk_run_ms(&desk, 1500);
	desk_start_compositor(&desk, "wayland-1", 3);
	desk_run_ms(&desk, 2000);
	desk_expect_mirror(&desk);
	assert_true(machine_report(desk.machine).backlight_on);
	desk_finish(&desk);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_console_is_shown_before_between_and_after_compositors),
		cmocka_unit_test(
			a_console_that_another_program_hides_is_not_shown_and_takes_no_press),
		cmocka_unit_test(with_no_console_it_is_the_compositor_that_is_said_to_be_missing),
		cmocka_unit_test(a_compositor_that_has_blanked_is_not_replaced_by_the_console),
		cmocka_unit_test(
			a_blanked_console_darkens_the_panel_until_a_tap_or_a_compositor_comes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
