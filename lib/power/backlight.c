#include "power/backlight.h"

bool backlight_open(struct backlight *backlight, struct os *os, const struct wiring *wiring,
		    struct error *error)
{
	return pins_request_output(&backlight->line, os, &wiring->lines[LINE_BACKLIGHT], false,
				   error);
}

void backlight_close(struct backlight *backlight)
{
	pins_release(&backlight->line);
}

bool backlight_is_controlled(const struct backlight *backlight)
{
	return pins_are_wired(&backlight->line);
}

bool backlight_set(struct backlight *backlight, int percent, struct error *error)
{
	return pins_set(&backlight->line, percent > 0, error);
}
