#include "config/touch_traits.h"

static const struct touch_traits traits[TOUCH_TYPE_COUNT] = {
	[TOUCH_XPT2046] = { TOUCH_BY_SPI, "/dev/spidev0.1", .fastest_hz = 2500000,
			    .allows_i2c_path = true },
	[TOUCH_STMPE610] = { TOUCH_BY_SPI, "/dev/spidev0.1", .fastest_hz = 1000000,
			     .latches_irq = true, .has_gpio = true },
	[TOUCH_TSC2007] = { .link = TOUCH_BY_I2C, .usual_device = "/dev/i2c-1" },
	[TOUCH_EVDEV] = { .link = TOUCH_BY_KERNEL, .usual_device = "" },
};

const struct touch_traits *touch_type_traits(enum touch_type type)
{
	return &traits[type];
}

const struct touch_traits *touch_traits(const struct config *config)
{
	return touch_type_traits(config->touch.type);
}

bool touch_chip_has_backlight(const struct config *config)
{
	return config->backlight.touch_gpio &&
	       (!config->touch.enabled || touch_traits(config)->has_gpio);
}

const char *touch_spi_node(const struct config *config)
{
	return touch_is_by(config, TOUCH_BY_SPI) || touch_chip_has_backlight(config)
		       ? config->touch.device
		       : "";
}

const struct line_config *touch_irq_line(const struct config *config)
{
	return config->touch.enabled && !touch_is_by(config, TOUCH_BY_KERNEL) ? &config->touch.irq
									      : NULL;
}

const struct line_config *touch_select_line(const struct config *config)
{
	return touch_traits(config)->link == TOUCH_BY_SPI ? &config->touch.cs : NULL;
}
