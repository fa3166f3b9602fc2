#include "output/dbi/scanline_probe.h"

#include "output/dbi/dbi.h"
#include "output/dbi/memory_test.h"
#include "output/dbi/scanline.h"

static bool turn_te_on(struct bus *bus, struct error *error)
{
	return bus->ops->command(bus, DBI_TEAR_ON, (const uint8_t[]){ 0 }, 1, error) &&
	       (!bus->ops->flush || bus->ops->flush(bus, error));
}

static bool learn(struct scanline_tracker *scanline, struct error *error)
{
	struct os *os = scanline->bus->os;

	scanline_start_learning(scanline, true);
	for (uint64_t next_ns; scanline_learn(scanline, &next_ns, error);
	     os->ops->sleep_until_ns(os, next_ns))
		if (next_ns == NEVER_NS)
			return true;
	return false;
}

static bool watch(const struct config *config, const struct wiring *wiring, struct bus *bus,
		  double *refresh_hz, struct error *error)
{
	struct log silent = { log_nothing };
	struct scanline_tracker scanline;

	scanline_open(&scanline, config, wiring, bus, &silent);

	bool watched =
		(config->sync != SYNC_TE || turn_te_on(bus, error)) && learn(&scanline, error);

	if (scanline.is_trusted)
		*refresh_hz = NS_PER_S / scanline.period_ns;
	scanline_close(&scanline);
	return watched;
}

/* scanline_open() would only log why it cannot have the line. */
static bool check_te_line(const struct wiring *wiring, struct os *os, struct error *error)
{
	struct pins te;
	bool is_usable = pins_request_stamps(&te, os, &wiring->lines[LINE_TE], error);

	pins_release(&te);
	return is_usable;
}

bool scanline_probe(const struct config *config, enum sync_mode mode, struct os *os,
		    double *refresh_hz, struct error *error)
{
	struct config trial = *config;
	struct wiring wiring;
	struct pins reset = { 0 };

	trial.sync = mode;
	*refresh_hz = 0;
	if (!wiring_resolve(&wiring, os, &trial, error) ||
	    (mode == SYNC_TE && !check_te_line(&wiring, os, error)))
		return false;

	struct bus *bus = bus_open(&trial, &wiring, os, error);
	bool probed = bus &&
		      pins_request_output(&reset, os, &wiring.lines[LINE_RESET], true, error) &&
		      memory_test_begin(bus, &reset, &trial, error) &&
		      watch(&trial, &wiring, bus, refresh_hz, error) && memory_test_end(bus, error);

	pins_release(&reset);
	if (bus)
		bus->ops->destroy(bus);
	return probed;
}
