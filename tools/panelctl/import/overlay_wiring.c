/* The bus, the pins and the touch chip of a compiled overlay. */
#include <string.h>

#include "config/touch_traits.h"
#include "tools/panelctl/import/parts.h"
#include "tools/panelctl/overlay/devices.h"

enum { LINES_A_BANK = 32, OFFSET_MAX = 1023, SELECT_MAX = 15 };

static void name_spi_node(struct import *import, const struct node *node, char *path)
{
	int bus = node_bus_number(node, "spi");
	uint32_t select = node_number(node, "reg", 0);

	if (bus < 0 || select > SELECT_MAX)
		import_note(import, "Which SPI bus it is on could not be told: check `device`.");
	text_format(path, CONFIG_PATH_SIZE, "/dev/spidev%d.%u", max_int(bus, 0),
		    select > SELECT_MAX ? 0 : select);
}

static bool is_taken(const struct config *module, const struct line_config *line)
{
	const struct line_config *others[] = { &module->gpio.dc, &module->gpio.reset,
					       &module->gpio.cs, &module->touch.cs,
					       &module->touch.irq };

	for (size_t i = 0; i < ARRAY_LENGTH(others); i++)
		if (others[i]->wired && others[i]->offset == line->offset &&
		    strcmp(others[i]->chip, line->chip) == 0)
			return true;
	return false;
}

/* Rockchip's labels are its chips' labels too. Others say nothing of what Linux calls the chip. */
static void take_line(struct import *import, const char *property, const char *label,
		      uint64_t offset, struct line_config *to)
{
	struct line_config line = { .wired = true, .offset = (int)min_u64(offset, OFFSET_MAX) };

	if (text_starts_with(label, "gpio") && label[4] >= '0' && label[4] <= '9' && !label[5])
		text_copy(line.chip, sizeof(line.chip), label);
	else if (strcmp(label, "gpio") != 0)
		import_note(import,
			    "Its pins are on the controller \"%s\", whose name under Linux could "
			    "not be told: set gpio.chip. panelctl doctor lists the chips.",
			    plain(label).text);
	if (offset > OFFSET_MAX || is_taken(&import->module, &line))
		import_note(import, "Its %s is left out, being no line or one that is in use.",
			    property);
	else
		*to = line;
}

/* Allwinner's have a bank before the pin. Returns the flags. */
static uint32_t read_line(struct import *import, const struct node *node, const char *property,
			  struct line_config *line)
{
	const struct property *cells = node_property(node, property);
	size_t count = property_cells(cells);

	if (count < 3)
		return 0;
	take_line(import, property, node_label(node, property),
		  count == 4 ? (uint64_t)property_cell(cells, 1) * LINES_A_BANK +
				       property_cell(cells, 2)
			     : property_cell(cells, 1),
		  line);
	return property_cell(cells, count == 4 ? 3 : 2);
}

/* The bus may have its chip selects on other lines than its own, and will not without the overlay.
 */
static void read_select(struct import *import, const struct node *node, const char *device,
			struct line_config *line)
{
	static const struct {
		const char *device;
		uint32_t line;
	} own[] = { { "/dev/spidev0.0", 8 },
		    { "/dev/spidev0.1", 7 },
		    { "/dev/spidev1.0", 18 },
		    { "/dev/spidev1.1", 17 },
		    { "/dev/spidev1.2", 16 } };
	const struct property *cells = node_property(node->parent, "cs-gpios");
	uint64_t at = 3 * (uint64_t)node_number(node, "reg", 0);

	if (!cells)
		return;
	if (strcmp(property_label(cells, 0), "gpio") != 0 || property_cells(cells) % 3 ||
	    at >= property_cells(cells)) {
		import_note(import, "Its cs-gpios could not be read. If a chip select is not on "
				    "the bus's own pin, set gpio.cs or touch.cs.");
		return;
	}
	for (size_t i = 0; i < ARRAY_LENGTH(own); i++)
		if (strcmp(own[i].device, device) == 0 &&
		    own[i].line == property_cell(cells, (size_t)at + 1))
			return;
	take_line(import, "cs-gpios", "gpio", property_cell(cells, (size_t)at + 1), line);
}

static const struct node *find_node(const struct tree *tree, const char *compatible)
{
	FOR_EACH_NODE (tree) {
		if (node_is_compatible(node, compatible) && node_counts(node))
			return node;
	}
	return NULL;
}

static void read_irq(struct import *import, const struct node *node)
{
	static const char *const properties[] = { "pendown-gpio", "pendown-gpios", "irq-gpio",
						  "gpios" };
	struct line_config *irq = &import->module.touch.irq;
	const char *parent = node_label(node, "interrupt-parent");

	for (size_t i = 0; i < ARRAY_LENGTH(properties) && !irq->wired; i++)
		read_line(import, node, properties[i], irq);
	if (!irq->wired && text_starts_with(parent, "gpio"))
		take_line(import, "interrupts", parent, node_number(node, "interrupts", UINT32_MAX),
			  irq);
}

static void read_touch_chip(struct import *import, const struct node *node, enum touch_type type)
{
	struct touch_config *touch = &import->module.touch;
	uint32_t speed_hz = node_number(node, "spi-max-frequency", 0),
		 address = node_number(node, "reg", 0);
	int bus = node_bus_number(node, "i2c");
	bool is_i2c = touch_type_traits(type)->link == TOUCH_BY_I2C;

	touch->type = type;
	if (is_i2c) {
		text_format(touch->device, sizeof(touch->device), "/dev/i2c-%d", bus < 0 ? 1 : bus);
		if (config_allows("touch.address", address))
			touch->address = (int)address;
		if (bus < 0)
			import_note(import, "Which I2C bus its touch chip is on could not be told: "
					    "check touch.device.");
	} else {
		name_spi_node(import, node, touch->device);
		if (config_allows("touch.speed_hz", speed_hz))
			touch->speed_hz = min_int((int)speed_hz, touch->speed_hz);
	}
	touch->enabled =
		strcmp(touch->device, import->module.bus.device) != 0 && (is_i2c || bus < 0);
	if (touch->enabled && !is_i2c)
		read_select(import, node, touch->device, &touch->cs);
	if (touch->enabled)
		read_irq(import, node);
	import_note(import,
		    touch->enabled
			    ? "An overlay has no true touch ranges or directions: run panelctl "
			      "calibrate."
			    : "Its touch chip is left out, having no SPI chip select of its own.");
}

void read_overlay_touch(struct import *import, const struct tree *tree)
{
	const struct node *off = NULL;
	enum touch_type type, off_type = 0;

	FOR_EACH_NODE (tree) {
		if (!node_is_touch_chip(node, &type) ||
		    touch_type_traits(type)->link == TOUCH_BY_KERNEL)
			continue;
		if (node_counts(node)) {
			read_touch_chip(import, node, type);
			return;
		}
		off = node;
		off_type = type;
	}
	if (off)
		import_note(import,
			    "Its touch chip, \"%s\", is off unless a parameter switches it on. If "
			    "yours has it, add touch = { type = \"%s\"; }, and its irq if you know "
			    "that.",
			    plain(node_text(off, "compatible")).text, touch_type_name(off_type));
	else
		import_note(import,
			    "It switches on no touch chip that paneld drives. For another, such "
			    "as a capacitive one, keep that chip's driver and use touch.type = "
			    "\"evdev\".");
}

/* The flag for a light has meant the opposite in older kernels, and most lights are active high. */
static void read_backlight(struct import *import, const struct node *display)
{
	struct config *module = &import->module;
	const struct node *node = find_node(display->tree, "gpio-backlight");
	const struct property *cells = node_property(node, "gpios");
	uint32_t flags = read_line(import, display, "led-gpios", &module->gpio.backlight);

	if (!module->gpio.backlight.wired && property_cells(cells) >= 3) {
		if (!node_is_compatible(tree_find_phandle(display->tree, property_cell(cells, 0)),
					"st,stmpe-gpio"))
			flags = read_line(import, node, "gpios", &module->gpio.backlight);
		else if (module->touch.enabled && touch_traits(module)->has_gpio &&
			 config_allows("backlight.touch_gpio", property_cell(cells, 1)))
			module->backlight.touch_gpio = (int)property_cell(cells, 1);
	}
	if (flags & 1 && module->gpio.backlight.wired)
		import_note(import,
			    "Its light has a polarity flag, whose meaning differs by kernel, and "
			    "is taken as active high. If it is dark when it should be lit, write "
			    "backlight = { line = %d; active_low = true; }.",
			    module->gpio.backlight.offset);
	if (find_node(display->tree, "pwm-backlight"))
		import_note(
			import,
			"Its light is on a PWM channel, which is not imported: see backlight.pwm.");
}

static bool read_bus(struct import *import, const struct node *display)
{
	struct config *module = &import->module;
	bool has_nine_bits = node_is_compatible(display, "panel-mipi-dbi-spi") &&
			     !node_property(display, "dc-gpios");
	uint32_t bus_bits = node_number(display, "buswidth", has_nine_bits ? 9 : 8),
		 register_bits = node_number(display, "regwidth", import->is_shift16 ? 16 : 8);
	uint32_t speed_hz = node_number(display, "spi-max-frequency", 0);

	if (node_property(display, "db-gpios") || (bus_bits != 8 && bus_bits != 9) ||
	    (register_bits != 8 && (register_bits != 16 || bus_bits == 9)))
		return FAIL(
			import->error, 0,
			"%s is for a parallel bus or an unknown framing (buswidth %u, regwidth "
			"%u), and only SPI is imported; write a module file, as modules.md says",
			import->path, bus_bits, register_bits);
	if (bus_bits == 9)
		module->bus.type = BUS_SPI3;
	else
		module->bus.type = register_bits == 16 ? BUS_SPI_SHIFT16 : BUS_SPI4;
	module->bus.mode = (node_property(display, "spi-cpol") ? 2 : 0) +
			   (node_property(display, "spi-cpha") ? 1 : 0);
	if (config_allows("bus.speed_hz", speed_hz))
		module->interfaces[module->bus.type].maker_hz = (int)speed_hz;
	else if (!import->options.speed_hz)
		import_note(import, "It has no usable clock, so a slow one is set.");
	name_spi_node(import, display, module->bus.device);
	return true;
}

bool read_overlay_wiring(struct import *import, const struct node *display)
{
	struct gpio_config *gpio = &import->module.gpio;

	if (!read_bus(import, display))
		return false;
	import->has_wiring = true;
	if (import->module.bus.type != BUS_SPI3)
		read_line(import, display, "dc-gpios", &gpio->dc);
	if (import->module.bus.type != BUS_SPI3 && !gpio->dc.wired)
		import_note(import, "It has no D/C line: give gpio.dc in your configuration.");
	/* Overlays disagree on the flag, and no such panel's reset is active high. */
	read_line(import, display, "reset-gpios", &gpio->reset);
	read_select(import, display, import->module.bus.device, &gpio->cs);
	read_overlay_touch(import, display->tree);
	read_backlight(import, display);
	return true;
}
