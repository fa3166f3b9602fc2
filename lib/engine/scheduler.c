#include "engine/scheduler.h"

/* Where nothing is drawn, the source is looked at only for its size and for signs of life. */
#define GLANCE_INTERVAL_NS (250 * NS_PER_MS)

static uint64_t send_picture(struct engine *engine, uint64_t now_ns)
{
	uint64_t seen_ns = engine->second_look.waiting ? engine->second_look.since_ns : now_ns;

	engine->frame_seen_ns = engine->planned_ns > 0 ? seen_ns : NEVER_NS;
	second_look_note_sent(&engine->second_look, now_ns, engine->planned_ns);
	display_commit(&engine->display);
	return now_ns;
}

static uint64_t step_overlay(struct engine *engine, bool needed, uint64_t now_ns)
{
	if (!needed && !engine->builtin.redrawn)
		return NEVER_NS;
	engine->picture_is_source = false;
	builtin_screen_render(&engine->builtin, &engine->display.picture);
	engine->planned_ns = display_plan(&engine->display);
	return send_picture(engine, now_ns);
}

static bool look(struct engine *engine, uint64_t now_ns)
{
	bool has_news = mirror_look(&engine->mirror, now_ns);
	uint64_t end_ns = os_now_ns(engine->os);
	/* The lesser of two, so that being preempted once does not count as a slow source. */
	uint64_t rest_ns = min_u64(end_ns - now_ns, engine->look_took_ns);

	engine->look_took_ns = end_ns - now_ns;
	if (engine->mirror.changed_ns == now_ns)
		idle_note_picture(&engine->idle, end_ns);
	else /* however slow the source, finding nothing takes at most half of a core */
		engine->mirror.next_look_ns =
			max_u64(engine->mirror.next_look_ns, end_ns + rest_ns);
	return has_news;
}

static uint64_t glance(struct engine *engine, uint64_t now_ns)
{
	if (now_ns >= engine->mirror.looked_ns + GLANCE_INTERVAL_NS)
		look(engine, now_ns);
	return engine->mirror.looked_ns + GLANCE_INTERVAL_NS;
}

/* The kernel shows the source by itself. */
static uint64_t step_bystander(struct engine *engine, bool needed, uint64_t now_ns)
{
	engine->picture_is_source = true;
	if (needed) {
		engine->planned_ns = display_plan(&engine->display);
		return send_picture(engine, now_ns);
	}
	return engine->config->touch.enabled || idle_watches_picture(&engine->idle)
		       ? glance(engine, now_ns)
		       : NEVER_NS;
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

	bool changed = look(engine, now_ns);

	if (!changed && !needed)
		return engine->second_look.waiting ? send_picture(engine, now_ns)
						   : mirror->next_look_ns;
	if (changed)
		mirror_render(mirror, picture);
	engine->planned_ns = display_plan(&engine->display);

	uint64_t wait_ns =
		needed || mirror->source->announces_changes
			? 0
			: second_look_wait_ns(&engine->second_look, now_ns, engine->planned_ns);

	if (!wait_ns)
		return send_picture(engine, now_ns);
	mirror->next_look_ns = os_now_ns(engine->os) + wait_ns;
	return mirror->next_look_ns;
}

/* Frames are never queued: the source is looked at only when the last one has been sent. */
uint64_t scheduler_step(struct engine *engine, uint64_t now_ns)
{
	struct display *display = &engine->display;
	bool needed = display->state == DISPLAY_AWAITING_FRAME || display->was_blanked;

	if (display->state == DISPLAY_ASLEEP && idle_watches_picture(&engine->idle))
		return glance(engine, now_ns);
	if (!display_takes_frame(display))
		return NEVER_NS;
	engine->picture_is_source &= !display->was_blanked;
	display->was_blanked = false;
	if (display->output->shows_source)
		return step_bystander(engine, needed, now_ns);
	return builtin_screen_is_open(&engine->builtin) ? step_overlay(engine, needed, now_ns)
							: step_mirror(engine, needed, now_ns);
}
