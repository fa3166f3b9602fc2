#include "engine/engine.h"

#include <stdlib.h>

#include "engine/calibration_run.h"
#include "engine/patterns.h"
#include "engine/scheduler.h"
#include "power/keys.h"

struct engine {
	const struct config *config;
	struct os *os;

	struct display display;
	struct mirror mirror;
	struct builtin_screen builtin;
	struct scheduler scheduler;

	struct touch_input touch; /* zeroed when touch is off */
	uint64_t touch_served_ns, touch_next_ns;
	struct calibration_run calibration;
	struct listener *listener;

	struct idle idle;
	struct keys keys;
	int brightness_percent; /* when not dimmed */

	struct counters counters;
	struct meter meter;
};

static void serve_touch_meanwhile(void *context);

struct engine *engine_create(const struct config *config, struct os *os, struct log *log,
			     struct error *error)
{
	struct engine *engine = allocate(1, sizeof(*engine), error);

	if (!engine)
		return NULL;
	engine->config = config;
	engine->os = os;

	engine->counters.at_ns = os_now_ns(os);
	engine->idle = (struct idle){ &config->power, engine->counters.at_ns, false };
	engine->brightness_percent = config->backlight.brightness_percent;
	engine->meter = (struct meter){ engine->counters, engine->counters };
	scheduler_init(&engine->scheduler, &engine->display, &engine->mirror, &engine->builtin,
		       &engine->idle);
	if (!display_init(&engine->display, config, os, log, error) ||
	    !mirror_init(&engine->mirror, config, os, log, error)) {
		engine_destroy(engine);
		return NULL;
	}
	if (config->touch.enabled) {
		touch_input_init(&engine->touch, config, os, log);
		engine->mirror.frame.breather = (struct breather){ serve_touch_meanwhile, engine };
	}
	if (config->power.wake_on_keys)
		keys_open(&engine->keys, "/dev/input", os, log);
	return engine;
}

void engine_destroy(struct engine *engine)
{
	if (!engine)
		return;
	keys_close(&engine->keys);
	touch_input_finish(&engine->touch);
	builtin_screen_close(&engine->builtin);
	mirror_finish(&engine->mirror);
	display_finish(&engine->display);
	free(engine);
}

bool engine_open(struct engine *engine, struct error *error)
{
	return display_open(&engine->display, error);
}

/* NULL unless the user can see what a touch would press. */
static const struct geometry *visible_geometry(const struct engine *engine)
{
	bool visible = display_can_be_seen(&engine->display) &&
		       engine->scheduler.picture_is_source &&
		       !builtin_screen_is_open(&engine->builtin) && engine->mirror.frame.copy &&
		       !engine->mirror.trouble.last.text[0] && !engine->mirror.may_hide_controls;

	return visible ? &engine->mirror.frame.geometry : NULL;
}

static uint64_t step_touch(struct engine *engine, bool woken)
{
	struct calibration_run *run = &engine->calibration;

	/* Sampling starts with the first picture, so that a pen held down since before is seen. */
	if (!engine->config->touch.enabled || !(engine->display.was_lit || engine->display.errors))
		return NEVER_NS;

	struct touch_event event = touch_input_sample(&engine->touch, woken, engine->listener);
	uint64_t now_ns = os_now_ns(engine->os);

	touch_input_deliver(&engine->touch, &event, visible_geometry(engine), now_ns);
	if (event.action == TOUCH_DOWN ||
	    (event.action == TOUCH_MOVE && !engine->idle.put_to_sleep)) {
		mirror_liven(&engine->mirror, now_ns);
		idle_note_input(&engine->idle, now_ns);
	}
	if (run->active) {
		idle_note_input(&engine->idle, now_ns);
		calibration_run_step(run, &event, &engine->touch, &engine->builtin,
				     engine->listener, now_ns);
		if (!run->active)
			builtin_screen_close(&engine->builtin);
	}
	return min_u64(touch_input_next_ns(&engine->touch, now_ns),
		       run->active ? run->deadline_ns : NEVER_NS);
}

static void serve_touch(struct engine *engine, bool woken)
{
	engine->touch_next_ns = step_touch(engine, woken);
	engine->touch_served_ns = os_now_ns(engine->os);
}

/* No wake-up gets through in the middle of a step, so PENIRQ is asked. */
static void serve_touch_meanwhile(void *context)
{
	struct engine *engine = context;

	if (os_now_ns(engine->os) >=
	    min_u64(engine->touch_next_ns, engine->touch_served_ns + DISPLAY_SLICE_NS))
		serve_touch(engine, true);
}

static void count(struct engine *engine)
{
	struct counters *counters = &engine->counters;

	counters->at_ns = os_now_ns(engine->os);
	counters->busy_ns = engine->display.busy_ns;
	scheduler_count(&engine->scheduler, counters);
	meter_update(&engine->meter, counters);
}

static uint64_t step_power(struct engine *engine, uint64_t now_ns)
{
	struct idle_state state = idle_state_at(&engine->idle, now_ns);
	int dim_percent =
		divide_up(engine->brightness_percent * engine->config->power.dim_percent, 100);

	engine->display.wanted_on = !state.asleep;
	engine->display.brightness_percent =
		state.dimmed ? dim_percent : engine->brightness_percent;
	return state.next_ns;
}

/* What touch and the light follow. When a step has changed it, another comes at once. */
static bool needs_another_step(const struct engine *engine, bool was_visible, uint64_t now_ns)
{
	struct idle_state state = idle_state_at(&engine->idle, now_ns);

	return was_visible != (visible_geometry(engine) != NULL) ||
	       state.asleep == engine->display.wanted_on ||
	       (!state.dimmed && engine->display.brightness_percent != engine->brightness_percent);
}

uint64_t engine_step(struct engine *engine, bool woken)
{
	if (woken)
		mirror_wake(&engine->mirror);
	if (woken && keys_were_pressed(&engine->keys)) {
		mirror_liven(&engine->mirror, os_now_ns(engine->os));
		idle_note_input(&engine->idle, os_now_ns(engine->os));
	}

	serve_touch(engine, woken);

	uint64_t now_ns = engine->touch_served_ns, next_ns = step_power(engine, now_ns);
	bool was_visible = visible_geometry(engine) != NULL;

	next_ns = min_u64(next_ns,
			  display_step(&engine->display,
				       min_u64(engine->touch_next_ns, now_ns + DISPLAY_SLICE_NS)));
	count(engine);
	now_ns = engine->counters.at_ns;
	next_ns = min_u64(next_ns, scheduler_step(&engine->scheduler, now_ns));
	return needs_another_step(engine, was_visible, now_ns)
		       ? now_ns
		       : min_u64(next_ns, engine->touch_next_ns);
}

void engine_set_listener(struct engine *engine, struct listener *listener)
{
	engine->listener = listener;
}

void engine_set_asleep(struct engine *engine, bool asleep)
{
	idle_note_input(&engine->idle, os_now_ns(engine->os));
	engine->idle.put_to_sleep = asleep;
}

bool engine_set_brightness(struct engine *engine, int percent, struct error *error)
{
	enum backlight_kind kind = backlight_kind_of(engine->config);

	if (kind == BACKLIGHT_ALWAYS_ON)
		return FAIL(error, 0,
			    "the backlight is not under paneld's control; set gpio.backlight, "
			    "backlight.pwm or backlight.device");
	if (kind == BACKLIGHT_LINE && percent % 100)
		return FAIL(error, 0,
			    "a GPIO line knows only 0 and 100; to dim, use backlight.pwm in place "
			    "of gpio.backlight");
	engine->brightness_percent = percent;
	return true;
}

static bool open_builtin_screen(struct engine *engine, struct error *error)
{
	struct placement placement = placement_of(engine->config);

	if (engine->calibration.active)
		return FAIL(error, 0,
			    "a calibration is under way; finish or interrupt that one first");
	if (engine->display.output && engine->display.output->shows_source)
		return FAIL(error, 0,
			    "the kernel drives this panel's picture, so paneld cannot draw on it");
	engine_set_asleep(engine, false);
	return builtin_screen_open(&engine->builtin, &placement, error);
}

bool engine_show_pattern(struct engine *engine, bool shown, struct error *error)
{
	if (!shown) {
		if (!engine->calibration.active)
			builtin_screen_close(&engine->builtin);
		return true;
	}
	if (!open_builtin_screen(engine, error))
		return false;
	draw_pattern(&engine->builtin.canvas);
	engine->builtin.redrawn = true;
	return true;
}

bool engine_calibrate(struct engine *engine, int timeout_s, int tolerance_pixels,
		      struct error *error)
{
	struct placement placement = placement_of(engine->config);

	if (!engine->display.was_lit)
		return FAIL(error, 0, "the panel shows nothing yet; panelctl status says why");
	if (!open_builtin_screen(engine, error))
		return false;
	calibration_run_start(&engine->calibration, &placement, timeout_s, tolerance_pixels);
	return true;
}

bool engine_set_calibration(struct engine *engine, const struct calibration *calibration,
			    struct error *error)
{
	return touch_input_adopt(&engine->touch, calibration, error);
}

static enum engine_state state_of(const struct engine *engine)
{
	const struct display *display = &engine->display;

	if (display->failures_in_a_row)
		return display->output ? ENGINE_RECOVERING : ENGINE_WAITING;
	if (!display->wanted_on)
		return ENGINE_ASLEEP;
	if (display->lit && display->brightness_percent != engine->brightness_percent)
		return ENGINE_DIMMED;
	return display->lit ? ENGINE_ON : ENGINE_STARTING;
}

static const char *problem_of(const struct engine *engine)
{
	if (engine->display.failures_in_a_row || engine->display.losses_in_a_row)
		return engine->display.trouble.last.text;
	if (!engine->mirror.has_picture)
		return engine->mirror.trouble.last.text;
	return touch_input_problem(&engine->touch);
}

struct engine_status engine_status(const struct engine *engine)
{
	const struct display *display = &engine->display;
	const struct mirror *mirror = &engine->mirror;
	struct engine_status status = {
		.state = state_of(engine),
		.problem = problem_of(engine),
		.has_panel = display->output != NULL,
		.has_started = display->was_lit || display->errors || !display->wanted_on,
		.is_settled = display->state == DISPLAY_ON &&
			      !scheduler_holds_a_frame(&engine->scheduler),
		.shows_pattern =
			builtin_screen_is_open(&engine->builtin) && !engine->calibration.active,
		.brightness_percent = engine->brightness_percent,
		.backlight_percent = display->backlight.percent,
		.health = display->health,
		.polls_penirq = engine->touch.sampler.irq.must_be_polled,
		.is_calibrated = engine->touch.calibrated,
		.source_name = "",
		.looked_ns = mirror->looked_ns,
		.set_up_ns = display->prepared_ns,
		.frames = engine->counters.frames,
		.bytes_sent = display->bytes_sent,
		.panel_errors = display->errors,
		.touch_errors = engine->touch.sampler.errors,
		.recoveries = display->recoveries,
	};

	if (mirror->has_picture) {
		status.source_name = mirror->logged_name;
		status.source_width = mirror->frame.geometry.source_width;
		status.source_height = mirror->frame.geometry.source_height;
		status.source_format = mirror->frame.format;
	}
	return status;
}

struct rates engine_rates(const struct engine *engine)
{
	struct counters now = engine->counters;

	now.at_ns = os_now_ns(engine->os);
	return meter_rates(&engine->meter, &now);
}

const struct picture *engine_picture(const struct engine *engine)
{
	return &engine->display.picture;
}

void engine_stop(struct engine *engine)
{
	touch_input_deliver(&engine->touch, &(struct touch_event){ .action = TOUCH_UP }, NULL,
			    os_now_ns(engine->os));
	display_stop(&engine->display);
}

void engine_hand_over(struct engine *engine, struct engine_handover *handover)
{
	*handover = (struct engine_handover){ .in_contact = engine->touch.filter.in_contact };
	/* A simulated device goes with its simulator. */
	if (!engine->config->simulate)
		touchscreen_move(&handover->screen, &engine->touch.screen);
}

void engine_take_over(struct engine *engine, struct engine_handover *handover)
{
	engine->touch.held_over = handover->in_contact;
	if (engine->config->touch.enabled && !engine->config->simulate)
		touchscreen_move(&engine->touch.screen, &handover->screen);
}
