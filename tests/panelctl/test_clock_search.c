/* The search on a simulated panel, behind an SPI controller that divides and idles as a Pi's. */
#include <errno.h>

#include "base/text.h"
#include "tests/support/machine.h"
#include "tools/panelctl/doctor/busy.h"
#include "tools/panelctl/setup/interview/clock_search.h"

#define PITFT "module = \"pitft-2.8\";"

static const struct board_clock exact = { "board", 0, false }, pi_4 = { "Pi 4", 500000000, true },
				pi_5 = { "Pi 5", 200000000, false };

static struct {
	struct clock_judge judge;
	struct machine *machine;
	const struct board_clock *board;
	struct os_ops ops;
	const struct os_ops *sim_ops;
	bool is_busy, never_speeds_up;
	int shown_wire_hz;
	char questions[256]; /* the MHz of each */
	struct error error;
} bench;

/* These two are linked in place of the real ones. */
bool busy_start(struct busy *busy, struct os *os, struct error *error)
{
	(void)busy, (void)os, (void)error;
	bench.is_busy = true;
	return true;
}

void busy_stop(struct busy *busy)
{
	(void)busy;
	bench.is_busy = false;
}

static int wire_hz(int asked_hz)
{
	int hz = asked_hz;

	if (bench.board->source_hz)
		for (int divisor = 2; (hz = bench.board->source_hz / divisor) > asked_hz;)
			divisor += 2;
	return bench.never_speeds_up || (bench.board->slows_when_idle && !bench.is_busy)
		       ? hz / 5 * 2
		       : hz;
}

static int send_at_real_clock(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
			      int count)
{
	struct spi_ioc_transfer real[2];

	assert_in_range(count, 1, ARRAY_LENGTH(real));
	for (int i = 0; i < count; i++) {
		real[i] = transfers[i];
		real[i].speed_hz = (uint32_t)wire_hz((int)real[i].speed_hz);
	}
	return bench.sim_ops->spi_message(os, handle, real, count);
}

static bool show(struct clock_judge *judge, int speed_hz)
{
	(void)judge;
	bench.shown_wire_hz = wire_hz(speed_hz);
	return true;
}

static bool ask(struct clock_judge *judge, int speed_hz, bool is_expected, bool *is_clean)
{
	(void)judge;
	text_append(bench.questions, sizeof(bench.questions), "%g%s ", speed_hz / 1e6,
		    is_expected ? "!" : "");
	*is_clean = bench.shown_wire_hz <= bench.machine->setup.clean_hz;
	return true;
}

static struct sim_setup *configure(const char *text, const struct board_clock *board, int clean_hz)
{
	memset(&bench, 0, sizeof(bench));
	bench.judge = (struct clock_judge){ show, ask };
	bench.board = board;
	bench.machine = machine_configure("%s", text);
	bench.machine->setup.sdo_wired = true;
	bench.machine->setup.clean_hz = clean_hz;
	return &bench.machine->setup;
}

static bool run_search(int *speed_hz)
{
	struct machine *machine = bench.machine;
	struct clock_search search = { &machine->config, machine->os,	    bench.board,
				       &bench.judge,	 &machine->log.log, &bench.error };

	bench.sim_ops = machine->os->ops;
	bench.ops = *bench.sim_ops;
	bench.ops.spi_message = send_at_real_clock;
	machine->os->ops = &bench.ops;

	bool ran = clock_search_run(&search, speed_hz);

	machine->os->ops = bench.sim_ops;
	assert_false(bench.is_busy);
	return ran;
}

static void expect_search(int speed_hz, const char *questions, const char *told)
{
	int found_hz;

	machine_build(bench.machine);
	require(run_search(&found_hz), "%s", bench.error.text);
	require(found_hz == speed_hz, "found %d, not %d:\n%s", found_hz, speed_hz,
		bench.machine->log.text);
	assert_string_equal(bench.questions, questions);
	assert_contains(bench.machine->log.text, told);
	assert_false(machine_report(bench.machine).awake);
	machine_finish(bench.machine);
}

TEST(reading_back_finds_the_limit_and_keeps_a_margin)
{
	static const struct {
		const char *text;
		const struct board_clock *board;
		int clean_hz, kept_hz;
		const char *told;
	} cases[] = {
		{ ILI9341 USUAL_PINS, &exact, 45000000, 32000000,
		  "50 MHz, 50.0 on the wire: corrupt" },
		{ ILI9488 USUAL_PINS, &exact, 41000000, 32000000,
		  "40 MHz, 40.0 on the wire: whole" },
		{ ILI9341 USUAL_PINS, &exact, 99000000, 62500000,
		  "80 MHz, 80.0 on the wire: whole" },
		{ ILI9341 USUAL_PINS, &exact, 12000000, 10000000,
		  "16 MHz, 16.0 on the wire: corrupt" },
		/* Idle, it would pass every clock. */
		{ ILI9341 USUAL_PINS, &pi_4, 40000000, 32000000,
		  "40 MHz, 35.7 on the wire: whole" },
		/* 32 is 25 again, so passing it is no margin for 25. */
		{ ILI9341 USUAL_PINS, &pi_5, 30000000, 20000000,
		  "Keeping 20 MHz, 20.0 on the wire" },
		{ PITFT, &exact, 35000000, 32000000, "which is the module's own" },
		{ PITFT, &exact, 30000000, 20000000, "32 MHz, 32.0 on the wire: corrupt" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		configure(cases[i].text, cases[i].board, cases[i].clean_hz);
		expect_search(cases[i].kept_hz, "", cases[i].told);
	}
}

TEST(reads_fit_short_messages)
{
	configure(ILI9341 USUAL_PINS, &exact, 21000000)->controller_limit_bytes = 512;
	expect_search(16000000, "", "corrupt");
	configure(ILI9341 USUAL_PINS "bus = { max_message_bytes = 64; };", &exact, 21000000)
		->controller_limit_bytes = 64;
	expect_search(16000000, "", "too small to time");
}

TEST(a_panel_whose_pixels_cannot_be_read_is_judged_by_eye_under_load)
{
	configure(ILI9341 USUAL_PINS, &pi_4, 33000000)->sdo_wired = false;
	expect_search(32000000, "16 20 25 32 40 ", "32 MHz is 31.2 on the wire");
	configure(ILI9488 USUAL_PINS, &exact, 99000000)->hides_memory = true;
	expect_search(62500000, "25 32 40 50 62.5 ", "memory cannot be read");
	configure(ILI9488 USUAL_PINS "bus = { type = \"spi3\"; };", &pi_5, 15000000);
	expect_search(16000000, "16 20 ", "16 MHz is 14.3 on the wire");
}

TEST(a_makers_clock_is_shown_first)
{
	configure(PITFT, &exact, 32000000)->sdo_wired = false;
	expect_search(32000000, "32! 40 ", "");
	configure(PITFT, &exact, 27000000)->sdo_wired = false;
	expect_search(25000000, "32! 16 20 25 ", "");
	configure("module = \"waveshare-3.5c\";", &pi_4, 90000000);
	expect_search(115000000, "115! ", "115 MHz is 83.3 on the wire");
}

TEST(a_wire_that_stays_slow_proves_nothing)
{
	for (int sdo_wired = 0; sdo_wired < 2; sdo_wired++) {
		configure(ILI9341 USUAL_PINS, sdo_wired ? &pi_4 : &exact, 30000000)->sdo_wired =
			sdo_wired;
		bench.never_speeds_up = true;
		expect_search(0, "",
			      sdo_wired ? "core_freq_min=500" : "6.4 MHz, well under the 16");
	}
}

TEST(a_failed_transfer_is_no_verdict_on_a_clock)
{
	int found_hz;

	configure(ILI9341 USUAL_PINS, &exact, 99000000);
	machine_build(bench.machine);
	sim_fail_calls(bench.machine->sim, 9000, 1, EIO);
	assert_false(run_search(&found_hz));
	assert_int_equal(bench.error.code, EIO);
	machine_finish(bench.machine);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reading_back_finds_the_limit_and_keeps_a_margin),
		cmocka_unit_test(reads_fit_short_messages),
		cmocka_unit_test(a_panel_whose_pixels_cannot_be_read_is_judged_by_eye_under_load),
		cmocka_unit_test(a_makers_clock_is_shown_first),
		cmocka_unit_test(a_wire_that_stays_slow_proves_nothing),
		cmocka_unit_test(a_failed_transfer_is_no_verdict_on_a_clock),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
