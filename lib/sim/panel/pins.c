#include "sim/panel/pins.h"

#include "config/touch_traits.h"

const struct line_config *sim_pin_line(const struct config *wiring, int pin)
{
	const struct gpio_config *gpio = &wiring->gpio;
	const struct line_config *controls[SIM_PIN_DATA] = {
		[SIM_PIN_DC] = &gpio->dc,
		[SIM_PIN_RESET] = &gpio->reset,
		[SIM_PIN_BACKLIGHT] = &gpio->backlight,
		[SIM_PIN_WR] = &gpio->wr,
		[SIM_PIN_CS] = &gpio->cs,
		[SIM_PIN_RD] = &gpio->rd,
		[SIM_PIN_SCLK] = &gpio->sclk,
		[SIM_PIN_MOSI] = &gpio->mosi,
		[SIM_PIN_UP_DOWN] = &gpio->up_down,
		[SIM_PIN_LEFT_RIGHT] = &gpio->left_right,
		[SIM_PIN_TOUCH_CS] = touch_select_line(wiring),
		[SIM_PIN_TE] = &gpio->te,
		[SIM_PIN_PENIRQ] = touch_irq_line(wiring),
	};

	if (pin >= SIM_PIN_DATA + gpio->data_count)
		return NULL;

	const struct line_config *line =
		pin < SIM_PIN_DATA ? controls[pin] : &gpio->data[pin - SIM_PIN_DATA];

	return line && line->wired ? line : NULL;
}
