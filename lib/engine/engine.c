#include "engine/engine.h"

#include <stdlib.h>

/* The bus is left for other work after this long, and the piece then in progress. */
#define SLICE_NS (3 * NS_PER_MS)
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
	return engine;
}

void engine_destroy(struct engine *engine)
{
	if (!engine)
		return;
	mirror_finish(&engine->mirror);
	display_finish(&engine->display);
	free(engine);
}

/* Frames are never queued: the source is looked at only when the last one has been sent. */
static uint64_t step_picture(struct engine *engine, uint64_t now_ns)
{
	struct display *display = &engine->display;
	struct mirror *mirror = &engine->mirror;
	bool needed = display->state == DISPLAY_AWAITING_FRAME;

	if (!display_takes_frame(display))
		return NEVER_NS;
	if (!needed && now_ns < mirror->next_look_ns)
		return mirror->next_look_ns;
	if (display->was_blanked)
		frame_invalidate(&mirror->frame);
	display->was_blanked = false;
	if (mirror_look(mirror, now_ns))
		mirror_render(mirror, &display->picture);
	else if (!needed)
		return mirror->next_look_ns;
	engine->frame_seen_ns = display_plan(display) > 0 ? now_ns : NEVER_NS;
	display_commit(display);
	return now_ns;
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
	uint64_t next_ns = display_step(&engine->display, os_now_ns(engine->os) + SLICE_NS);

	(void)woken;
	count(engine);
	return min_u64(next_ns, step_picture(engine, engine->counters.at_ns));
}

bool engine_is_settled(const struct engine *engine)
{
	return engine->display.state == DISPLAY_ON;
}

void engine_stop(struct engine *engine)
{
	struct display *display = &engine->display;
	uint64_t deadline_ns = os_now_ns(engine->os) + STOP_NS;

	display->wanted_on = false;
	while (display->output && display->state != DISPLAY_ASLEEP &&
	       os_now_ns(engine->os) < deadline_ns) {
		uint64_t next_ns = display_step(display, deadline_ns);

		if (display->state != DISPLAY_ASLEEP)
			engine->os->ops->sleep_until_ns(engine->os, min_u64(next_ns, deadline_ns));
	}
}
