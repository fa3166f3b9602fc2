/* What the kind that touch.type names is like. touch/chip.c has the half of the table that opens.
 */
#ifndef PANELD_CONFIG_TOUCH_TRAITS_H
#define PANELD_CONFIG_TOUCH_TRAITS_H

#include "config/config.h"

enum touch_link {
	TOUCH_BY_SPI,
	TOUCH_BY_I2C,
	TOUCH_BY_KERNEL, /* whose driver has the chip and its lines, and reports whole fingers */
};

struct touch_traits {
	enum touch_link link;
	const char *usual_device; /* empty when it must be given */
	int fastest_hz;		  /* on SPI */
	bool latches_irq;	  /* the line falls for news, and says nothing of the touchscreen */
	bool has_gpio;
	bool allows_i2c_path; /* though it is on SPI: released configurations may have one */
};

const struct touch_traits *touch_type_traits(enum touch_type type);
const struct touch_traits *touch_traits(const struct config *config);

static inline bool touch_is_by(const struct config *config, enum touch_link link)
{
	return config->touch.enabled && touch_traits(config)->link == link;
}

/* It holds with touch switched off too, since the light is still wired so. */
bool touch_chip_has_backlight(const struct config *config);
/* The spidev node that the touch chip is spoken to on, or "". */
const char *touch_spi_node(const struct config *config);
/* These two give NULL where the line is not paneld's to use. */
const struct line_config *touch_irq_line(const struct config *config);
const struct line_config *touch_select_line(const struct config *config);

#endif
