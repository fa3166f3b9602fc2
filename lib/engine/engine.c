#include "engine/engine.h"

#include <stdlib.h>

#include "engine/scheduler.h"
#include "engine/screens/patterns.h"
#include "engine/touch/calibration_run.h"
#include "engine/touch/touch_guard.h"
#include "power/keys.h"

struct engine {
	const struct config *config;
	struct os *os;
	struct log *log;

	struct display display;
	struct mirror mirror;
	struct builtin_screen builtin;
	struct scheduler scheduler;

	struct touch_input touch; /* zeroed when touch is off */
	uint64_t touch_served_ns, touch_next_ns;
	struct calibration_run calibration;
	struct listener *listener;
	struct touch_rule touch_rule;
	struct touch_guard guard;

	struct idle idle;
	struct keys keys;
	struct idle_state power; /* as the display was last told */
	struct error_log light_error_log;
	bool has_started; /* lit, or as far as it could get */
	bool is_stopping, has_stopped;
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
	engine->log = log;

	engine->counters.at_ns = os_now_ns(os);
	engine->idle =
		(struct idle){ .config = &config->power, .active_ns = engine->counters.at_ns };
	engine->brightness_percent = config->backlight.brightness_percent;
	engine->meter = (struct meter){ engine->counters, engine->counters };
	scheduler_init(&engine->scheduler,
		       (struct scheduler_parts){ config, os, &engine->display, &engine->mirror,
						 &engine->builtin, &engine->idle,
						 &engine->touch_rule, log });
	engine->guard = (struct touch_guard){ .rule = &engine->touch_rule,
					      .display = &engine->display,
					      .mirror = &engine->mirror,
					      .builtin = &engine->builtin,
					      .calibration = &engine->calibration,
					      .input = &engine->touch,
					      .log = log };
	if (!display_init(&engine->display, config, os, log, error) ||
	    !mirror_init(&engine->mirror, config, os, log, error)) {
		engine_destroy(engine);
		return NULL;
	}
	if (config->touch.enabled) {
		touch_input_init(&engine->touch, config, os, log,
				 mirror_source_has_state(&engine->mirror));
		mirror_set_yield_hook(&engine->mirror,
				      (struct yield_hook){ serve_touch_meanwhile, engine });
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

static uint64_t step_touch(struct engine *engine, bool woken)
{
	struct calibration_run *run = &engine->calibration;

	if (!engine->config->touch.enabled)
		return NEVER_NS;
	/*
	 * Sampling starts with the first picture, so that a finger held down since before is seen.
	 * The input devices are made earlier, to be there when the service is reported as ready.
	 * A kernel's touchscreen is taken at once, since until then programs get its touches
	 * unguarded.
	 */
	if (!engine->has_started && !touch_is_by(engine->config, TOUCH_BY_KERNEL))
		return touch_guard_pass(&engine->guard,
					&(struct touch_event){ .action = TOUCH_NOTHING },
					os_now_ns(engine->os));

	struct touch_event event = touch_input_sample(&engine->touch, woken, engine->listener);
	uint64_t now_ns = os_now_ns(engine->os);

	/* The panel shows all that there is to see, so with its light the press may pass. */
	if (engine->power.spares_light && (event.begins_contact || event.action == TOUCH_DOWN)) {
		idle_note_input(&engine->idle, now_ns);
		display_spare_light(&engine->display, false);
	}

	uint64_t guard_ns = touch_guard_pass(&engine->guard, &event, now_ns);

	if (event.action == TOUCH_DOWN || event.action == TOUCH_UP)
		mirror_expect_answer(&engine->mirror, now_ns);
	if (event.action == TOUCH_DOWN ||
	    (event.action == TOUCH_MOVE && !engine->idle.put_to_sleep)) {
		mirror_expect_change(&engine->mirror, now_ns);
		idle_note_input(&engine->idle, now_ns);
	}
	if (run->active) {
		idle_note_input(&engine->idle, now_ns);
		calibration_run_step(run, &event, &engine->touch, &engine->builtin,
				     engine->listener, now_ns);
		if (!run->active)
			builtin_screen_close(&engine->builtin);
	}
	return min_u64(min_u64(guard_ns, touch_input_next_ns(&engine->touch, now_ns)),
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
	counters->busy_ns = display_busy_ns(&engine->display);
	scheduler_count(&engine->scheduler, counters);
	meter_update(&engine->meter, counters);
}

static struct idle_state power_state(const struct engine *engine, uint64_t now_ns)
{
	bool follows_source =
		engine->config->power.follow_blanking && !builtin_screen_is_open(&engine->builtin);

	if (engine->is_stopping ||
	    (follows_source && mirror_state(&engine->mirror) == SOURCE_BLANKED))
		return (struct idle_state){ .asleep = true, .next_ns = NEVER_NS };
	return idle_state_at(&engine->idle, now_ns);
}

/* Of a touch chip that is only the light's switch. With touch on, that reports the chip. */
static const struct error *light_fault(const struct engine *engine)
{
	return engine->config->touch.enabled ? NULL : display_light_fault(&engine->display);
}

static uint64_t step_power(struct engine *engine, uint64_t now_ns)
{
	idle_note_blanking(&engine->idle, mirror_state(&engine->mirror) == SOURCE_BLANKED, now_ns);

	struct idle_state state = power_state(engine, now_ns);
	int dim_percent =
		divide_up(engine->brightness_percent * engine->config->power.dim_percent, 100);

	if (light_fault(engine))
		error_log_report(&engine->light_error_log, engine->log, light_fault(engine));
	engine->power = state;
	display_set_power(&engine->display, !state.asleep,
			  state.dimmed ? dim_percent : engine->brightness_percent);
	display_spare_light(&engine->display, state.spares_light);
	display_hold_refresh(&engine->display, scheduler_awaits_settling(&engine->scheduler));
	return state.next_ns;
}

/* What touch and the light follow. When a step has changed it, another comes at once. */
static bool needs_another_step(const struct engine *engine, enum touch_access access,
			       uint64_t now_ns)
{
	struct idle_state state = power_state(engine, now_ns);

	return access != touch_guard_access(&engine->guard) ||
	       engine->idle.source_is_blanked !=
		       (mirror_state(&engine->mirror) == SOURCE_BLANKED) ||
	       state.asleep != engine->power.asleep || state.dimmed != engine->power.dimmed ||
	       state.spares_light != engine->power.spares_light ||
	       state.next_ns < engine->power.next_ns;
}

uint64_t engine_step(struct engine *engine, bool woken)
{
	if (woken)
		mirror_wake(&engine->mirror, os_now_ns(engine->os));
	if (woken && keys_were_pressed(&engine->keys)) {
		mirror_expect_answer(&engine->mirror, os_now_ns(engine->os));
		idle_note_input(&engine->idle, os_now_ns(engine->os));
	}

	serve_touch(engine, woken);

	uint64_t now_ns = engine->touch_served_ns, next_ns = step_power(engine, now_ns);
	enum touch_access access = touch_guard_access(&engine->guard);
	bool had_started = engine->has_started;

	if (engine->is_stopping) {
		next_ns = display_step_to_stop(&engine->display);
		engine->has_stopped = next_ns == NEVER_NS;
		return next_ns;
	}

	next_ns = min_u64(next_ns,
			  display_step(&engine->display,
				       min_u64(engine->touch_next_ns, now_ns + DISPLAY_SLICE_NS)));
	engine->has_started |= display_has_started(&engine->display);
	count(engine);
	now_ns = engine->counters.at_ns;
	next_ns = min_u64(next_ns, scheduler_step(&engine->scheduler, now_ns));
	return needs_another_step(engine, access, now_ns) || engine->has_started != had_started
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

bool engine_wake(struct engine *engine, struct error *error)
{
	engine_set_asleep(engine, false);
	return touch_guard_wake_source(&engine->guard, os_now_ns(engine->os)) ||
	       !engine->config->power.follow_blanking ||
	       FAIL(error, 0,
		    "the desktop has blanked its screen, and with no touch paneld has no key to "
		    "wake it; wake "
		    "it as with xset dpms force on, or set power.follow_blanking = false");
}

bool engine_set_brightness(struct engine *engine, int percent, struct error *error)
{
	enum backlight_kind kind = backlight_kind_of(engine->config);
	bool dims_pixels =
		config_dims_pixels(engine->config) && !display_is_fed_by_kernel(&engine->display);

	if (kind == BACKLIGHT_ALWAYS_ON && !dims_pixels)
		return FAIL(error, 0,
			    "the backlight is not under paneld's control; set gpio.backlight, "
			    "backlight.pwm or backlight.device, or darken the picture with "
			    "backlight.dim_pixels = true");
	if (!config_light_can_dim(engine->config) && !dims_pixels && percent % 100)
		return FAIL(error, 0,
			    "%s knows only 0 and 100; to dim, set backlight.dim_pixels = true, or "
			    "see panelctl doctor for backlight.pwm",
			    kind == BACKLIGHT_LINE ? "a GPIO line" : "the touch chip's pin");
	engine->brightness_percent = percent;
	return true;
}

static bool open_builtin_screen(struct engine *engine, struct error *error)
{
	struct placement placement = placement_of(engine->config);

	if (engine->calibration.active)
		return FAIL(error, 0,
			    "a calibration is under way; finish or interrupt that one first");
	if (display_is_fed_by_kernel(&engine->display))
		return FAIL(error, 0,
			    "the kernel drives this panel's picture, so paneld cannot draw on it");
	idle_note_input(&engine->idle, os_now_ns(engine->os));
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
	draw_pattern(builtin_screen_draw(&engine->builtin));
	return true;
}

bool engine_show_bar(struct engine *engine, int step, struct error *error)
{
	if (!open_builtin_screen(engine, error))
		return false;
	draw_moving_bar(builtin_screen_draw(&engine->builtin), engine->config->rotation % 180 == 0,
			step);
	return true;
}

bool engine_calibrate(struct engine *engine, int timeout_s, int tolerance_pixels,
		      struct error *error)
{
	struct placement placement = placement_of(engine->config);

	/* One that is only starting, as after a reload, shows the first target in a moment. */
	if (!display_was_ever_lit(&engine->display) && display_is_failing(&engine->display))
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

const struct calibration *engine_calibration(const struct engine *engine)
{
	return &engine->touch.calibration;
}

static const char *problem_of(const struct engine *engine)
{
	if (display_fault(&engine->display))
		return display_fault(&engine->display)->text;
	if (!mirror_has_picture(&engine->mirror) && mirror_problem(&engine->mirror)->text[0])
		return mirror_problem(&engine->mirror)->text;
	if (!engine->config->touch.enabled)
		return light_fault(engine) ? light_fault(engine)->text : "";

	const char *held_back = touch_guard_problem(&engine->guard);

	return held_back ? held_back : touch_input_problem(&engine->touch);
}

struct engine_status engine_status(const struct engine *engine)
{
	struct engine_status status = {
		.problem = problem_of(engine),
		.has_started = engine->has_started,
		.has_stopped = engine->has_stopped,
		.shows_pattern =
			builtin_screen_is_open(&engine->builtin) && !engine->calibration.active,
		.brightness_percent = engine->brightness_percent,
		.frames = engine->counters.frames,
	};

	display_describe(&engine->display, &status);
	mirror_describe(&engine->mirror, &status);
	touch_input_describe(&engine->touch, &status);
	status.is_settled &= !scheduler_holds_a_frame(&engine->scheduler);
	return status;
}

struct rates engine_rates(const struct engine *engine)
{
	struct counters now = engine->counters;

	now.at_ns = os_now_ns(engine->os);
	return meter_rates(&engine->meter, &now);
}

const struct picture *engine_picture(struct engine *engine)
{
	return display_picture(&engine->display);
}

void engine_begin_stop(struct engine *engine)
{
	engine->is_stopping = true;
	display_set_power(&engine->display, false, engine->brightness_percent);
	touch_input_stop(&engine->touch, os_now_ns(engine->os));
}

void engine_stop(struct engine *engine)
{
	engine_begin_stop(engine);
	for (uint64_t next_ns; !engine->has_stopped &&
			       (next_ns = display_step_to_stop(&engine->display)) != NEVER_NS;)
		engine->os->ops->sleep_until_ns(engine->os, next_ns);
	engine->has_stopped = true;
}

void engine_hand_over(struct engine *engine, struct engine_handover *handover)
{
	*handover = (struct engine_handover){
		.active_ns = engine->idle.active_ns,
		.was_put_to_sleep = engine->idle.put_to_sleep,
		.brightness_percent = engine->brightness_percent,
		.shows_pattern = engine_status(engine).shows_pattern,
	};
	if (engine->config->touch.enabled)
		touch_input_hand_over(&engine->touch, &handover->touch);
}

void engine_take_over(struct engine *engine, struct engine_handover *handover)
{
	if (engine->config->touch.enabled)
		touch_input_take_over(&engine->touch, &handover->touch);
}

void engine_resume(struct engine *engine, const struct engine_handover *handover)
{
	struct error ignored; /* it was shown before */

	engine_show_pattern(engine, handover->shows_pattern, &ignored);
	engine->idle.active_ns = handover->active_ns;
	engine->idle.put_to_sleep = handover->was_put_to_sleep;
	engine->brightness_percent = handover->brightness_percent;
}

void engine_handover_finish(struct engine_handover *handover)
{
	touch_handover_finish(&handover->touch);
}
