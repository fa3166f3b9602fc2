#include "engine/engine.h"

#include <stdlib.h>

#include "engine/patterns.h"
#include "engine/scheduler.h"

/* The bus is left for other work after this long, and the piece then in progress. */
#define SLICE_NS (2 * NS_PER_MS)
/* On a slow bus a black frame is given up after the first time; all else, after the second. */
#define STOP_BLANKING_NS (700 * NS_PER_MS)
#define STOP_NS (880 * NS_PER_MS)
/* A command whose call failed may still have reached the panel, and keep it busy this long. */
#define LONGEST_COMMAND_NS (120 * NS_PER_MS)

static void serve_touch_meanwhile(void *context);

struct engine *engine_create(const struct config *config, struct os *os, struct log *log,
			     struct error *error)
{
	struct engine *engine = allocate(1, sizeof(*engine), error);

	if (!engine)
		return NULL;
	engine->config = config;
	engine->os = os;
	engine->log = log;
	engine->frame_seen_ns = NEVER_NS;
	engine->counters.at_ns = os_now_ns(os);
	engine->idle = (struct idle){ &config->power, engine->counters.at_ns, false };
	engine->brightness_percent = config->backlight.brightness_percent;
	engine->meter = (struct meter){ engine->counters, engine->counters };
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

/* NULL unless the user can see what a touch would press. */
static const struct geometry *visible_geometry(const struct engine *engine)
{
	bool visible = display_can_be_seen(&engine->display) && engine->picture_is_source &&
		       !builtin_screen_is_open(&engine->builtin) && engine->mirror.frame.copy &&
		       !engine->mirror.trouble.last.text[0];

	return visible ? &engine->mirror.frame.geometry : NULL;
}

static uint64_t step_touch(struct engine *engine, bool woken)
{
	struct calibration_run *calibrating = &engine->calibration;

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
	if (calibrating->active) {
		idle_note_input(&engine->idle, now_ns);
		calibration_run_step(calibrating, &event, &engine->touch, &engine->builtin,
				     engine->listener, now_ns);
		if (!calibrating->active)
			builtin_screen_close(&engine->builtin);
	}
	return min_u64(touch_input_next_ns(&engine->touch, now_ns),
		       calibrating->active ? calibrating->deadline_ns : NEVER_NS);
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
	    min_u64(engine->touch_next_ns, engine->touch_served_ns + SLICE_NS))
		serve_touch(engine, true);
}

static void count(struct engine *engine)
{
	struct counters *counters = &engine->counters;
	enum display_state state = engine->display.state;

	counters->at_ns = os_now_ns(engine->os);
	counters->busy_ns = engine->display.busy_ns;
	if (engine->frame_seen_ns != NEVER_NS && state != DISPLAY_PAINTING &&
	    state != DISPLAY_FIRST_FRAME) {
		counters->frames++;
		counters->latency_ns += counters->at_ns - engine->frame_seen_ns;
		engine->frame_seen_ns = NEVER_NS;
	}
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

	next_ns = min_u64(next_ns, display_step(&engine->display,
						min_u64(engine->touch_next_ns, now_ns + SLICE_NS)));
	count(engine);
	now_ns = engine->counters.at_ns;
	next_ns = min_u64(next_ns, scheduler_step(engine, now_ns));
	return needs_another_step(engine, was_visible, now_ns)
		       ? now_ns
		       : min_u64(next_ns, engine->touch_next_ns);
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

static bool open_overlay(struct engine *engine, struct error *error)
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
	if (!open_overlay(engine, error))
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
	if (!open_overlay(engine, error))
		return false;
	calibration_run_start(&engine->calibration, &placement, timeout_s, tolerance_pixels);
	return true;
}

bool engine_is_settled(const struct engine *engine)
{
	return engine->display.state == DISPLAY_ON && !engine->second_look.waiting;
}

/* Over a still picture, the stop may be the first to find that a driver was bound anew. */
static bool reopen(struct engine *engine, uint64_t end_ns)
{
	uint64_t at_ns = os_now_ns(engine->os) + LONGEST_COMMAND_NS;
	struct error ignored;

	if (at_ns >= end_ns)
		return false;
	engine->os->ops->sleep_until_ns(engine->os, at_ns);
	return display_open(&engine->display, &ignored);
}

void engine_stop(struct engine *engine)
{
	struct display *display = &engine->display;
	uint64_t start_ns = os_now_ns(engine->os), now_ns = start_ns;
	bool reopened = false;

	touch_input_deliver(&engine->touch, &(struct touch_event){ .action = TOUCH_UP }, NULL,
			    now_ns);
	display->wanted_on = false;
	while (display->output && display->state != DISPLAY_ASLEEP && now_ns < start_ns + STOP_NS) {
		if (now_ns >= start_ns + STOP_BLANKING_NS)
			display_give_up_blanking(display);

		uint64_t next_ns = display_step(display, now_ns + SLICE_NS);

		if (!display->output && !reopened)
			reopened = reopen(engine, start_ns + STOP_NS);
		else if (display->output && display->state != DISPLAY_ASLEEP)
			engine->os->ops->sleep_until_ns(engine->os,
							min_u64(next_ns, start_ns + STOP_NS));
		now_ns = os_now_ns(engine->os);
	}
}
