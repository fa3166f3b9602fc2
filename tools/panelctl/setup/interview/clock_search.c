#include "tools/panelctl/setup/interview/clock_search.h"

#include "output/dbi/memory_test.h"
#include "output/dbi/wire_rate.h"
#include "tools/common/interrupt.h"
#include "tools/panelctl/doctor/busy.h"

/* The most that is kept, as a share of the fastest real rate that read back whole. */
#define MARGIN 0.9
/* Real rates that are closer than this are one step of the board's divider. */
#define SAME_RATE 0.96
/* The panel may have been held in reset until we drove that line. */
#define RESET_RECOVERY_NS (125 * NS_PER_MS)

static const int steps_hz[] = { 16000000, 20000000, 25000000, 32000000,
				40000000, 50000000, 62500000, 80000000 };

/* What is faster serves only to prove a margin, unless it is the module's default. */
enum { KEPT_HZ_MAX = 62500000 };
enum { FILLS_PER_TRIAL = 2, TIMINGS_MAX = 3, TRIALS_MAX = ARRAY_LENGTH(steps_hz) + 2 };

struct trial {
	int asked_hz, wire_hz;
};

struct run {
	const struct clock_search *search;
	struct config config; /* with the clock on trial */
	struct wiring wiring;
	int rated_hz, default_hz;
	uint32_t fills;
};

#define TELL(run, ...) log_line((run)->search->log, LEVEL_INFO, __VA_ARGS__)

/* The next of the steps and the module's default, or 0. */
static int next_clock_hz(const struct run *run, int after_hz)
{
	int next_hz = run->default_hz > after_hz ? run->default_hz : 0;

	for (size_t i = 0; i < ARRAY_LENGTH(steps_hz); i++)
		if (steps_hz[i] > after_hz && (!next_hz || steps_hz[i] < next_hz))
			next_hz = steps_hz[i];
	return next_hz;
}

static bool may_go_on(const struct clock_search *search)
{
	return !interrupt_was_caught() ||
	       FAIL(search->error, 0, "interrupted, so nothing was written");
}

static bool time_wire(struct run *run, struct trial *trial)
{
	const struct clock_search *search = run->search;

	if (!may_go_on(search))
		return false;
	run->config.bus.speed_hz = trial->asked_hz;
	/* One disturbed timing must not end the search. */
	for (int i = 0; i < TIMINGS_MAX; i++) {
		if (!wire_rate_measure(&run->config, &run->wiring, search->os, &trial->wire_hz,
				       search->error))
			return false;
		if (!board_clock_is_held_back(search->board, trial->asked_hz, trial->wire_hz))
			break;
	}
	if (run->config.panel.commands.nop)
		TELL(run, "This controller takes no run of NOPs, by which the wire is timed.");
	else if (!trial->wire_hz)
		TELL(run,
		     "bus.max_message_bytes or spidev's bufsiz is too small to time the wire.");
	return true;
}

/* A clock that passes on a slowed wire corrupts the picture once the wire speeds up. */
static bool can_prove(const struct run *run, struct trial trial)
{
	const struct clock_search *search = run->search;

	if (!trial.wire_hz ||
	    !board_clock_is_held_back(search->board, trial.asked_hz, trial.wire_hz))
		return true;
	TELL(run, "%g MHz cannot be tried: the wire stays slow with the processor busy.",
	     trial.asked_hz / 1e6);
	board_clock_report(search->board, trial.asked_hz, trial.wire_hz, search->log);
	return false;
}

static int real_hz(struct trial trial)
{
	return trial.wire_hz ? trial.wire_hz : trial.asked_hz;
}

/* With `reset`, it starts the controller first. */
static bool fill_and_read(struct run *run, struct pins *reset, bool *is_whole)
{
	struct error *error = run->search->error;
	struct bus *bus = bus_open(&run->config, &run->wiring, run->search->os, error);
	bool ran = bus && (!reset || memory_test_begin(bus, reset, &run->config, error));

	*is_whole = true;
	for (int i = 0; ran && *is_whole && i < FILLS_PER_TRIAL; i++)
		ran = memory_test_run(bus, &run->config, ++run->fills, is_whole, error);
	if (bus)
		bus->ops->destroy(bus);
	return ran;
}

static void put_to_sleep(struct run *run)
{
	struct error ignored; /* the search has its result, or its own error */
	struct bus *bus = bus_open(&run->config, &run->wiring, run->search->os, &ignored);

	if (!bus)
		return;
	memory_test_end(bus, &ignored);
	bus->ops->destroy(bus);
}

/* The first is the rating. That needs no margin, and nor does a maker's clock that has passed. */
static struct trial keep_margin(const struct run *run, const struct trial *passed, int count)
{
	int at = count - 1;

	while (at > 0 && passed[at].asked_hz != run->default_hz &&
	       (passed[at].asked_hz > KEPT_HZ_MAX ||
		real_hz(passed[at]) > MARGIN * real_hz(passed[count - 1])))
		at--;
	return passed[at];
}

/* The controller has been started, and reads back whole at its rating. */
static bool climb_by_reading(struct run *run, int *speed_hz)
{
	struct trial passed[TRIALS_MAX] = { { .asked_hz = run->rated_hz } }, trial = passed[0];
	bool is_whole = true;
	int count = 1;

	if (!time_wire(run, &passed[0]))
		return false;
	while (is_whole && (trial.asked_hz = next_clock_hz(run, trial.asked_hz))) {
		if (!time_wire(run, &trial))
			return false;
		if (!can_prove(run, trial))
			break;
		if (trial.asked_hz != run->default_hz &&
		    real_hz(passed[count - 1]) > SAME_RATE * real_hz(trial))
			continue;
		if (!fill_and_read(run, NULL, &is_whole))
			return false;
		TELL(run, "%g MHz, %.1f on the wire: %s.", trial.asked_hz / 1e6,
		     real_hz(trial) / 1e6, is_whole ? "whole" : "corrupt");
		if (is_whole)
			passed[count++] = trial;
	}
	if (count == 1 && is_whole)
		return true;
	trial = keep_margin(run, passed, count);
	*speed_hz = trial.asked_hz;
	TELL(run, "Keeping %g MHz, %.1f on the wire%s.", trial.asked_hz / 1e6, real_hz(trial) / 1e6,
	     trial.asked_hz == run->default_hz || trial.asked_hz == run->rated_hz
		     ? ", which is the module's own"
		     : ", for a margin");
	return true;
}

/* Some panels answer for their registers alone, so only the pixels themselves can tell. */
static bool search_by_reading(struct run *run, bool *is_readable, int *speed_hz)
{
	const struct clock_search *search = run->search;
	struct pins reset = { 0 };
	struct busy busy;

	if (!busy_start(&busy, search->os, search->error))
		return false;
	run->config.bus.speed_hz = run->rated_hz;

	bool started = pins_request_output(&reset, search->os, &run->wiring.lines[LINE_RESET], true,
					   search->error) &&
		       fill_and_read(run, &reset, is_readable);

	if (started)
		TELL(run, "%s",
		     *is_readable ? "The panel can be read, so patterns are written and read back "
				    "at each clock."
				  : "The panel's memory cannot be read, as is usual with SDO "
				    "unconnected.");

	bool searched = started && (!*is_readable || climb_by_reading(run, speed_hz));

	if (started)
		put_to_sleep(run);
	pins_release(&reset);
	busy_stop(&busy);
	return searched;
}

static bool time_out_of_reset(struct run *run, struct trial *trial)
{
	struct os *os = run->search->os;
	struct pins reset = { 0 };

	if (!pins_request_output(&reset, os, &run->wiring.lines[LINE_RESET], true,
				 run->search->error))
		return false;
	os->ops->sleep_until_ns(os, os_now_ns(os) + RESET_RECOVERY_NS);

	bool timed = time_wire(run, trial);

	pins_release(&reset);
	return timed;
}

enum verdict { CLEAN, NOISY, UNPROVEN, NO_VERDICT };

static enum verdict try_by_eye(struct run *run, int speed_hz)
{
	const struct clock_search *search = run->search;
	struct trial trial = { .asked_hz = speed_hz };
	bool is_clean = false;
	struct busy busy;

	if (!busy_start(&busy, search->os, search->error))
		return NO_VERDICT;

	bool timed = time_out_of_reset(run, &trial), counts = timed && can_prove(run, trial);
	bool shown = counts && search->judge->show(search->judge, speed_hz);

	busy_stop(&busy);
	if (!counts)
		return timed ? UNPROVEN : NO_VERDICT;
	if (trial.wire_hz)
		TELL(run, "%g MHz is %.1f on the wire.", speed_hz / 1e6, trial.wire_hz / 1e6);
	if (shown &&
	    !search->judge->ask(search->judge, speed_hz, speed_hz == run->default_hz, &is_clean))
		return NO_VERDICT;
	return is_clean ? CLEAN : NOISY;
}

/* A maker's clock nearly always works, so the steps below it are tried only when it does not. */
static bool search_by_eye(struct run *run, int *speed_hz)
{
	int clean_hz = run->rated_hz, top_hz = KEPT_HZ_MAX;
	enum verdict verdict = CLEAN;

	if (run->default_hz > run->rated_hz) {
		verdict = try_by_eye(run, run->default_hz);
		if (verdict == CLEAN)
			*speed_hz = clean_hz = run->default_hz;
		if (verdict == NOISY) {
			*speed_hz = clean_hz;
			top_hz = min_int(top_hz, run->default_hz - 1);
			verdict = CLEAN;
		}
	}
	for (int hz; verdict == CLEAN && (hz = next_clock_hz(run, clean_hz)) && hz <= top_hz;) {
		verdict = try_by_eye(run, hz);
		if (verdict == CLEAN)
			clean_hz = hz;
		if (verdict != UNPROVEN)
			*speed_hz = clean_hz;
	}
	return verdict != NO_VERDICT;
}

bool clock_search_run(const struct clock_search *search, int *speed_hz)
{
	struct run run = { .search = search,
			   .config = *search->config,
			   .rated_hz = config_interface(search->config)->rated_hz,
			   .default_hz = search->config->bus.speed_hz };
	bool is_readable = false;

	*speed_hz = 0;
	TELL(&run,
	     "The module is rated for %g MHz, and most run faster. Clocks are tried with the "
	     "processor busy.",
	     run.rated_hz / 1e6);
	return wiring_resolve(&run.wiring, search->os, &run.config, search->error) &&
	       (!output_can_be_read(&run.config) ||
		search_by_reading(&run, &is_readable, speed_hz)) &&
	       (is_readable || search_by_eye(&run, speed_hz)) && may_go_on(search);
}
