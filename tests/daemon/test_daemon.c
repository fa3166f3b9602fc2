/* The command line, the exit statuses and the signals. */
#include <signal.h>
#include <unistd.h>

#include "tests/support/running.h"

TEST(it_mirrors_and_stops_on_either_signal)
{
	static const int signals[] = { SIGTERM, SIGINT };
	struct running running;
	uint64_t seed = 5;

	for (size_t i = 0; i < ARRAY_LENGTH(signals); i++) {
		running_start(&running, "");
		for (int frame = 0; frame < 4; frame++) {
			draw_random_change(&running.screen.canvas, &seed);
			running_await_picture(&running);
		}
		assert_contains(running_stop(&running, signals[i]), "mirroring");
		assert_int_equal(access(running.socket.text, F_OK), -1);
	}
}

TEST(bad_usage_gives_64)
{
	expect_outcome(run_shell("paneld --frobnicate"), 64, "--help");
	expect_outcome(run_shell("paneld my.conf"), 64, "--config FILE");
	expect_outcome(run_shell("panelctl"), 64, "Usage");
	expect_outcome(run_shell("panelctl frobnicate"), 64, "unknown command");
	expect_outcome(run_shell("panelctl --config"), 64, "with a file's name after it");
	expect_outcome(run_shell("panelctl setup --help"), 0, "--rotation DEGREES");
	expect_outcome(run_shell("panelctl screenshot"), 64, "FILE.png");
}

TEST(help_and_version)
{
	expect_outcome(run_shell("paneld --help"), 0, "--check");
	expect_outcome(run_shell("paneld --version"), 0, "paneld " PANELD_VERSION);
	expect_outcome(run_shell("panelctl --help"), 0, "screenshot");
}

TEST(a_bad_configuration_gives_78)
{
	struct running running;

	running_configure(&running, "rotaton = 90;");
	expect_outcome(run_shell("paneld --config %s", running.config.text), 78,
		       "paneld.conf:5: rotaton");
	expect_outcome(run_shell("paneld --check --config %s", running.config.text), 78,
		       "rotation");
	expect_outcome(run_shell("paneld --config %s", scratch_path("absent.conf")), 78,
		       "absent.conf");
}

TEST(the_shipped_configuration_passes_the_check)
{
	expect_outcome(run_shell("paneld --check --config conf/paneld.conf"), 0,
		       "speed_hz = 20000000");
}

TEST(modules_are_listed_with_their_buses_and_a_users_own_follow)
{
	expect_outcome(run_shell("panelctl modules"), 0,
		       "pv02419y0140u          240x320  spi4 i8080");
	expect_outcome(run_shell("cd %s && mkdir modules && echo 'base = \"pv02419y0140u\";' "
				 ">modules/mine.conf"
				 " && panelctl --config paneld.conf modules",
				 scratch_path("")),
		       0, "In ./modules:\nmine ");
}

TEST(missing_hardware_gives_1_and_never_the_simulator)
{
	const char *path = scratch_write_text(
		"real.conf",
		"module = \"pv02419y0140u\"; gpio = { chip = \"no-such-chip\"; dc = 25; };");

	expect_outcome(run_shell("paneld --config %s", path), 1, "gpio.dc: ");
}

TEST(the_demo_ends_on_an_exact_picture)
{
	const char *png = scratch_path("demo.png");

	expect_outcome(run_shell("paneld-demo %s", png), 0, "Saving:");
	assert_memory_equal(read_text_file(png), "\x89PNG", 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_mirrors_and_stops_on_either_signal),
		cmocka_unit_test(bad_usage_gives_64),
		cmocka_unit_test(help_and_version),
		cmocka_unit_test(a_bad_configuration_gives_78),
		cmocka_unit_test(the_shipped_configuration_passes_the_check),
		cmocka_unit_test(modules_are_listed_with_their_buses_and_a_users_own_follow),
		cmocka_unit_test(missing_hardware_gives_1_and_never_the_simulator),
		cmocka_unit_test(the_demo_ends_on_an_exact_picture),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
