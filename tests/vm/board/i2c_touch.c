// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * I2C bus 7, with the simulator's own TSC2007 on the board's touchscreen. With for_linux=1 it is
 * declared to the kernel as an overlay would, so that Linux's tsc2007 driver takes it.
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/property.h>

#include "event.h"
#include "touch.h"

static bool for_linux;
module_param(for_linux, bool, 0444);

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	static int reply;

	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->addr != SIM_TSC2007_ADDRESS)
			return -EREMOTEIO; /* as a Raspberry Pi's adapter has it */
		if (message->len != (message->flags & I2C_M_RD ? 2 : 1))
			return -EIO;
		if (message->flags & I2C_M_RD) {
			message->buf[0] = reply >> 8;
			message->buf[1] = reply;
			continue;
		}

		struct sim_tsc2007_levels levels =
			board_read_levels(sim_tsc2007_arms_penirq(message->buf[0]));

		reply = sim_tsc2007_reply(message->buf[0], &levels);
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = { .master_xfer = transfer,
						.functionality = functionality };
static struct i2c_adapter adapter = {
	.owner = THIS_MODULE, .algo = &algorithm, .nr = 7, .name = "board"
};

static struct gpiod_lookup_table lines = {
	.table = { GPIO_LOOKUP(BOARD_CHIP_LABEL, BOARD_LINE_PENIRQ, NULL, GPIO_ACTIVE_LOW), {} },
};

static int declare_to_linux(void)
{
	static const struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("ti,x-plate-ohms", 180),
		PROPERTY_ENTRY_U64("ti,poll-period", 10),
		{}
	};
	static const struct software_node node = { .properties = properties };
	struct i2c_board_info info = { I2C_BOARD_INFO("tsc2007", SIM_TSC2007_ADDRESS),
				       .swnode = &node };
	struct gpio_desc *penirq = gpiod_get(NULL, NULL, GPIOD_IN);

	if (IS_ERR(penirq))
		return (int)PTR_ERR(penirq);
	info.irq = gpiod_to_irq(penirq);
	gpiod_put(penirq);
	lines.dev_id = "7-0048";
	return irq_set_irq_type(info.irq, IRQ_TYPE_EDGE_FALLING)
		       ?: PTR_ERR_OR_ZERO(i2c_new_client_device(&adapter, &info));
}

static int __init touch_init(void)
{
	gpiod_add_lookup_table(&lines);
	return i2c_add_numbered_adapter(&adapter) ?: (for_linux ? declare_to_linux() : 0);
}

static void __exit touch_exit(void)
{
	i2c_del_adapter(&adapter);
	gpiod_remove_lookup_table(&lines);
}

module_init(touch_init);
module_exit(touch_exit);
MODULE_DESCRIPTION("An I2C bus with a simulated touch chip");
MODULE_LICENSE("Dual MIT/GPL");
