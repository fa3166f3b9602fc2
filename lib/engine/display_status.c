/* What the display tells of itself. Nothing here changes it. */
#include "engine/display.h"

bool display_is_on(const struct display *display)
{
	return display->lit && display->wanted_on && !display->was_blanked;
}

bool display_is_asleep(const struct display *display)
{
	return display->state == DISPLAY_ASLEEP;
}

bool display_has_started(const struct display *display)
{
	return display->was_lit || display->errors || !display->wanted_on;
}

bool display_was_ever_lit(const struct display *display)
{
	return display->was_lit;
}

bool display_backlight_is_on(const struct display *display)
{
	return display->backlight.percent > 0;
}

bool display_has_lost_picture(const struct display *display)
{
	return display->was_healthy && display->health == HEALTH_LOST;
}

bool display_is_failing(const struct display *display)
{
	return display->failures_in_a_row > 0;
}

bool display_is_fed_by_kernel(const struct display *display)
{
	return display->output && display->output->shows_source;
}

const struct error *display_fault(const struct display *display)
{
	return display->failures_in_a_row || display->losses_in_a_row ? &display->error_log.last
								      : NULL;
}

const struct error *display_light_fault(const struct display *display)
{
	const struct touch_switch *light = &display->backlight.touch_switch;

	return light->is_out_of_reach ? &light->fault : NULL;
}

uint64_t display_busy_ns(const struct display *display)
{
	return display->busy_ns;
}

static enum engine_state state_of(const struct display *display, int full_brightness_percent)
{
	if (display->failures_in_a_row)
		return display->output ? ENGINE_RECOVERING : ENGINE_WAITING;
	if (!display->wanted_on)
		return ENGINE_ASLEEP;
	if (display->lit && display->brightness_percent != full_brightness_percent)
		return ENGINE_DIMMED;
	return display->lit ? ENGINE_ON : ENGINE_STARTING;
}

void display_describe(const struct display *display, struct engine_status *status)
{
	const struct output *output = display->output;

	status->state = state_of(display, status->brightness_percent);
	status->has_panel = output != NULL;
	status->is_settled = display->state == DISPLAY_ON && !display->is_refreshing;
	status->backlight_percent = display->backlight.percent;
	status->health = display->health;
	status->set_up_ns = display->prepared_ns;
	status->bytes_sent = display->bytes_sent;
	status->panel_errors = display->errors;
	status->recoveries = display->recoveries;
	if (!output)
		return;
	status->waiting_pixels = output->waiting_pixels;
	status->wire_hz = output->wire_hz;
	status->refresh_hz = display_is_asleep(display) ? 0 : output->refresh_hz;
	status->updates = output->updates;
	status->fitted_updates = output->fitted_updates;
}

bool display_has_overwritten_picture(const struct display *display)
{
	return display->was_blanked;
}

bool display_needs_frame(const struct display *display)
{
	return display->state == DISPLAY_AWAITING_FRAME || display->was_blanked;
}

bool display_is_sending_frame(const struct display *display)
{
	return display->state == DISPLAY_PAINTING || display->state == DISPLAY_FIRST_FRAME;
}

bool display_has_caught_up(const struct display *display)
{
	return display->state == DISPLAY_ON || display->state == DISPLAY_REFRESHING;
}

bool display_has_waiting_pixels(const struct display *display)
{
	return display->output && display->output->waiting_pixels;
}

bool display_takes_frame(const struct display *display)
{
	return display->state == DISPLAY_ON || display->state == DISPLAY_AWAITING_FRAME;
}

uint64_t display_free_ns(const struct display *display)
{
	if (display_takes_frame(display))
		return 0;
	return display->state == DISPLAY_PAINTING && display->output->free_ns
		       ? display->output->free_ns
		       : NEVER_NS;
}
