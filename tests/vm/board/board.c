// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * The guest's board: a GPIO chip and an SPI controller, with a panel that cannot be read on chip
 * select 0 and an XPT2046 on chip select 1. /dev/gpiomem has the chip's set and clear registers.
 * With oscillator_percent, the panel has a TE pin.
 * It builds on Linux 6.1 and 6.12.
 *
 * Reading /dev/board gives the trace of event.h. Writing a line to it acts on the board:
 *   clear                    empties the trace
 *   hold LINE                takes a GPIO line, as the consumer "rival"
 *   touch X Y Z1 Z2 NOISE    presses the touchscreen, in ADC counts
 *   release                  lifts the pen
 *   fail COUNT               fails that many transfers with EIO
 */
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/hrtimer.h>
#include <linux/irq.h>
#include <linux/miscdevice.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/random.h>
#include <linux/spi/spi.h>
#include <linux/version.h>
#include <linux/vmalloc.h>

#include "event.h"
#include "store.h"
#include "touch.h"

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define spi_get_chipselect(spi, index) ((spi)->chip_select)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#define make_class(name) class_create(THIS_MODULE, name)
#else
#define make_class(name) class_create(name)
#endif

enum { TRACE_BYTES = 128 << 20, SHORTEST_SLEEP_US = 200 };

static struct gpio_chip chip;
static u64 levels = BIT_ULL(BOARD_LINE_PENIRQ) | BIT_ULL(BOARD_LINE_RESET);

/* The trace */

static DEFINE_SPINLOCK(trace_lock);
static u8 *trace;
static size_t trace_bytes;

static void record(struct board_event event, const void *payload)
{
	size_t size = sizeof(event) + event.length_bytes;
	unsigned long flags;

	spin_lock_irqsave(&trace_lock, flags);
	event.at_ns = ktime_get_ns();
	event.levels = levels;
	if (!WARN_ONCE(trace_bytes + size > TRACE_BYTES, "the board's trace is full")) {
		u8 *to = trace + trace_bytes;

		memcpy(to, &event, sizeof(event));
		if (payload)
			memcpy(to + sizeof(event), payload, event.length_bytes);
		else
			memset(to + sizeof(event), 0, event.length_bytes);
		trace_bytes += size;
	}
	spin_unlock_irqrestore(&trace_lock, flags);
}

/* Interrupts */

static struct {
	uint type;
	bool unmasked;
} irqs[BOARD_LINES];

static void report_edge(uint line, bool rising)
{
	if (irqs[line].unmasked &&
	    irqs[line].type & (rising ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
		generic_handle_domain_irq_safe(chip.irq.domain, line);
}

/* TE, as on an ILI9341 at 27 clocks a line. The scan starts at Sleep Out, with the back porch. */

enum { SCAN_HZ = 615000, SCAN_LINE_CLOCKS = 27, SCAN_ROWS = 320, SCANLINE_PORCH_LINES = 2 };
enum { SOFT_RESET = 0x01, SLEEP_IN = 0x10, SLEEP_OUT = 0x11, TE_OFF = 0x34, TE_ON = 0x35 };

static uint oscillator_percent;
module_param(oscillator_percent, uint, 0644);
MODULE_PARM_DESC(oscillator_percent, "The speed of the panel's scan; with 0, TE is not wired");

static struct {
	struct hrtimer timer;
	bool is_running, is_blanking, drives_te;
	u64 rows_ns, blanking_ns;
} scanline;

static u64 scan_time_ns(u64 lines)
{
	return div64_u64(lines * SCAN_LINE_CLOCKS * 100 * NSEC_PER_SEC,
			 (u64)SCAN_HZ * oscillator_percent);
}

static enum hrtimer_restart scan_turn(struct hrtimer *timer)
{
	scanline.is_blanking = !scanline.is_blanking;
	if (scanline.drives_te)
		report_edge(BOARD_LINE_TE, scanline.is_blanking);
	hrtimer_add_expires_ns(timer,
			       scanline.is_blanking ? scanline.blanking_ns : scanline.rows_ns);
	return HRTIMER_RESTART;
}

static void scan_stop(bool is_reset)
{
	hrtimer_cancel(&scanline.timer);
	scanline.is_running = scanline.is_blanking = false;
	scanline.drives_te &= !is_reset;
}

static void scan_take_command(u8 opcode, u64 at_ns)
{
	if (opcode == SOFT_RESET || opcode == SLEEP_IN) {
		scan_stop(opcode == SOFT_RESET);
	} else if (opcode == TE_OFF || opcode == TE_ON) {
		scanline.drives_te = opcode == TE_ON;
	} else if (opcode == SLEEP_OUT && !scanline.is_running) {
		scanline.is_running = true;
		scanline.rows_ns = scan_time_ns(SCAN_ROWS);
		scanline.blanking_ns = scan_time_ns(2 * SCANLINE_PORCH_LINES);
		hrtimer_start(&scanline.timer,
			      ns_to_ktime(at_ns + scan_time_ns(SCANLINE_PORCH_LINES + SCAN_ROWS)),
			      HRTIMER_MODE_ABS);
	}
}

/* The touch ADC. A result follows its control byte after one busy clock. */

enum { ADC_Y = 1, ADC_Z1 = 3, ADC_Z2 = 4, ADC_X = 5, ADC_MAX = 4095 };
enum { ADC_START = 0x80, ADC_EIGHT_BITS = 0x08, ADC_PENIRQ_OFF = 0x01 };

static struct {
	int x, y, z1, z2, noise;
	bool down, penirq_off;
	u16 shift;
} adc;

/* As on the real chip, a conversion pulls PENIRQ low. */
static void update_penirq(bool converting)
{
	bool low = converting || (adc.down && !adc.penirq_off);

	if (low == !(levels & BIT_ULL(BOARD_LINE_PENIRQ)))
		return;
	levels ^= BIT_ULL(BOARD_LINE_PENIRQ);
	report_edge(BOARD_LINE_PENIRQ, !low);
}

static int adc_sample(int channel)
{
	int noise = (int)(get_random_u32() % (2 * adc.noise + 1)) - adc.noise;

	if (!adc.down)
		return channel == ADC_Z2 || channel == ADC_Y ? ADC_MAX : 0;
	switch (channel) {
	case ADC_X:
		return min(max(adc.x + noise, 0), (int)ADC_MAX);
	case ADC_Y:
		return min(max(adc.y + noise, 0), (int)ADC_MAX);
	case ADC_Z1:
		return adc.z1;
	case ADC_Z2:
		return adc.z2;
	default:
		return 0;
	}
}

struct sim_tsc2007_levels board_read_levels(bool arms_penirq)
{
	adc.penirq_off = !arms_penirq;
	update_penirq(false);
	return (struct sim_tsc2007_levels){ adc_sample(ADC_X), adc_sample(ADC_Y),
					    adc_sample(ADC_Z1), adc_sample(ADC_Z2) };
}
EXPORT_SYMBOL(board_read_levels);

static u8 adc_exchange(u8 byte)
{
	u8 answer = adc.shift >> 8;

	adc.shift <<= 8;
	if (byte & ADC_START) {
		int mask = byte & ADC_EIGHT_BITS ? 0xff0 : 0xfff;

		adc.shift = (adc_sample(byte >> 4 & 7) & mask) << 3;
		adc.penirq_off = byte & ADC_PENIRQ_OFF;
		update_penirq(true);
	}
	return answer;
}

/* SPI */

static uint failures_left, panel_mode;
module_param(panel_mode, uint, 0644);
MODULE_PARM_DESC(panel_mode, "The SPI mode that the panel needs");

/* With no core_hz the wire's time is rough, which is enough for a case and cheap to emulate. */
static uint core_hz, clock_percent = 100, message_ns;
module_param(core_hz, uint, 0644);
MODULE_PARM_DESC(core_hz, "The SPI clock is this over an even number, and transfers take its time");
module_param(clock_percent, uint, 0644);
MODULE_PARM_DESC(clock_percent, "The share of core_hz that the core runs at, as on an idle Pi");
module_param(message_ns, uint, 0644);
MODULE_PARM_DESC(message_ns, "Processor time that each message takes");

/* As on a Raspberry Pi, whose driver polls for transfers shorter than this. */
enum { LONGEST_POLL_NS = 30000 };

static void spin_until(u64 deadline_ns)
{
	/* Reading the clock is slow to emulate, and counting is not. */
	while (ktime_get_ns() < deadline_ns)
		for (int i = 0; i < 100; i++)
			barrier();
}

static u32 wire_time_ns(const struct spi_transfer *transfer)
{
	if (!core_hz)
		return 0;

	u64 divisor = 2 * DIV_ROUND_UP_ULL(core_hz, 2 * transfer->speed_hz);
	u64 wire_hz = div64_u64((u64)core_hz * clock_percent, 100 * divisor);

	return div64_u64((u64)transfer->len * 8 * NSEC_PER_SEC, wire_hz ?: 1);
}

static void await_wire(u64 start_ns, u32 wire_ns)
{
	ktime_t end = ns_to_ktime(start_ns + wire_ns);

	if (wire_ns < LONGEST_POLL_NS) {
		spin_until(start_ns + wire_ns);
		return;
	}
	do
		set_current_state(TASK_UNINTERRUPTIBLE);
	while (schedule_hrtimeout(&end, HRTIMER_MODE_ABS));
}

static int bus_prepare(struct spi_controller *controller, struct spi_message *message)
{
	uint wanted = spi_get_chipselect(message->spi, 0) == BOARD_SELECT_PANEL ? panel_mode : 0;

	/* The trace does not hold the mode. */
	WARN_ONCE((message->spi->mode & SPI_MODE_X_MASK) != wanted, "a message in the wrong mode");
	if (message_ns)
		spin_until(ktime_get_ns() + message_ns);
	return 0;
}

static void bus_select(struct spi_device *spi, bool level)
{
	if (level)
		record((struct board_event){ .kind = BOARD_EVENT_DESELECT,
					     .chip_select = spi_get_chipselect(spi, 0) },
		       NULL);
}

static int bus_transfer(struct spi_controller *controller, struct spi_device *spi,
			struct spi_transfer *transfer)
{
	u64 duration_us = div_u64((u64)transfer->len * 8 * USEC_PER_SEC, transfer->speed_hz);
	u8 chip_select = spi_get_chipselect(spi, 0);
	const u8 *sent = transfer->tx_buf;
	u8 *received = transfer->rx_buf;
	u32 wire_ns = wire_time_ns(transfer);
	u64 start_ns = ktime_get_ns();

	if (failures_left) {
		failures_left--;
		return -EIO;
	}
	record((struct board_event){ .kind = BOARD_EVENT_TRANSFER,
				     .chip_select = chip_select,
				     .speed_hz = transfer->speed_hz,
				     .length_bytes = transfer->len,
				     .wire_ns = wire_ns },
	       sent);
	if (chip_select == BOARD_SELECT_ADC) {
		for (uint i = 0; i < transfer->len; i++) {
			u8 answer = adc_exchange(sent ? sent[i] : 0);

			if (received)
				received[i] = answer;
		}
		update_penirq(false);
	} else if (received) {
		memset(received, 0, transfer->len);
	}
	if (oscillator_percent && chip_select == BOARD_SELECT_PANEL && sent && transfer->len &&
	    !(levels & BIT_ULL(BOARD_LINE_DC)))
		scan_take_command(sent[0], start_ns + wire_ns);
	if (wire_ns)
		await_wire(start_ns, wire_ns);
	else if (duration_us > SHORTEST_SLEEP_US)
		usleep_range(duration_us, duration_us + 20);
	return 0;
}

/* GPIO */

static u64 claimed_outputs;

static void lines_set(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	levels = (levels & ~*mask) | (*bits & *mask);
	record((struct board_event){ .kind = BOARD_EVENT_LINES, .written = *mask }, NULL);
	if (!(levels & BIT_ULL(BOARD_LINE_RESET)))
		scan_stop(true);
}

static void line_set(struct gpio_chip *gc, uint line, int level)
{
	unsigned long mask = BIT(line), bits = level ? mask : 0;

	lines_set(gc, &mask, &bits);
}

static int line_get(struct gpio_chip *gc, uint line)
{
	if (oscillator_percent && line == BOARD_LINE_TE)
		return scanline.drives_te && scanline.is_blanking;
	return (levels & BIT_ULL(line)) != 0;
}

static int line_make_input(struct gpio_chip *gc, uint line)
{
	return 0;
}

static int line_make_output(struct gpio_chip *gc, uint line, int level)
{
	claimed_outputs |= BIT_ULL(line);
	line_set(gc, line, level);
	return 0;
}

static void line_free(struct gpio_chip *gc, uint line)
{
	claimed_outputs &= ~BIT_ULL(line);
}

static void line_mask_irq(struct irq_data *irq)
{
	irqs[irq->hwirq].unmasked = false;
}

static void line_unmask_irq(struct irq_data *irq)
{
	irqs[irq->hwirq].unmasked = true;
}

static int line_set_irq_type(struct irq_data *irq, uint type)
{
	irqs[irq->hwirq].type = type;
	return 0;
}

static const struct irq_chip line_irqs = {
	.name = "board",
	.irq_mask = line_mask_irq,
	.irq_unmask = line_unmask_irq,
	.irq_set_type = line_set_irq_type,
	.flags = IRQCHIP_IMMUTABLE,
};

static struct gpio_chip chip = {
	.label = BOARD_CHIP_LABEL,
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = BOARD_LINES,
	.free = line_free,
	.get = line_get,
	.set = line_set,
	.set_multiple = lines_set,
	.direction_input = line_make_input,
	.direction_output = line_make_output,
};

/* /dev/gpiomem. No page is ever mapped, so each store faults, and is carried out here. */

enum { GPSET0 = 0x1c, GPSET1 = 0x20, GPCLR0 = 0x28, GPCLR1 = 0x2c };

static vm_fault_t registers_fault(struct vm_fault *fault)
{
	unsigned long offset = fault->real_address - fault->vma->vm_start;
	bool sets = offset == GPSET0 || offset == GPSET1;
	u32 value;

	if (WARN(!sets && offset != GPCLR0 && offset != GPCLR1, "register %#lx is used", offset) ||
	    WARN(!take_store(&value), "a register is used, but not by a 32-bit store"))
		return VM_FAULT_SIGBUS;

	unsigned long mask = (unsigned long)value
			     << (offset == GPSET1 || offset == GPCLR1 ? 32 : 0);
	unsigned long bits = sets ? mask : 0;

	WARN_ONCE(mask & ~claimed_outputs, "a store to lines that are not claimed: %#lx", mask);
	if ((levels & mask) != bits)
		lines_set(&chip, &mask, &bits);
	return VM_FAULT_NOPAGE;
}

static int registers_map(struct file *file, struct vm_area_struct *area)
{
	static const struct vm_operations_struct operations = { .fault = registers_fault };

	area->vm_ops = &operations;
	return 0;
}

static int registers_major;
static struct class *registers_class;

/* With the names that Raspberry Pi's driver has, since udev and systemd go by them. */
static int add_registers(void)
{
	static const struct file_operations operations = { .owner = THIS_MODULE,
							   .mmap = registers_map };

	registers_major = register_chrdev(0, "gpiomem", &operations);
	if (registers_major < 0)
		return registers_major;
	registers_class = make_class("gpiomem");
	if (IS_ERR(registers_class))
		return (int)PTR_ERR(registers_class);
	return PTR_ERR_OR_ZERO(
		device_create(registers_class, NULL, MKDEV(registers_major, 0), NULL, "gpiomem"));
}

static void remove_registers(void)
{
	device_destroy(registers_class, MKDEV(registers_major, 0));
	class_destroy(registers_class);
	unregister_chrdev(registers_major, "gpiomem");
}

/* /dev/board */

static ssize_t board_read(struct file *file, char __user *to, size_t size, loff_t *at)
{
	return simple_read_from_buffer(to, size, at, trace, trace_bytes);
}

static struct gpio_desc *held[BOARD_LINES];

static int obey(const char *order)
{
	uint line;

	if (sysfs_streq(order, "clear")) {
		trace_bytes = 0;
	} else if (sscanf(order, "hold %u", &line) == 1) {
		struct gpio_desc *taken = gpiochip_request_own_desc(
			&chip, line, "rival", GPIO_LOOKUP_FLAGS_DEFAULT, GPIOD_IN);

		if (IS_ERR(taken))
			return (int)PTR_ERR(taken);
		held[line] = taken;
	} else if (sscanf(order, "touch %d %d %d %d %d", &adc.x, &adc.y, &adc.z1, &adc.z2,
			  &adc.noise) == 5) {
		adc.down = true;
		update_penirq(false);
	} else if (sysfs_streq(order, "release")) {
		adc.down = false;
		update_penirq(false);
	} else if (sscanf(order, "fail %u", &failures_left) != 1) {
		return -EINVAL;
	}
	return 0;
}

static ssize_t board_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	char order[96] = "";

	if (size >= sizeof(order) || copy_from_user(order, from, size))
		return -EINVAL;
	return obey(order) ?: (ssize_t)size;
}

static const struct file_operations board_operations = { .read = board_read, .write = board_write };
static struct miscdevice board_file = { MISC_DYNAMIC_MINOR, "board", &board_operations };

/* Start-up. A failure here ends the guest. Each case of a batch loads the module anew. */

static struct platform_device *board;

static int add_gpio_chip(struct device *parent)
{
	static const char *names[BOARD_LINES];

	for (int i = 0; i < BOARD_LINES; i++)
		names[i] = devm_kasprintf(parent, GFP_KERNEL, "GPIO%d", i);
	chip.names = names;
	chip.parent = parent;
	gpio_irq_chip_set_chip(&chip.irq, &line_irqs);
	chip.irq.handler = handle_simple_irq;
	return devm_gpiochip_add_data(parent, &chip, NULL);
}

static int add_spidev(struct spi_controller *controller, u16 chip_select)
{
	/* spidev binds only to the names of a few real chips. */
	struct spi_board_info info = { .modalias = "dh2228fv",
				       .max_speed_hz = controller->max_speed_hz,
				       .chip_select = chip_select };

	return spi_new_device(controller, &info) ? 0 : -ENODEV;
}

static int add_spi_bus(struct device *parent)
{
	/* The wrapper of this function was renamed between the two kernels. */
	struct spi_controller *controller = __devm_spi_alloc_controller(parent, 0, false);

	if (!controller)
		return -ENOMEM;
	controller->bus_num = 0;
	controller->num_chipselect = 2;
	controller->mode_bits = SPI_CPOL | SPI_CPHA;
	controller->bits_per_word_mask = SPI_BPW_MASK(8); /* as on a Raspberry Pi 1 to 4 */
	controller->max_speed_hz = 125000000;
	controller->prepare_message = bus_prepare;
	controller->set_cs = bus_select;
	controller->transfer_one = bus_transfer;
	if (devm_spi_register_controller(parent, controller))
		return -ENODEV;
	return add_spidev(controller, BOARD_SELECT_PANEL)
		       ?: add_spidev(controller, BOARD_SELECT_ADC);
}

static int __init board_init(void)
{
	board = platform_device_register_simple("board", -1, NULL, 0);
	if (IS_ERR(board))
		return (int)PTR_ERR(board);
	hrtimer_init(&scanline.timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	scanline.timer.function = scan_turn;
	trace = vmalloc(TRACE_BYTES);
	if (!trace)
		return -ENOMEM;
	return add_gpio_chip(&board->dev) ?: add_spi_bus(&board->dev) ?: add_registers() ?: misc_register(&board_file);
}

/* What was added with devm_ goes with the device. */
static void __exit board_exit(void)
{
	misc_deregister(&board_file);
	scan_stop(true);
	remove_registers();
	for (int i = 0; i < BOARD_LINES; i++)
		gpiochip_free_own_desc(held[i]);
	platform_device_unregister(board);
	vfree(trace);
}

module_init(board_init);
module_exit(board_exit);
MODULE_DESCRIPTION("A board that records its SPI and GPIO traffic");
MODULE_LICENSE("Dual MIT/GPL");
