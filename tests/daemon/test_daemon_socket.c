/* panelctl reaches the daemon that is meant, and says when it loses it. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/running.h"

#define TOUCH "touch = { irq = 17; };"
#define SIMULATED "module = \"waveshare-3.5a\"; simulate = true; touch = false;\n"
/* No installed panel has this name. */
#define NAME "paneld-test-reach"

static struct path program(const char *name)
{
	const char *folder = getenv("PANELD_BUILD");

	return path_join(folder ? folder : "build", name);
}

/* Its socket is named after its file, in the scratch folder. */
static pid_t start_named_daemon(const char *text)
{
	struct path paneld = program("paneld");
	const char *arguments[] = { paneld.text, "--config", scratch_write_text(NAME ".conf", text),
				    NULL };
	struct error error;

	setenv("RUNTIME_DIRECTORY", scratch_path("."), 1);

	pid_t pid = child_start(arguments, scratch_path("log"), &error);

	require(pid > 0 && child_await_panel(pid, scratch_path(NAME ".sock"), &error), "%s",
		error.text);
	return pid;
}

/* Returns once the command has printed a line of the daemon's. */
static pid_t start_following(const struct running *running, const char *command)
{
	enum { POLLS_MAX = 1500, POLL_US = 20000 };
	struct path panelctl = program("panelctl");
	const char *arguments[] = { panelctl.text, "--config", running->config.text, command,
				    NULL };
	const char *answer = strcmp(command, "calibrate") == 0 ? "Press target" : "paneld-touch";
	struct error error;
	pid_t pid = child_start(arguments, scratch_write_text("followed", ""), &error);

	require(pid > 0, "%s", error.text);
	for (int polls = 0; !strstr(read_text_file(scratch_path("followed")), answer); polls++) {
		require(polls < POLLS_MAX, "%s printed nothing", command);
		usleep(POLL_US);
	}
	return pid;
}

static void expect_cut_short(pid_t follower)
{
	assert_int_equal(child_stop(follower, 0), 1);
	assert_contains(read_text_file(scratch_path("followed")), "cut short");
}

TEST(another_file_of_the_same_name_does_not_reach_the_daemon)
{
	static const char *const commands[] = { "sleep",  "pattern",	  "pattern off",
						"reload", "brightness 0", "brightness",
						"status" };
	pid_t pid = start_named_daemon(SIMULATED "source = { device = \"/nonexistent\"; };");

	assert_int_equal(mkdir(scratch_path("other"), 0700), 0);
	scratch_write_text("other/" NAME ".conf", SIMULATED);
	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++) {
		expect_outcome(run_shell("panelctl --config %s %s",
					 scratch_path("nowhere/" NAME ".conf"), commands[i]),
			       78, "No such file");
		expect_outcome(run_shell("panelctl --config %s %s",
					 scratch_path("other/" NAME ".conf"), commands[i]),
			       78, "runs with");
	}
	scratch_write_text(NAME ".conf", "broken");
	expect_outcome(run_shell("panelctl --config %s status", scratch_path("./" NAME ".conf")), 0,
		       "state: on");
	unlink(scratch_path(NAME ".conf"));
	expect_outcome(run_shell("panelctl --config %s status", scratch_path(NAME ".conf")), 0,
		       "state: on");
	assert_int_equal(child_stop(pid, SIGTERM), 0);
}

TEST(another_services_folder_is_passed_over)
{
	struct config config = { .path = NAME ".conf" };

	setenv("RUNTIME_DIRECTORY", scratch_path("klipper"), 1);
	assert_string_equal(place_of_control_socket(&config, false).text,
			    "/run/paneld/" NAME ".sock");
	setenv("RUNTIME_DIRECTORY", "/run/one:/run/two", 1);
	assert_string_equal(place_of_control_socket(&config, true).text, "/run/one/" NAME ".sock");
}

TEST(a_daemons_death_fails_those_who_follow_it)
{
	static const char *const commands[] = { "calibrate", "touch" };
	struct running running;

	for (size_t i = 0; i < ARRAY_LENGTH(commands); i++) {
		running_start(&running, TOUCH);

		pid_t follower = start_following(&running, commands[i]);

		child_stop(running.pid, SIGKILL);
		screen_close(&running.screen);
		expect_cut_short(follower);
	}
}

TEST(an_evicted_client_fails)
{
	struct running running;
	struct error error;
	FILE *others[16];

	running_start(&running, TOUCH);

	pid_t follower = start_following(&running, "calibrate");

	for (size_t i = 0; i < ARRAY_LENGTH(others); i++) {
		others[i] = client_ask(running.socket.text, "touch", &error);
		require(others[i], "%s", error.text);
	}
	expect_cut_short(follower);
	for (size_t i = 0; i < ARRAY_LENGTH(others); i++)
		fclose(others[i]);
	running_await_picture(&running);
	running_stop(&running, SIGTERM);
}

TEST(a_calibration_does_not_replace_what_is_no_regular_file)
{
	struct running running;
	struct stat status;

	assert_int_equal(mkfifo(scratch_path("calibration"), 0600), 0);
	running_start(&running, TOUCH);
	expect_outcome(run_shell("panelctl --config %s calibrate --import %s", running.config.text,
				 scratch_write_text("pointercal", "3840 0 0 0 5120 0 65536")),
		       1, "name a regular file");
	assert_int_equal(stat(scratch_path("calibration"), &status), 0);
	assert_true(S_ISFIFO(status.st_mode));
	unlink(scratch_path("calibration"));
	running_stop(&running, SIGTERM);
}

TEST(nothing_may_follow_a_percent_sign)
{
	struct running running;

	running_start(&running, "");
	expect_outcome(PANELCTL(running, "brightness 0%%50"), 64, "usage");
	expect_outcome(PANELCTL(running, "brightness 100%%"), 0, "");
	running_stop(&running, SIGTERM);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(another_file_of_the_same_name_does_not_reach_the_daemon),
		cmocka_unit_test(another_services_folder_is_passed_over),
		cmocka_unit_test(a_daemons_death_fails_those_who_follow_it),
		cmocka_unit_test(an_evicted_client_fails),
		cmocka_unit_test(a_calibration_does_not_replace_what_is_no_regular_file),
		cmocka_unit_test(nothing_may_follow_a_percent_sign),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
