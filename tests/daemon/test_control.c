/* The control socket, and panelctl's commands on it. */
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "control/request.h"
#include "tests/support/running.h"

#define TOUCH "touch = { irq = 17; };"

static int connect_and_send(const struct running *running, const void *bytes, size_t size)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	require(fd >= 0, "there is no socket");
	text_copy(address.sun_path, sizeof(address.sun_path), running->socket.text);
	assert_int_equal(connect(fd, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(send(fd, bytes, size, MSG_NOSIGNAL), size);
	return fd;
}

TEST(the_socket_is_closed_to_other_users)
{
	struct running running;
	struct stat status;

	running_start(&running, "");
	assert_int_equal(stat(running.socket.text, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0660);
	running_stop(&running, SIGTERM);
	expect_outcome(PANELCTL(running, "status"), 1, "cannot reach paneld");
}

TEST(a_socket_left_by_a_killed_daemon_is_taken_over)
{
	struct running running;

	running_start(&running, "");
	assert_int_equal(child_stop(running.pid, SIGKILL), 128 + SIGKILL);
	screen_close(&running.screen);
	running_start(&running, "");
	running_stop(&running, SIGTERM);
}

TEST(slow_silent_and_rude_clients_stall_nothing)
{
	static const char *const openings[] = { "", "sta", "screenshot\n", "touch\n",
						"\xff\xfe\n" };
	struct running running;
	char flood[4 * REQUEST_BYTES_MAX], reply[256] = "";
	int fds[60];
	uint64_t seed = 1;

	running_start(&running, TOUCH);
	for (size_t i = 0; i < ARRAY_LENGTH(fds); i++) {
		const char *opening = openings[i % ARRAY_LENGTH(openings)];

		fds[i] = connect_and_send(&running, opening, strlen(opening));
	}
	for (int frame = 0; frame < 3; frame++) {
		draw_random_change(&running.screen.canvas, &seed);
		running_await_picture(&running);
	}
	for (size_t i = 0; i < ARRAY_LENGTH(fds); i++)
		close(fds[i]);
	fds[0] = connect_and_send(&running, memset(flood, 'x', sizeof(flood)), sizeof(flood));
	assert_true(read(fds[0], reply, sizeof(reply) - 1) > 0);
	close(fds[0]);
	assert_contains(reply, "error a request is one line of text, of less than 256 bytes");
	running_stop(&running, SIGTERM);
}

TEST(status_and_screenshot)
{
	struct running running;

	running_start(&running, "");
	expect_outcome(PANELCTL(running, "status"), 0, "source_format: xrgb8888\n");
	expect_outcome(PANELCTL(running, "status --json"), 0, "\"module\": \"pv02419y0140u\",\n");
	expect_outcome(run_shell("panelctl screenshot %s --config %s", scratch_path("shot.png"),
				 running.config.text),
		       0, "");
	assert_memory_equal(read_text_file(scratch_path("shot.png")) + 12,
			    "IHDR\0\0\0\xf0\0\0\x01\x40", 12);
	expect_outcome(PANELCTL(running, "screenshot /nonexistent/x.png"), 1, "cannot write");
	expect_outcome(PANELCTL(running, "touch"), 1, "touch is off");
	running_stop(&running, SIGTERM);
}

TEST(live_samples_replay_to_the_same_events)
{
	struct running running;
	struct error error;
	char recording[65536] = "", line[256] = "";

	running_start(&running, TOUCH);

	FILE *live = client_ask(running.socket.text, "touch", &error);

	require(live, "%s", error.text);
	running_ask(&running, "sim-press 1000 3000 600 2100 12");
	while (!strstr(line, " up") && fgets(line, sizeof(line), live)) {
		assert_true(text_append(recording, sizeof(recording), "%s", line));
		if (strstr(line, " move "))
			running_ask(&running, "sim-release");
	}
	fclose(live);
	assert_contains(recording, " low ");
	assert_contains(recording, " high ");
	assert_contains(recording, " down ");
	assert_string_equal(
		run_shell("panelctl touch --replay %s", scratch_write_text("saved", recording))
			->output,
		recording);
	running_stop(&running, SIGTERM);
}

TEST(calibrate_times_out_and_imports)
{
	struct running running;

	running_start(&running, TOUCH);
	expect_outcome(PANELCTL(running, "calibrate --timeout 0"), 64, "from 1 to 600");
	expect_outcome(PANELCTL(running, "calibrate --timeout=1"), 1,
		       "no target was pressed in time");
	assert_contains(running_ask(&running, "status"), "calibrated: false");
	expect_outcome(run_shell("panelctl --config %s calibrate --swap-xy --import %s",
				 running.config.text,
				 scratch_write_text("pointercal", "3840 0 0 0 5120 0 65536")),
		       0, "Imported");
	running_ask(&running, "sim-press 1024 2048 600 2100 0");
	running_await_reply(&running, "sim-events", "down 120 80\n");
	running_stop(&running, SIGTERM);
}

TEST(other_requests_are_served_during_a_reload)
{
	struct running running;
	char reply[16] = "";

	running_start(&running, "");
	/* The second reload must let the first one's reset end, which takes 122 ms. */
	running_ask(&running, "reload");
	assert_int_equal(kill(running.pid, SIGSTOP), 0);

	int reload_fd = connect_and_send(&running, "reload\n", strlen("reload\n"));
	int status_fd = connect_and_send(&running, "status\n", strlen("status\n"));
	int order_fd = connect_and_send(&running, "pattern 1\n", strlen("pattern 1\n"));
	char status[4096] = "";

	assert_int_equal(kill(running.pid, SIGCONT), 0);
	assert_true(recv(status_fd, status, sizeof(status) - 1, MSG_WAITALL) > 0);
	assert_contains(status, "state: asleep");
	assert_int_equal(recv(reload_fd, reply, sizeof(reply), MSG_WAITALL), strlen("ok\n"));
	assert_string_equal(reply, "ok\n");
	close(reload_fd);
	close(status_fd);
	running_await_reply(&running, "status", "pattern: true");
	close(order_fd);
	running_ask(&running, "pattern 0");
	running_await_picture(&running);
	running_stop(&running, SIGTERM);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_socket_is_closed_to_other_users),
		cmocka_unit_test(a_socket_left_by_a_killed_daemon_is_taken_over),
		cmocka_unit_test(slow_silent_and_rude_clients_stall_nothing),
		cmocka_unit_test(status_and_screenshot),
		cmocka_unit_test(live_samples_replay_to_the_same_events),
		cmocka_unit_test(calibrate_times_out_and_imports),
		cmocka_unit_test(other_requests_are_served_during_a_reload),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
