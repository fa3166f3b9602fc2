#include "engine/engine.h"

#include <stdlib.h>

/* The bus is left for other work after this long, and the piece then in progress. */
#define SLICE_NS (2 * NS_PER_MS)
#define STOP_NS (850 * NS_PER_MS)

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
	engine->meter = (struct meter){ engine->counters, engine->counters };
	if (!display_init(&engine->display, config, os, log, error) ||
	    !mirror_init(&engine->mirror, config, os, log, error)) {
		engine_destroy(engine);
		return NULL;
	}
	if (config->touch.enabled)
		pen_init(&engine->pen, config, os, log);
	return engine;
}

void engine_destroy(struct engine *engine)
{
	if (!engine)
		return;
	pen_finish(&engine->pen);
	overlay_close(&engine->overlay);
	mirror_finish(&engine->mirror);
	display_finish(&engine->display);
	free(engine);
}

static uint64_t send_picture(struct engine *engine, uint64_t now_ns)
{
	uint64_t seen_ns = engine->patience.waiting ? engine->patience.since_ns : now_ns;

	engine->frame_seen_ns = engine->planned_ns > 0 ? seen_ns : NEVER_NS;
	patience_note_sent(&engine->patience, now_ns, engine->planned_ns);
	display_commit(&engine->display);
	return now_ns;
}

static uint64_t step_overlay(struct engine *engine, bool needed, uint64_t now_ns)
{
	if (!needed && !engine->overlay.redrawn)
		return NEVER_NS;
	engine->picture_is_source = false;
	overlay_render(&engine->overlay, &engine->display.picture);
	engine->planned_ns = display_plan(&engine->display);
	return send_picture(engine, now_ns);
}

static uint64_t step_mirror(struct engine *engine, bool needed, uint64_t now_ns)
{
	struct picture *picture = &engine->display.picture;
	struct mirror *mirror = &engine->mirror;

	if (!engine->picture_is_source) {
		picture_clear(picture); /* which stays while the source is missing */
		frame_invalidate(&mirror->frame);
		engine->picture_is_source = needed = true;
	}
	if (!needed && now_ns < mirror->next_look_ns)
		return mirror->next_look_ns;

	bool changed = mirror_look(mirror, now_ns);

	if (!changed && !needed)
		return engine->patience.waiting ? send_picture(engine, now_ns)
						: mirror->next_look_ns;
	if (changed)
		mirror_render(mirror, picture);
	engine->planned_ns = display_plan(&engine->display);

	uint64_t wait_ns =
		needed ? 0 : patience_wait_ns(&engine->patience, now_ns, engine->planned_ns);

	if (!wait_ns)
		return send_picture(engine, now_ns);
	mirror->next_look_ns = os_now_ns(engine->os) + wait_ns;
	return mirror->next_look_ns;
}

/* Frames are never queued: the source is looked at only when the last one has been sent. */
static uint64_t step_picture(struct engine *engine, uint64_t now_ns)
{
	struct display *display = &engine->display;
	bool needed = display->state == DISPLAY_AWAITING_FRAME || display->was_blanked;

	if (!display_takes_frame(display))
		return NEVER_NS;
	engine->picture_is_source &= !display->was_blanked;
	display->was_blanked = false;
	return overlay_is_open(&engine->overlay) ? step_overlay(engine, needed, now_ns)
						 : step_mirror(engine, needed, now_ns);
}

/* NULL unless the user can see what a touch would press. */
static const struct geometry *visible_geometry(const struct engine *engine)
{
	bool visible = engine->display.lit && engine->display.wanted_on &&
		       engine->picture_is_source && !overlay_is_open(&engine->overlay) &&
		       engine->mirror.frame.copy && !engine->mirror.trouble.last.text[0];

	return visible ? &engine->mirror.frame.geometry : NULL;
}

static uint64_t step_touch(struct engine *engine, bool woken)
{
	struct calibrating *calibrating = &engine->calibrating;

	/* Sampling starts with the first picture, so that a pen held down since before is seen. */
	if (!engine->config->touch.enabled || !(engine->display.was_lit || engine->display.errors))
		return NEVER_NS;

	struct pen_event event = pen_sample(&engine->pen, woken, engine->listener);
	uint64_t now_ns = os_now_ns(engine->os);

	pen_deliver(&engine->pen, &event, visible_geometry(engine), now_ns);
	if (event.action != PEN_NOTHING)
		mirror_liven(&engine->mirror, now_ns);
	if (calibrating->active) {
		calibrating_step(calibrating, &event, &engine->pen, &engine->overlay,
				 engine->listener, now_ns);
		if (!calibrating->active)
			overlay_close(&engine->overlay);
	}
	return min_u64(engine->pen.sampler.next_ns,
		       calibrating->active ? calibrating->deadline_ns : NEVER_NS);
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

uint64_t engine_step(struct engine *engine, bool woken)
{
	uint64_t touch_ns = step_touch(engine, woken);
	bool was_lit = engine->display.lit;
	uint64_t display_ns =
		display_step(&engine->display, min_u64(touch_ns, os_now_ns(engine->os) + SLICE_NS));

	count(engine);

	uint64_t picture_ns = step_picture(engine, engine->counters.at_ns);

	if (engine->display.lit != was_lit)
		return 0; /* touch follows the light */
	return min_u64(touch_ns, min_u64(display_ns, picture_ns));
}

bool engine_calibrate(struct engine *engine, int timeout_s, int tolerance_pixels,
		      struct error *error)
{
	struct placement placement = placement_of(engine->config);

	if (engine->calibrating.active)
		return FAIL(error, 0,
			    "a calibration is under way; finish or interrupt that one first");
	if (!engine->display.was_lit)
		return FAIL(error, 0, "the panel shows nothing yet; panelctl status says why");
	if (!overlay_open(&engine->overlay, &placement, error))
		return false;
	calibrating_start(&engine->calibrating, &placement, timeout_s, tolerance_pixels);
	return true;
}

bool engine_is_settled(const struct engine *engine)
{
	return engine->display.state == DISPLAY_ON && !engine->patience.waiting;
}

void engine_stop(struct engine *engine)
{
	struct display *display = &engine->display;
	uint64_t deadline_ns = os_now_ns(engine->os) + STOP_NS;

	touchscreen_close(&engine->pen.screen);
	display->wanted_on = false;
	while (display->output && display->state != DISPLAY_ASLEEP &&
	       os_now_ns(engine->os) < deadline_ns) {
		uint64_t next_ns = display_step(display, deadline_ns);

		if (display->state != DISPLAY_ASLEEP)
			engine->os->ops->sleep_until_ns(engine->os, min_u64(next_ns, deadline_ns));
	}
}
