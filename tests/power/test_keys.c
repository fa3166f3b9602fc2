/* FIFOs stand in for the event nodes. */
#include <fcntl.h>
#include <linux/input.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "os/linux/linux.h"
#include "power/keys.h"
#include "tests/support/test.h"

static bool is_woken(const struct os *os)
{
	return poll(&(struct pollfd){ .fd = os->wake_fd, .events = POLLIN }, 1, 0) == 1;
}

static void send_event(int fd, uint16_t type, int value)
{
	struct input_event event = { .type = type, .code = KEY_A, .value = value };

	assert_int_equal(write(fd, &event, sizeof(event)), sizeof(event));
}

TEST(a_keyboard_may_come_and_go_and_only_its_presses_count)
{
	struct test_log log;
	struct error error;
	struct keys keys;
	struct os os;
	char folder[256];

	test_log_init(&log);
	text_copy(folder, sizeof(folder), scratch_path("input"));
	assert_int_equal(mkdir(folder, 0700), 0);
	assert_true(linux_os_init(&os, &error));
	keys_open(&keys, folder, &os, &log.log);
	assert_false(is_woken(&os));
	assert_int_equal(mkfifo(scratch_path("input/event3"), 0600), 0);

	int fd = open(scratch_path("input/event3"), O_RDWR | O_CLOEXEC);

	assert_true(is_woken(&os));
	assert_false(keys_were_pressed(&keys));
	send_event(fd, EV_REL, 1);
	send_event(fd, EV_KEY, 0);
	assert_false(keys_were_pressed(&keys));
	send_event(fd, EV_KEY, 1);
	assert_true(is_woken(&os));
	assert_true(keys_were_pressed(&keys));
	close(fd);
	assert_false(keys_were_pressed(&keys));
	assert_false(is_woken(&os));
	assert_string_equal(log.text, "");
	keys_close(&keys);
	keys_open(&keys, scratch_path("absent"), &os, &log.log);
	assert_contains(log.text, "power.wake_on_keys: cannot read");
	keys_close(&keys);
	linux_os_finish(&os);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_keyboard_may_come_and_go_and_only_its_presses_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
