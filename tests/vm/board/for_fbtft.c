// SPDX-License-Identifier: MIT OR GPL-2.0
/* Gives the panel's SPI device the pins and properties that an overlay would give it for fbtft. */
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "event.h"

static uint rotate, width, height;
static bool bgr;
module_param(rotate, uint, 0444);
module_param(width, uint, 0444);
module_param(height, uint, 0444);
module_param(bgr, bool, 0444);

static struct device *panel;

static struct gpiod_lookup_table lines = {
	.dev_id = "spi0.0",
	.table = { GPIO_LOOKUP(BOARD_CHIP_LABEL, BOARD_LINE_DC, "dc", GPIO_ACTIVE_HIGH),
		   GPIO_LOOKUP(BOARD_CHIP_LABEL, BOARD_LINE_RESET, "reset", GPIO_ACTIVE_LOW),
		   {} },
};

static int __init properties_init(void)
{
	static struct property_entry properties[6];
	static const struct software_node node = { .properties = properties };

	properties[0] = PROPERTY_ENTRY_U32("buswidth", 8);
	properties[1] = PROPERTY_ENTRY_U32("rotate", rotate);
	properties[2] = PROPERTY_ENTRY_U32("width", width);
	properties[3] = PROPERTY_ENTRY_U32("height", height);
	if (bgr)
		properties[4] = PROPERTY_ENTRY_BOOL("bgr");
	panel = bus_find_device_by_name(&spi_bus_type, NULL, lines.dev_id);
	if (!panel)
		return -ENODEV;
	gpiod_add_lookup_table(&lines);
	return device_add_software_node(panel, &node);
}

static void __exit properties_exit(void)
{
	device_remove_software_node(panel);
	gpiod_remove_lookup_table(&lines);
	put_device(panel);
}

module_init(properties_init);
module_exit(properties_exit);
MODULE_DESCRIPTION("Describes the board's panel to fbtft");
MODULE_LICENSE("Dual MIT/GPL");
