#include "tools/panelctl/doctor/sync_check.h"

#include <string.h>

#include "config/output_traits.h"
#include "output/dbi/scanline_probe.h"
#include "tools/common/client.h"

static const struct {
	const char *name, *silence;
} modes[] = {
	[SYNC_SCANLINE] = { "scanline", "the panel's line counter does not rise and wrap steadily; "
					"check that its SDO reaches MISO" },
	[SYNC_TE] = { "te",
		      "gpio.te has no steady pulse; check that it reaches the module's TE pin" },
};

static void say_what_is_missing(const struct config *config, struct log *log)
{
	log_line(log, LEVEL_WARNING,
		 "this wiring cannot sync, so motion may tear; that needs %sa TE pin on gpio.te",
		 output_can_be_read(config) ? "the panel's SDO on MISO, or " : "");
}

/* Only the mode that is set can be at fault. */
static bool try_mode(const struct config *config, enum sync_mode mode, struct os *os,
		     struct log *log)
{
	enum log_level level = config->sync == mode ? LEVEL_ERROR : LEVEL_WARNING;
	struct error error;
	double refresh_hz;

	if (!scanline_probe(config, mode, os, &refresh_hz, &error)) {
		log_line(log, level, "%s", error.text);
		return false;
	}
	if (refresh_hz > 0)
		log_line(log, LEVEL_INFO,
			 "this wiring can sync%s sync = \"%s\": the panel is refreshed at %.1f Hz",
			 config->sync == mode ? " by" : " if you set", modes[mode].name,
			 refresh_hz);
	else
		log_line(log, level, "sync = \"%s\" cannot work: %s", modes[mode].name,
			 modes[mode].silence);
	return refresh_hz > 0;
}

int sync_check_panel(const struct config *config, struct os *os, bool answers, struct log *log)
{
	if (output_traits(config)->is_scanned_out)
		return 0;

	bool has_te = config->gpio.te.wired, has_counter = answers || config->sync == SYNC_SCANLINE;
	bool te_works = has_te && try_mode(config, SYNC_TE, os, log);
	bool counter_works = has_counter && try_mode(config, SYNC_SCANLINE, os, log);

	if (!has_te && !has_counter)
		say_what_is_missing(config, log);
	return (config->sync == SYNC_TE && !te_works) ||
	       (config->sync == SYNC_SCANLINE && !counter_works);
}

int sync_check_daemon(const struct config *config, const char *status, struct log *log)
{
	double refresh_hz = client_field(status, "refresh_hz");
	bool is_lit = strstr(status, "state: on\n") || strstr(status, "state: dimmed\n");

	if (output_traits(config)->is_scanned_out)
		return 0;
	if (refresh_hz > 0)
		log_line(log, LEVEL_INFO,
			 "the daemon syncs to a refresh of %.1f Hz, and %.0f %% of its updates "
			 "have fitted",
			 refresh_hz, client_field(status, "fitted_percent"));
	else if (config->sync != SYNC_OFF && is_lit)
		log_line(log, LEVEL_ERROR,
			 "the daemon does not sync: %s; or reload it, if sync is newly set",
			 modes[config->sync].silence);
	else if (config->gpio.te.wired || output_can_be_read(config))
		log_line(log, LEVEL_WARNING,
			 "the daemon is not syncing; with it stopped, doctor tries whether this "
			 "wiring can");
	else
		say_what_is_missing(config, log);
	return refresh_hz <= 0 && config->sync != SYNC_OFF && is_lit;
}
