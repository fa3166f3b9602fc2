/* The whole daemon with the real worker thread; see tests/faults/threaded.c. */
#include <signal.h>
#include <unistd.h>

#include "tests/support/running.h"

static void draw_anew(struct running *running, uint64_t *seed)
{
	const struct canvas *canvas = &running->screen.canvas;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, seed);
	screen_flush(&running->screen);
}

static void expect_worker(const struct running *running)
{
	const struct outcome *threads = run_shell("ls /proc/%d/task | wc -l", (int)running->pid);

	/* ThreadSanitizer adds a thread of its own only once there is a second. */
	assert_true(strtol(threads->output, NULL, 10) >= 2);
}

TEST(the_worker_sends_frames_through_touch_sleep_reloads_and_a_stop_in_mid_frame)
{
	struct running running;
	uint64_t seed = 1;

	running_start_program(&running, "paneld-threaded", "touch = { irq = 17; };");
	for (int round = 0; round < 3; round++) {
		draw_anew(&running, &seed);
		running_await_picture(&running);
		expect_worker(&running);
		running_await_reply(&running, "status", "state: on");
		usleep(100000);
		running_ask(&running, "sim-touch 30 40");
		for (int frame = 0; frame < 10; frame++, usleep(20000))
			draw_anew(&running, &seed);
		running_await_reply(&running, "sim-events", "down 30 40");
		running_ask(&running, "sim-release");
		running_await_reply(&running, "sim-events", "up");
		draw_anew(&running, &seed);
		usleep(40000);
		running_ask(&running, round % 2 ? "reload" : "sleep");
		running_ask(&running, "wake");
	}
	running_await_picture(&running);
	draw_anew(&running, &seed);
	usleep(40000);
	running_stop(&running, SIGTERM);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_worker_sends_frames_through_touch_sleep_reloads_and_a_stop_in_mid_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
