/*
 * Random presses among modes, blanking, sleep, reloads and faults. No press may arrive unless the
 * panel shows the source; and once all is quiet a tap arrives, or the problem says why not.
 */
#include <errno.h>
#include <linux/input.h>
#include <unistd.h>

#include "engine/session.h"
#include "tests/support/finger.h"
#include "tests/support/staged_source.h"

enum { SEEDS = 24, EVENTS = 60, WIDTH = 240, HEIGHT = 320 };

static struct machine *machine;
static struct session *session;
static const struct os_ops *true_ops;
static uint64_t first_seed;
static bool source_is_away, brownout_is_unseen;
static int presses, explained;

/* A change of mode that has not been polled yet cannot be known, as with any other change. */
static int wrong_pixels(void)
{
	machine->screen.canvas.height = staged_source.polled_height;
	return machine_wrong_pixels(machine);
}

static int judge_presses(struct os *os, struct input_device *device,
			 const struct input_report *reports, int count)
{
	for (int i = 0; i < count; i++) {
		if (reports[i].code != ABS_MT_TRACKING_ID || reports[i].type != EV_ABS ||
		    reports[i].value < 0)
			continue;

		struct sim_report report = machine_report(machine);

		presses++;
		require(staged_source.state == SOURCE_SHOWN && report.backlight_on &&
				(brownout_is_unseen || wrong_pixels() == 0),
			"seed %d: a blind press, with source state %d, light %d and %d wrong "
			"pixels",
			(int)first_seed, staged_source.state, report.backlight_on, wrong_pixels());
	}
	return true_ops->input_write(os, device, reports, count);
}

static void run_ms(int duration_ms)
{
	uint64_t end_ns = machine_now_ns(machine) + (uint64_t)duration_ms * NS_PER_MS;

	machine->next_ns = 0;
	while (machine_now_ns(machine) < end_ns) {
		machine_step(machine, end_ns);
		brownout_is_unseen &= engine_status(machine->engine).health != HEALTH_LOST;
	}
	finger_touches(machine);
}

static void reload(uint64_t *seed)
{
	struct error error;

	machine->config.rotation = 180 * random_between(seed, 0, 1);
	machine->config.power.follow_blanking = random_between(seed, 0, 1);
	sim_fail_calls(machine->sim, 0, 0, 0);
	require(session_replace(&session, &machine->config, machine->os, &error), "%s", error.text);
	machine->engine = session->engine;
	brownout_is_unseen = false;
}

static void move_source(void)
{
	const char *here = scratch_path("screen"), *away = scratch_path("away");

	assert_int_equal(source_is_away ? rename(away, here) : rename(here, away), 0);
	source_is_away = !source_is_away;
}

/* What holds touch back is ended more often than begun, so that many presses do arrive. */
static void cause_something(uint64_t *seed)
{
	static const enum source_state states[] = { SOURCE_BLANKED, SOURCE_MISLEADING };
	bool begins = random_between(seed, 0, 2) == 0;
	struct error error;

	switch (random_between(seed, 0, 8)) {
	case 0:
		staged_source.height = HEIGHT - 20 * random_between(seed, 0, 3);
		break;
	case 1:
		staged_source.state = begins ? states[random_between(seed, 0, 1)] : SOURCE_SHOWN;
		break;
	case 2:
		engine_set_asleep(machine->engine, begins);
		break;
	case 3:
		assert_true(engine_set_brightness(machine->engine, begins ? 0 : 100, &error));
		break;
	case 4:
		assert_true(engine_show_pattern(machine->engine, begins, &error));
		break;
	case 5:
		sim_fail_calls(machine->sim, (uint64_t)random_between(seed, 0, 40),
			       (uint64_t)random_between(seed, 1, 3), EIO);
		break;
	case 6:
		if (begins != source_is_away)
			move_source();
		break;
	case 7:
		if (begins && engine_status(machine->engine).health == HEALTH_GOOD) {
			sim_brownout(machine->sim);
			brownout_is_unseen = true;
		}
		break;
	default:
		if (begins)
			reload(seed);
	}
}

static void tap_for_ms(int duration_ms)
{
	finger_press_pixel(machine, WIDTH / 2.0, HEIGHT / 2.0, 8);
	run_ms(duration_ms);
	sim_release(machine->sim);
}

/* The first tap may only wake. */
static void expect_a_tap_or_a_reason(void)
{
	int before = 0;

	sim_fail_calls(machine->sim, 0, 0, 0);
	for (int tap = 0; tap < 2; tap++) {
		run_ms(4000);
		before = presses;
		tap_for_ms(60);
	}
	run_ms(50);
	require(presses > before || engine_status(machine->engine).problem[0],
		"seed %d: a tap is lost, and nothing says why:\n%s", (int)first_seed,
		machine->log.text);
	explained += presses == before;
}

static void run_seed(const char *touch)
{
	uint64_t seed = first_seed;
	struct error error;

	machine = machine_configure(ILI9341 USUAL_PINS "power = { read_back = true; }; %s", touch);
	machine->setup.sdo_wired = true;
	staged_source = (struct staged_source){ .state = SOURCE_SHOWN };
	source_is_away = brownout_is_unseen = false;
	machine_draw_anew(machine);
	machine_build(machine);

	struct engine *unused = machine->engine;
	struct os_ops ops = *(true_ops = machine->os->ops);

	ops.input_write = judge_presses;
	machine->os->ops = &ops;
	session = session_open(&machine->config, machine->os, &machine->log.log, false, &error);
	require(session, "%s", error.text);
	machine->engine = session->engine;
	for (int event = 1; event <= EVENTS; event++) {
		if (random_between(&seed, 0, 1))
			finger_press_pixel(machine, WIDTH / 2.0, HEIGHT / 2.0, 8);
		run_ms(random_between(&seed, 0, 25));
		cause_something(&seed);
		for (int taps = random_between(&seed, 0, 6); taps > 0; taps--) {
			tap_for_ms(random_between(&seed, 20, 60));
			run_ms(random_between(&seed, 15, 40));
		}
		sim_release(machine->sim);
		if (event % 20 == 0)
			expect_a_tap_or_a_reason();
	}
	session_close(session);
	machine->engine = unused;
	machine_abandon(machine);
}

TEST(no_press_is_blind_and_none_is_lost_in_silence)
{
	const char *more = getenv("PRESS_SEEDS");
	int seeds = more ? (int)strtol(more, NULL, 10) : SEEDS;

	for (first_seed = 1; first_seed <= (uint64_t)seeds; first_seed++)
		run_seed(first_seed % 2 ? USUAL_TOUCH
					: "touch = { type = \"evdev\"; device = \"Goodix\"; };");
	print_message("%d presses arrived; %d quiet taps were held back with a reason\n", presses,
		      explained);
	assert_true(presses > 10 * seeds);
	assert_in_range(explained, 1, 3 * seeds - 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_press_is_blind_and_none_is_lost_in_silence),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
