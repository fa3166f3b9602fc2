#include "tools/panelctl/setup/verdict.h"

#include <string.h>

#include "base/text.h"
#include "source/drm/console.h"
#include "tools/common/client.h"

enum { PAUSES_MAX = 40, PROGRAM_PAUSES_MAX = 240 };

static void take_text(char *to, size_t size, const char *status, const char *name)
{
	char start[CONFIG_NAME_SIZE];

	text_format(start, sizeof(start), "\n%s: ", name);

	const char *line = strstr(status, start), *value = line ? line + strlen(start) : "";

	text_format(to, size, "%.*s", (int)strcspn(value, "\n"), value);
}

static struct verdict ask_daemon(struct host *host, const char *config_path)
{
	struct verdict verdict = { 0 };
	char status[8192] = "";

	if (host->run(host, ARGUMENTS(host->panelctl.text, "--config", config_path, "status"),
		      status, sizeof(status)) != 0) {
		text_format(verdict.problem, sizeof(verdict.problem), "%.*s",
			    (int)strcspn(status, "\n"), status);
		return verdict;
	}
	verdict.drives_panel = text_starts_with(status, "state: on\n") ||
			       text_starts_with(status, "state: dimmed\n") ||
			       text_starts_with(status, "state: asleep\n");
	verdict.is_calibrated = strstr(status, "\ncalibrated: true\n");
	verdict.is_blanked = strstr(status, "\nsource_blanked: true\n");
	verdict.width = (int)client_field(status, "width");
	verdict.height = (int)client_field(status, "height");
	verdict.source_width = max_int(0, (int)client_field(status, "source_width"));
	verdict.source_height = max_int(0, (int)client_field(status, "source_height"));
	take_text(verdict.source, sizeof(verdict.source), status, "source");
	take_text(verdict.problem, sizeof(verdict.problem), status, "problem");
	verdict.owner_shows_nothing = strstr(verdict.problem, OWNER_SHOWS_NOTHING);
	return verdict;
}

static bool has_source(const struct verdict *verdict)
{
	return verdict->source_width || verdict->is_blanked;
}

struct verdict verdict_await(struct host *host, const char *config_path, enum awaited awaited)
{
	for (int pauses = awaited == AWAITS_PROGRAM ? PROGRAM_PAUSES_MAX : PAUSES_MAX;; pauses--) {
		struct verdict verdict = ask_daemon(host, config_path);
		bool is_shown =
			has_source(&verdict) && !verdict.problem[0] &&
			(awaited != AWAITS_PROGRAM || !text_starts_with(verdict.source, "/dev/fb"));

		if (!pauses || (verdict.drives_panel && (awaited == AWAITS_PANEL || is_shown)))
			return verdict;
		host->pause(host);
	}
}

/* It is not if the configuration asks for a screen of that size, whichever way it is turned. */
static bool is_shrunk_unasked(const struct verdict *verdict, const struct config *config)
{
	const int *asked = config->source.screen_size;

	return (verdict->source_width > verdict->width + 1 ||
		verdict->source_height > verdict->height) &&
	       max_int(verdict->source_width, verdict->source_height) >
		       max_int(asked[0], asked[1]) + 1;
}

bool verdict_tell(const struct verdict *verdict, const struct config *config, const char *unit,
		  struct error *error)
{
	const char *problem = verdict->problem[0] ? verdict->problem : "paneld gives no cause";

	if (!verdict->drives_panel)
		return FAIL(
			error, 0,
			"the panel is not driven: %s. See panelctl doctor and journalctl -u %s; "
			"panelctl setup --undo takes the changes back",
			problem, unit);
	if (!has_source(verdict))
		return FAIL(error, 0, "paneld drives the panel, but has no screen to show yet: %s",
			    problem);
	if (verdict->is_blanked)
		puts("paneld runs, but the screen is blanked, so the panel is dark: panelctl wake "
		     "lights it.");
	else
		printf("paneld sends %s (%dx%d) to the panel (%dx%d), and will after each boot.\n",
		       verdict->source, verdict->source_width, verdict->source_height,
		       verdict->width, verdict->height);
	if (is_shrunk_unasked(verdict, config))
		printf("The screen is shrunk to fit. For sharp text, set its mode to %dx%d, or "
		       "boot with no monitor and run setup again.\n",
		       verdict->width, verdict->height);
	return !verdict->problem[0] || FAIL(error, 0, "a fault remains: %s", problem);
}
