/*
 * The engine with the real second thread, on the real clock, which ThreadSanitizer runs too. The
 * panel and the touch chip each get a simulator of their own, so that no lock of the test's can
 * hide a race.
 */
#include <errno.h>
#include <poll.h>
#include <pthread.h>

#include "os/linux/linux.h"
#include "tests/support/finger.h"
#include "tools/dev/common/synthetic_scenes.h"

enum { TOUCH_HANDLE = 1000 };

static struct os real, *panel, *touch;
static struct sim *panel_sim;
static const struct os_ops *true_ops;
static struct gpio_lines *irq;
static struct gpio_lines *light;
static pthread_t main_thread;
static int worker_messages, messages_until_failure;

static int spi_open(struct os *os, const char *path)
{
	(void)os;
	return strcmp(path, "/dev/spidev0.1") == 0 ? TOUCH_HANDLE + true_ops->spi_open(touch, path)
						   : true_ops->spi_open(panel, path);
}

static void spi_close(struct os *os, int handle)
{
	os = handle >= TOUCH_HANDLE ? touch : panel;
	true_ops->spi_close(os, handle % TOUCH_HANDLE);
}

static int spi_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
		       int count)
{
	bool is_worker = !pthread_equal(pthread_self(), main_thread);

	os = handle >= TOUCH_HANDLE ? touch : panel;
	/* Both threads write these, as they would drive one clock line. */
	worker_messages += is_worker;
	messages_until_failure -= is_worker;
	if (is_worker && messages_until_failure == 0)
		sim_fail_calls(panel_sim, 0, 1, EIO);
	return true_ops->spi_message(os, handle % TOUCH_HANDLE, transfers, count);
}

enum { LIGHT_LINE = 18 };

static int gpio_request(struct os *os, const struct gpio_request *request,
			struct gpio_lines **lines)
{
	os = request->mode == GPIO_MODE_OUTPUT ? panel : touch;

	int result = true_ops->gpio_request(os, request, lines);

	if (os == touch)
		irq = *lines;
	if (request->offsets[0] == LIGHT_LINE)
		light = *lines;
	return result;
}

static void gpio_release(struct os *os, struct gpio_lines *lines)
{
	os = lines == irq ? touch : panel;
	true_ops->gpio_release(os, lines);
}

/* The light may be switched in mid-frame. The kernel takes such calls in turn, and so must this. */
static int gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	if (lines != light)
		return true_ops->gpio_set(panel, lines, levels);
	worker_pause(os);

	int result = true_ops->gpio_set(panel, lines, levels);

	worker_resume(os);
	return result;
}

static uint64_t now_ns(struct os *os)
{
	(void)os;
	return os_now_ns(&real);
}

static void sleep_until_ns(struct os *os, uint64_t deadline_ns)
{
	(void)os;
	real.ops->sleep_until_ns(&real, deadline_ns);
}

/* The engine is given the touch chip's simulator, which passes the panel's calls on. */
static struct sim *build(struct machine *machine)
{
	static struct os_ops ops;
	struct error error;

	require(linux_os_init(&real, &error), "%s", error.text);
	panel_sim = machine->sim = sim_create(&machine->setup, &real, &error);

	struct sim *touch_sim = sim_create(&machine->setup, &real, &error);

	require(machine->sim && touch_sim, "%s", error.text);
	panel = sim_os(machine->sim);
	machine->os = touch = sim_os(touch_sim);
	true_ops = touch->ops;
	ops = *true_ops;
	ops.now_ns = now_ns;
	ops.sleep_until_ns = sleep_until_ns;
	ops.spi_open = spi_open;
	ops.spi_close = spi_close;
	ops.spi_message = spi_message;
	ops.gpio_request = gpio_request;
	ops.gpio_release = gpio_release;
	ops.gpio_set = gpio_set;
	touch->ops = &ops;
	touch->worker_ops = &linux_worker_ops;
	main_thread = pthread_self();
	machine->engine = engine_create(&machine->config, touch, &machine->log.log, &error);
	require(machine->engine, "%s", error.text);
	return touch_sim;
}

static struct engine_status step(struct machine *machine, bool in_motion)
{
	static int frame;
	struct pollfd wake = { .fd = real.wake_fd, .events = POLLIN };
	struct engine_status status = engine_status(machine->engine);

	if (in_motion && frame <= (int)status.frames + 1) {
		synthetic_game(&machine->screen.canvas, frame++);
		screen_flush(&machine->screen);
	} else if (in_motion) {
		machine->screen.mapped[1] ^= 0x80;
	}
	machine->next_ns = engine_step(machine->engine,
				       poll(&wake, 1, machine->next_ns > os_now_ns(&real)) > 0);
	engine_rates(machine->engine);
	return engine_status(machine->engine);
}

static void send_frames(struct machine *machine, uint64_t count)
{
	uint64_t frames = engine_status(machine->engine).frames + count;

	while (step(machine, true).frames < frames)
		continue;
}

static void await_touch(struct machine *machine, struct sim *touch_sim, bool down)
{
	struct sim_touch_event event = { .down = !down };

	while (event.down != down) {
		step(machine, true);
		sim_take_touch_events(touch_sim, &event, 1);
	}
}

TEST(motion_touch_sleep_a_refresh_and_a_failure_go_well_on_two_threads)
{
	struct machine *machine =
		machine_configure(ILI9341 USUAL_PINS USUAL_TOUCH
				  "bus = { speed_hz = 62500000; }; power = { refresh_s = 1; };");
	struct sim *touch_sim = build(machine);

	send_frames(machine, 20);
	for (int tap = 0; tap < 3; tap++) {
		sim_press(touch_sim, &(struct sim_contact){ 2000, 2000, 600, 2100, 0 });
		await_touch(machine, touch_sim, true);
		send_frames(machine, 5);
		sim_release(touch_sim);
		await_touch(machine, touch_sim, false);
	}
	engine_set_asleep(machine->engine, true);
	step(machine, true);
	messages_until_failure = 100;
	engine_set_asleep(machine->engine, false);
	send_frames(machine, 30);
	assert_int_equal(engine_status(machine->engine).panel_errors, 1);

	uint64_t flushed_ns = os_now_ns(&real);

	screen_flush(&machine->screen);
	for (struct engine_status status = { 0 };
	     !status.is_settled || status.polled_ns <= flushed_ns;)
		status = step(machine, false);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	assert_true(worker_messages > 1000);
	machine_finish(machine);
	linux_worker_finish(touch);
	sim_destroy(touch_sim);
	linux_os_finish(&real);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(motion_touch_sleep_a_refresh_and_a_failure_go_well_on_two_threads),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
