#include "engine/display.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "pixel/kernels.h"

#define RETRY_NS (100 * NS_PER_MS)
#define REOPEN_NS (500 * NS_PER_MS)
#define CHECK_INTERVAL_NS (500 * NS_PER_MS)

/* On a slow bus a black frame is given up after the first time; all else, after the second. */
#define STOP_BLANKING_NS (700 * NS_PER_MS)
#define STOP_NS (880 * NS_PER_MS)
/* A command whose call failed may still have reached the panel, and keep it busy this long. */
#define LONGEST_COMMAND_NS (120 * NS_PER_MS)
/* After so many failures in a row, the devices are opened afresh and the panel is reset. */
enum { FAILURES_BEFORE_REOPENING = 30 };
/*
 * A panel that reads back wrong is set up again, and every so many times reset too, with longer
 * and longer pauses. If it has never read back right, it is the reading that is doubted.
 */
enum { LOSSES_A_ROUND = 4, RESET_AT_LOSS = 2, PAUSE_DOUBLINGS_MAX = 6 };

bool display_init(struct display *display, const struct config *config, struct os *os,
		  struct log *log, struct error *error)
{
	*display = (struct display){ .config = config,
				     .os = os,
				     .log = log,
				     .wanted_on = true,
				     .brightness_percent = 100,
				     .stop_ns = NEVER_NS };
	return picture_init(&display->picture, config->panel.width, config->panel.height,
			    output_pixel_bits(config), error);
}

static void close_devices(struct display *display)
{
	struct error ignored; /* the line may be what has gone */

	backlight_set(&display->backlight, 0, &ignored);
	backlight_close(&display->backlight);
	if (display->output)
		display->output->ops->destroy(display->output);
	display->output = NULL;
	display->started = display->lit = false;
	display->state = DISPLAY_CLOSED;
}

void display_finish(struct display *display)
{
	close_devices(display);
	picture_finish(&display->picture);
}

static void request(struct display *display, enum output_request what, enum display_state state)
{
	display->output->ops->request(display->output, what);
	display->is_refreshing = false;
	display->state = state;
}

static void prepare(struct display *display)
{
	bool is_awake = display->lit && !display->losses_in_a_row;

	display->prepared_ns = os_now_ns(display->os);
	if (!display->started)
		request(display, OUTPUT_START, DISPLAY_PREPARING);
	else
		request(display, is_awake ? OUTPUT_RESTORE : OUTPUT_WAKE, DISPLAY_PREPARING);
}

/* It says what is driven, and no more: nothing here shows that a panel is there. */
static void log_wiring(const struct display *display)
{
	const struct config *config = display->config;
	const char *device = output_traits(config)->is_scanned_out ? config->bus.device
								   : output_spi_node(config);
	char pins[512] = "";

	for (int role = 0; role < LINE_ROLE_COUNT; role++) {
		const struct line *line = &display->wiring.lines[role];

		if (line->wired && role <= LINE_DATA)
			text_append(pins, sizeof(pins), ", %s on %s line %u", line->setting,
				    line->chip.label, line->offset);
	}
	log_line(display->log, LEVEL_INFO, "driving %s over %s%s%s%s", config->module,
		 bus_type_name(config->bus.type), device[0] ? " on " : "", device, pins);
	line_warn_if_undriven(&display->wiring.lines[LINE_CS], display->log);
}

bool display_open(struct display *display, struct error *error)
{
	if (!wiring_resolve(&display->wiring, display->os, display->config, error))
		return false;
	if (!wiring_check_free(&display->wiring, display->os, display->config, error))
		return false;

	display->output =
		output_open(display->config, &display->wiring, display->os, display->log, error);
	if (!display->output || !backlight_open(&display->backlight, display->config, display->os,
						&display->wiring, error)) {
		close_devices(display);
		return false;
	}
	if (display->failures_in_a_row == 0 || !display->prepared_ns)
		log_wiring(display);
	prepare(display);
	return true;
}

static uint64_t fail(struct display *display, const struct error *error)
{
	uint64_t now_ns = os_now_ns(display->os);
	bool gone = error->code == ESHUTDOWN || error->code == ENODEV || error->code == EBADF;

	display->failure_was_logged |=
		error_log_report_recurring(&display->error_log, display->log, error, now_ns);
	display->errors++;
	if (++display->failures_in_a_row % FAILURES_BEFORE_REOPENING == 0 || gone ||
	    !display->output) {
		close_devices(display);
		display->retry_ns = now_ns + REOPEN_NS;
	} else {
		/* The worker may be in mid-frame, and its end would wake the loop for ever. */
		request(display, OUTPUT_HALT, DISPLAY_FAILED);
		display->retry_ns = now_ns + RETRY_NS;
	}
	return display->retry_ns;
}

static void schedule_refresh(struct display *display)
{
	uint64_t now_ns = os_now_ns(display->os);
	uint64_t period_ns = (uint64_t)display->config->power.refresh_s * NS_PER_S;
	/* The next refresh ends, rather than starts, a period after this one started. */
	uint64_t taken_ns = min_u64(now_ns - display->prepared_ns, period_ns / 2);

	display->refresh_ns = period_ns ? max_u64(display->prepared_ns + period_ns - taken_ns,
						  now_ns + period_ns / 4)
					: NEVER_NS;
}

/* A run of failures ends only with a finished picture and its light, or with sleep. */
static void note_success(struct display *display)
{
	if (display->failure_was_logged)
		log_line(display->log, LEVEL_INFO, "transfers to the panel succeed now");
	display->recoveries += display->failures_in_a_row > 0;
	display->failures_in_a_row = 0;
	display->failure_was_logged = false;
}

static void commit(struct display *display, enum display_state state)
{
	display->output->ops->commit(display->output, &display->picture);
	display->state = state;
}

static void plan_black(struct display *display)
{
	picture_clear(&display->picture);
	display->was_blanked = true;
	display_plan(display, 0);
}

/* With the light always on, such a panel turns white when it is not driven. So it never sleeps. */
static bool must_show_black(const struct display *display)
{
	return !backlight_is_controlled(&display->backlight) &&
	       !display->config->panel.normally_black;
}

/* The light goes first. Where it cannot, a black picture stands in for it. */
static bool start_darkening(struct display *display, struct error *error)
{
	if (!backlight_set(&display->backlight, 0, error))
		return false;
	if (backlight_is_controlled(&display->backlight) ||
	    (!display->lit && !must_show_black(display))) {
		display->lit = false;
		request(display, OUTPUT_SLEEP, DISPLAY_SLEEPING);
	} else if (display->state == DISPLAY_ON) { /* any other state leads there first */
		plan_black(display);
		commit(display, DISPLAY_BLANKING);
	}
	return true;
}

static bool check_health(struct display *display, struct error *error)
{
	enum health before = display->health;

	if (!display->output->ops->check(display->output, &display->health, error))
		return false;
	display->was_healthy |= display->health == HEALTH_GOOD;
	if (display->health == HEALTH_SILENT && before == HEALTH_UNKNOWN)
		log_line(display->log, LEVEL_WARNING,
			 "power.read_back: nothing comes back from the panel; wire its SDO to "
			 "MISO, or rely on power.refresh_s");
	if (display->health == HEALTH_GOOD)
		display->losses_in_a_row = 0;
	display->check_ns =
		os_now_ns(display->os) +
		(CHECK_INTERVAL_NS
		 << min_int(display->losses_in_a_row / (2 * LOSSES_A_ROUND), PAUSE_DOUBLINGS_MAX));
	if (display->health == HEALTH_GOOD ||
	    (!display->was_healthy &&
	     (display->health == HEALTH_SILENT || display->losses_in_a_row >= LOSSES_A_ROUND)))
		return true;
	display->losses_in_a_row++;
	error_format(error, 0,
		     "the panel reads back as having lost its settings, and is set up again; if "
		     "this recurs, check its supply and shorten its wires");
	error_log_report_recurring(&display->error_log, display->log, error,
				   os_now_ns(display->os));
	display->recoveries++;
	if (display->losses_in_a_row % LOSSES_A_ROUND == RESET_AT_LOSS) {
		display->started = display->lit = false;
		if (!backlight_set(&display->backlight, 0, error))
			return false;
	}
	prepare(display);
	return true;
}

/* Returns when to go on with it. */
static uint64_t refresh(struct display *display, uint64_t now_ns)
{
	struct output *output = display->output;

	if (display->refresh_is_held)
		return NEVER_NS;
	if (!display->is_refreshing) {
		display->is_refreshing = true;
		display->prepared_ns = now_ns;
		output->ops->start_refresh(output);
	}
	if (display->owes_turn)
		return now_ns;

	uint64_t due_ns = output->ops->continue_refresh(output);

	if (due_ns == 0)
		display->state = DISPLAY_REFRESHING;
	if (due_ns != NEVER_NS)
		return due_ns;
	display->is_refreshing = false;
	schedule_refresh(display);
	return display->refresh_ns;
}

static int light_percent(const struct display *display)
{
	if (display->light_is_spared)
		return 0;
	return config_dims_pixels(display->config) && display->brightness_percent
		       ? 100
		       : display->brightness_percent;
}

/* The panel is lit and has no frame to send. */
static bool maintain(struct display *display, uint64_t now_ns, uint64_t *next_ns,
		     struct error *error)
{
	bool reads_back = display->config->power.read_back;

	if (!backlight_set(&display->backlight, light_percent(display), error))
		return false;
	note_success(display);
	if (reads_back && now_ns >= display->check_ns && !check_health(display, error))
		return false;
	if (display->state == DISPLAY_ON)
		*next_ns = min_u64(now_ns >= display->refresh_ns ? refresh(display, now_ns)
								 : display->refresh_ns,
				   reads_back ? display->check_ns : NEVER_NS);
	return true;
}

/* The output has finished what the state asked of it. */
static void advance(struct display *display)
{
	switch (display->state) {
	case DISPLAY_PREPARING:
		display->started = true;
		display->state = DISPLAY_AWAITING_FRAME;
		break;
	case DISPLAY_FIRST_FRAME:
		request(display, display->lit ? OUTPUT_RESHOW : OUTPUT_SHOW, DISPLAY_SHOWING);
		break;
	case DISPLAY_SHOWING:
		schedule_refresh(display);
		display->lit = display->was_lit = true;
		display->state = DISPLAY_ON;
		break;
	case DISPLAY_BLANKING:
		display->lit = false;
		note_success(display);
		if (must_show_black(display))
			display->state = DISPLAY_ASLEEP;
		else
			request(display, OUTPUT_SLEEP, DISPLAY_SLEEPING);
		break;
	case DISPLAY_SLEEPING:
		note_success(display);
		display->state = DISPLAY_ASLEEP;
		break;
	case DISPLAY_REFRESHING:
		display->owes_turn = true;
		display->state = DISPLAY_ON;
		break;
	default:
		display->state = DISPLAY_ON;
	}
}

static bool work(struct display *display, uint64_t until_ns, uint64_t *next_ns, struct error *error)
{
	struct output *output = display->output;
	uint64_t start_ns = os_now_ns(display->os), bytes_before = output->bytes_sent;
	uint64_t worker_before_ns = output->worker_busy_ns;
	bool worked = output->ops->work(output, until_ns, next_ns, error);

	display->busy_ns +=
		os_now_ns(display->os) - start_ns + output->worker_busy_ns - worker_before_ns;
	display->bytes_sent += output->bytes_sent - bytes_before;
	if (worked && *next_ns == NEVER_NS) {
		advance(display);
		*next_ns = 0;
	}
	return worked;
}

static bool is_on_its_way_to_sleep(const struct display *display)
{
	return display->state == DISPLAY_BLANKING || display->state == DISPLAY_SLEEPING ||
	       display->state == DISPLAY_ASLEEP;
}

/* One move of the state machine. */
static bool move(struct display *display, uint64_t until_ns, uint64_t *next_ns, struct error *error)
{
	uint64_t now_ns = os_now_ns(display->os);
	enum display_state state = display->state;

	*next_ns = 0;
	if ((state == DISPLAY_CLOSED || state == DISPLAY_FAILED) && now_ns < display->retry_ns) {
		*next_ns = display->retry_ns;
		return true;
	}
	if (state == DISPLAY_CLOSED)
		return display_open(display, error);
	if (!display->wanted_on && !is_on_its_way_to_sleep(display) &&
	    !start_darkening(display, error))
		return false;
	switch (display->state) {
	case DISPLAY_FAILED:
		prepare(display);
		return true;
	case DISPLAY_ASLEEP:
		/* A panel that is kept showing black needs healing as much as any. */
		*next_ns = must_show_black(display) ? display->refresh_ns : NEVER_NS;
		if (display->wanted_on || now_ns >= *next_ns) {
			prepare(display);
			*next_ns = 0;
		}
		return true;
	case DISPLAY_AWAITING_FRAME:
		if (display->wanted_on) {
			*next_ns = NEVER_NS;
		} else {
			plan_black(display);
			commit(display, DISPLAY_FIRST_FRAME);
		}
		return true;
	case DISPLAY_ON:
		return maintain(display, now_ns, next_ns, error);
	default:
		return work(display, until_ns, next_ns, error);
	}
}

uint64_t display_step(struct display *display, uint64_t until_ns)
{
	struct error error;
	enum display_state before;
	uint64_t next_ns;

	do {
		before = display->state;
		if (!move(display, until_ns, &next_ns, &error))
			return fail(display, &error);
	} while (next_ns == 0 && display->state != before);
	display->owes_turn = false;
	return next_ns;
}

void display_set_power(struct display *display, bool on, int brightness_percent)
{
	/* A panel's light goes with about this power of a pixel's value. */
	static const double gamma = 2.2;

	if (brightness_percent != display->brightness_percent &&
	    config_dims_pixels(display->config))
		display->picture.gain =
			(int)lround(BLEND_ONE * pow(brightness_percent / 100.0, 1 / gamma));
	display->wanted_on = on;
	display->brightness_percent = brightness_percent;
}

void display_spare_light(struct display *display, bool is_spared)
{
	bool was_spared = display->light_is_spared;
	struct error ignored; /* the next step meets it again */

	display->light_is_spared = is_spared && backlight_is_controlled(&display->backlight);
	if (was_spared && !is_spared && display_is_on(display))
		backlight_set(&display->backlight, light_percent(display), &ignored);
}

void display_hold_refresh(struct display *display, bool held)
{
	display->refresh_is_held = held;
}

struct picture *display_picture(struct display *display)
{
	return &display->picture;
}

struct output_plan display_plan(struct display *display, uint64_t round_ns)
{
	return display->output->ops->plan(display->output, &display->picture, round_ns);
}

void display_commit(struct display *display)
{
	display->was_blanked = false;
	commit(display, display->state == DISPLAY_ON ? DISPLAY_PAINTING : DISPLAY_FIRST_FRAME);
}

/* Goes to sleep without waiting for a black frame, where the panel allows that. */
static void give_up_blanking(struct display *display)
{
	if (display->lit && !must_show_black(display)) {
		display->lit = false;
		request(display, OUTPUT_SLEEP, DISPLAY_SLEEPING);
	}
}

uint64_t display_step_to_stop(struct display *display)
{
	uint64_t now_ns = os_now_ns(display->os);
	struct error ignored;

	if (display->stop_ns == NEVER_NS) {
		display->stop_ns = now_ns;
		display->reopened_to_stop = !display->output;
	}
	display->wanted_on = false;

	uint64_t end_ns = display->stop_ns + STOP_NS;

	if (now_ns >= end_ns || display->state == DISPLAY_ASLEEP ||
	    (!display->output && display->reopened_to_stop))
		return NEVER_NS;
	/* Over a still picture, the stop may be the first to find that a driver was bound anew. */
	if (!display->output) {
		if (now_ns < display->retry_ns)
			return min_u64(display->retry_ns, end_ns);
		display->reopened_to_stop = true;
		return display_open(display, &ignored) ? now_ns : NEVER_NS;
	}
	if (now_ns >= display->stop_ns + STOP_BLANKING_NS)
		give_up_blanking(display);
	else
		end_ns = display->stop_ns + STOP_BLANKING_NS;

	uint64_t next_ns = display_step(display, now_ns + DISPLAY_SLICE_NS);

	if (!display->output)
		display->retry_ns = os_now_ns(display->os) + LONGEST_COMMAND_NS;
	return display->output && display->state != DISPLAY_ASLEEP ? min_u64(next_ns, end_ns)
								   : now_ns;
}
