/* Reload, the power commands, and what systemd is told. */
#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/running.h"

TEST(a_good_reload_applies_and_a_bad_one_changes_nothing)
{
	struct running running;
	struct error error;
	uint64_t seed = 2;

	running_start(&running, "");
	running_configure(&running, "rotation = 45;");
	expect_outcome(PANELCTL(running, "reload"), 78,
		       "paneld.conf:5: rotation: 45 is not allowed");
	draw_random_change(&running.screen.canvas, &seed);
	running_await_picture(&running);
	running_configure(&running, "rotation = 180;");
	expect_outcome(PANELCTL(running, "reload"), 0, "");
	assert_contains(running_ask(&running, "status"), "rotation: 180\n");
	running_await_picture(&running);
	running_configure(&running, "rotation = 90;");
	kill(running.pid, SIGHUP);
	running_await_reply(&running, "status", "rotation: 90\n");
	running_configure(&running, "rotation = 45;");
	assert_false(client_ask_text(running.socket.text, "reload", NULL, 0, &error));
	assert_contains(error.text, "paneld.conf:5: rotation");
	assert_contains(running_ask(&running, "status"), "rotation: 90\n");
	assert_contains(running_stop(&running, SIGTERM),
			"the configuration from before stays in force");
}

TEST(a_reload_whose_devices_cannot_be_opened_goes_back)
{
	struct running running;

	running_start(&running, "");
	running_configure(&running, "rotation = 90; touch = { irq = \"GPIO25\"; };");
	expect_outcome(PANELCTL(running, "reload"), 1, "both line 25");
	running_await_reply(&running, "status", "state: on\n");
	assert_contains(running_ask(&running, "status"), "rotation: 0\n");
	running_stop(&running, SIGTERM);
}

TEST(sleep_wake_brightness_and_pattern)
{
	struct running running;

	running_start(&running, "");
	expect_outcome(PANELCTL(running, "sleep"), 0, "");
	running_await_reply(&running, "sim-report", "backlight: 0");
	expect_outcome(PANELCTL(running, "status"), 0, "state: asleep");
	expect_outcome(PANELCTL(running, "wake"), 0, "");
	running_await_reply(&running, "sim-report", "backlight: 1");
	expect_outcome(PANELCTL(running, "brightness 101"), 64, "0..100");
	expect_outcome(PANELCTL(running, "brightness 50%%"), 1, "set backlight.dim_pixels = true");
	expect_outcome(PANELCTL(running, "brightness 0"), 0, "");
	running_await_reply(&running, "sim-report", "backlight: 0");
	assert_string_equal(PANELCTL(running, "brightness")->output, "0\n");
	expect_outcome(PANELCTL(running, "pattern"), 0, "pattern off");
	assert_contains(running_ask(&running, "status"), "pattern: true");
	expect_outcome(PANELCTL(running, "pattern off"), 0, "");
	running_await_picture(&running);
	expect_outcome(PANELCTL(running, "doctor"), 0, "ok     the daemon runs");
	expect_outcome(PANELCTL(running, "doctor"), 0, "the wire runs at ");
	running_stop(&running, SIGTERM);
	expect_outcome(PANELCTL(running, "pattern"), 0, "The pattern has been sent");
	unlink(scratch_path("screen"));
	expect_outcome(PANELCTL(running, "doctor"), 1, "FAULT  ");
}

TEST(text_from_a_file_stays_text_in_json_and_in_the_log)
{
	struct running running;

	running_start(&running, "");
	assert_int_equal(run_shell("sed -i 's|/screen|/a\\\\\"b\\\\\\\\c\\\\nFORGED|' %s",
				   running.config.text)
				 ->status,
			 0);
	expect_outcome(PANELCTL(running, "reload"), 0, "");
	running_await_reply(&running, "status-json", "/a\\\"b\\\\c?FORGED: No such file");
	assert_contains(running_stop(&running, SIGTERM), "/a\"b\\c?FORGED");
}

static void await_notice(int fd, const char *part)
{
	char notice[2048];
	int notices = 0;

	do {
		ssize_t size = recv(fd, notice, sizeof(notice) - 1, 0);

		require(size > 0 && ++notices < 30, "systemd was never told %s", part);
		notice[size] = '\0';
	} while (!strstr(notice, part));
}

/* Returns the socket on which the next daemon's notices arrive. */
static int listen_as_manager(struct sockaddr_un *address, const char *name)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct timeval timeout = { .tv_sec = 30 };

	require(fd >= 0, "there is no socket");
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	text_copy(address->sun_path, sizeof(address->sun_path), scratch_path(name));
	assert_int_equal(bind(fd, (struct sockaddr *)address, sizeof(*address)), 0);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setenv("NOTIFY_SOCKET", address->sun_path, true);
	return fd;
}

TEST(systemd_is_told_of_readiness_state_and_life)
{
	struct sockaddr_un address;
	int fd = listen_as_manager(&address, "notify");
	struct running running;

	setenv("WATCHDOG_USEC", "2000000", true);
	running_start(&running, "");
	unsetenv("NOTIFY_SOCKET");
	unsetenv("WATCHDOG_USEC");
	await_notice(fd, "READY=1");
	running_ask(&running, "sleep");
	await_notice(fd, "STATUS=asleep");
	await_notice(fd, "WATCHDOG=1"); /* also with nothing else to wake up for */
	running_stop(&running, SIGTERM);
	await_notice(fd, "STOPPING=1");
	close(fd);
}

/* A sender has a limit of its own, hence a new one for each. Returns whether there was room. */
static bool send_filler(const struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	require(fd >= 0, "there is no socket");

	bool is_sent =
		sendto(fd, "-", 1, 0, (const struct sockaddr *)address, sizeof(*address)) == 1;

	close(fd);
	return is_sent;
}

TEST(a_manager_that_does_not_read_holds_nothing_up_and_is_told_later)
{
	struct sockaddr_un address;
	int fd = listen_as_manager(&address, "full"), fillers = 0;
	struct running running;
	char filler;

	while (send_filler(&address))
		fillers++;
	running_start(&running, "");
	unsetenv("NOTIFY_SOCKET");
	running_ask(&running, "sleep"); /* so that it has nothing else to wake up for */
	running_await_reply(&running, "status", "state: asleep");
	while (fillers--)
		assert_int_equal(recv(fd, &filler, 1, 0), 1);
	await_notice(fd, "READY=1");
	await_notice(fd, "STATUS=asleep");
	running_stop(&running, SIGTERM);
	close(fd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_good_reload_applies_and_a_bad_one_changes_nothing),
		cmocka_unit_test(a_reload_whose_devices_cannot_be_opened_goes_back),
		cmocka_unit_test(sleep_wake_brightness_and_pattern),
		cmocka_unit_test(text_from_a_file_stays_text_in_json_and_in_the_log),
		cmocka_unit_test(systemd_is_told_of_readiness_state_and_life),
		cmocka_unit_test(a_manager_that_does_not_read_holds_nothing_up_and_is_told_later),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
