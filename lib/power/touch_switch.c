#include "power/touch_switch.h"

#include "touch/chips/stmpe610.h"

#define RETRY_NS (500 * NS_PER_MS)

static bool try_once(struct touch_switch *light, enum stmpe610_level level)
{
	const struct config *config = light->config;

	if (!light->chip) {
		struct error ignored; /* of PENIRQ's line, which is not needed here */

		wiring_resolve_touch(&light->wiring, light->os, config, &ignored);
		light->chip = stmpe610_open(config, &light->wiring, light->os, &light->fault);
	}
	if (light->chip &&
	    stmpe610_set_pin(light->chip, config->backlight.touch_gpio, level, &light->fault))
		return true;
	touch_switch_close(light);
	return false;
}

bool touch_switch_set(struct touch_switch *light, bool on)
{
	if (light->is_out_of_reach && on == light->wanted_on &&
	    os_now_ns(light->os) < light->retry_ns)
		return false;
	light->wanted_on = on;
	/* The way to sleep asks only once, so one lost transfer must not leave the light on. */
	light->is_out_of_reach = true;
	for (int attempt = 0; attempt < 2 && light->is_out_of_reach; attempt++)
		light->is_out_of_reach = !try_once(light, on ? STMPE610_HIGH : STMPE610_LOW);
	light->retry_ns = os_now_ns(light->os) + RETRY_NS;
	return !light->is_out_of_reach;
}

void touch_switch_let_go(const struct config *config, struct os *os)
{
	struct touch_switch light = { .config = config, .os = os };

	try_once(&light, STMPE610_FLOATING);
	touch_switch_close(&light);
}

void touch_switch_close(struct touch_switch *light)
{
	if (light->chip)
		light->chip->ops->close(light->chip);
	light->chip = NULL;
}
