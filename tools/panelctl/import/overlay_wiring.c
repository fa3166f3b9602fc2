/* The bus, the pins and the touch chip of a compiled overlay. */
#include <libfdt.h>
#include <stdio.h>

#include "config/touch_traits.h"
#include "tools/panelctl/import/parts.h"

enum { LINES_A_BANK = 32, OFFSET_MAX = 1023, SELECT_MAX = 15 };

bool overlay_has(const void *tree, int node, const char *name)
{
	return fdt_getprop(tree, node, name, NULL) != NULL;
}

uint32_t overlay_number(const void *tree, int node, const char *name, uint32_t usual)
{
	int length;
	const fdt32_t *cell = fdt_getprop(tree, node, name, &length);

	return cell && length >= (int)sizeof(*cell) ? fdt32_ld(cell) : usual;
}

bool overlay_node_counts(const void *tree, int node)
{
	for (; node > 0; node = fdt_parent_offset(tree, node)) {
		const char *status = fdt_stringlist_get(tree, node, "status", 0, NULL);
		const char *name = fdt_get_name(tree, node, NULL);

		if (!name || strcmp(name, "__dormant__") == 0 ||
		    (status && !text_starts_with(status, "ok")))
			return false;
	}
	return true;
}

/* The board's label that a property's first cell refers to, such as "gpio" or "spi0"; or "". */
static const char *label_in(const void *tree, int node, const char *property)
{
	char place[CONFIG_PATH_SIZE];
	int fixups = fdt_path_offset(tree, "/__fixups__"), fixup;

	if (fixups < 0 || node < 0 || fdt_get_path(tree, node, place, sizeof(place)) < 0 ||
	    !text_append(place, sizeof(place), ":%s:0", property))
		return "";
	fdt_for_each_property_offset(fixup, tree, fixups)
	{
		const char *label = NULL;
		int length;
		const char *places = fdt_getprop_by_offset(tree, fixup, &label, &length);

		if (places && label && length > 0 && !places[length - 1] &&
		    fdt_stringlist_contains(places, length, place))
			return label;
	}
	return "";
}

/* For "spi" and a node in a fragment whose target is spi1, gives 1; or -1 when it cannot be told.
 */
static int bus_number(const void *tree, int node, const char *kind)
{
	const char *label =
		label_in(tree, fdt_supernode_atdepth_offset(tree, node, 1, NULL), "target");

	if (strcmp(label, "i2c_arm") == 0)
		return 1;
	if (!text_starts_with(label, kind))
		return -1;
	label += strlen(kind);
	return label[0] >= '0' && label[0] <= '9' && !label[1] ? label[0] - '0' : -1;
}

static void name_spi_node(struct import *import, const void *tree, int node, char *path)
{
	int bus = bus_number(tree, node, "spi");
	uint32_t select = overlay_number(tree, node, "reg", 0);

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
static uint32_t read_line(struct import *import, const void *tree, int node, const char *property,
			  struct line_config *line)
{
	int length = 0;
	const fdt32_t *cells = fdt_getprop(tree, node, property, &length);
	int count = cells ? length / (int)sizeof(*cells) : 0;

	if (count < 3)
		return 0;
	take_line(import, property, label_in(tree, node, property),
		  count == 4 ? (uint64_t)fdt32_ld(cells + 1) * LINES_A_BANK + fdt32_ld(cells + 2)
			     : fdt32_ld(cells + 1),
		  line);
	return fdt32_ld(cells + (count == 4 ? 3 : 2));
}

/* The bus may have its chip selects on other lines than its own, and will not without the overlay.
 */
static void read_select(struct import *import, const void *tree, int node, const char *device,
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
	int bus = fdt_parent_offset(tree, node), length = 0;
	const fdt32_t *cells = bus < 0 ? NULL : fdt_getprop(tree, bus, "cs-gpios", &length);
	uint64_t at = 3 * (uint64_t)overlay_number(tree, node, "reg", 0);

	if (!cells)
		return;
	if (strcmp(label_in(tree, bus, "cs-gpios"), "gpio") != 0 || length % 12 ||
	    at >= (uint64_t)length / sizeof(*cells)) {
		import_note(import, "Its cs-gpios could not be read. If a chip select is not on "
				    "the bus's own pin, set gpio.cs or touch.cs.");
		return;
	}
	for (size_t i = 0; i < ARRAY_LENGTH(own); i++)
		if (strcmp(own[i].device, device) == 0 && own[i].line == fdt32_ld(cells + at + 1))
			return;
	take_line(import, "cs-gpios", "gpio", fdt32_ld(cells + at + 1), line);
}

/* Returns the first that counts, or -1. */
static int find_node(const void *tree, const char *compatible)
{
	int node = -1;

	do
		node = fdt_node_offset_by_compatible(tree, node, compatible);
	while (node >= 0 && !overlay_node_counts(tree, node));
	return max_int(node, -1);
}

static void read_irq(struct import *import, const void *tree, int node)
{
	static const char *const properties[] = { "pendown-gpio", "pendown-gpios", "irq-gpio",
						  "gpios" };
	struct line_config *irq = &import->module.touch.irq;
	const char *parent = label_in(tree, node, "interrupt-parent");

	for (size_t i = 0; i < ARRAY_LENGTH(properties) && !irq->wired; i++)
		read_line(import, tree, node, properties[i], irq);
	if (!irq->wired && text_starts_with(parent, "gpio"))
		take_line(import, "interrupts", parent,
			  overlay_number(tree, node, "interrupts", UINT32_MAX), irq);
}

static void read_touch_chip(struct import *import, const void *tree, int node, enum touch_type type)
{
	struct touch_config *touch = &import->module.touch;
	uint32_t speed_hz = overlay_number(tree, node, "spi-max-frequency", 0),
		 address = overlay_number(tree, node, "reg", 0);
	int bus = bus_number(tree, node, "i2c");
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
		name_spi_node(import, tree, node, touch->device);
		if (config_allows("touch.speed_hz", speed_hz))
			touch->speed_hz = min_int((int)speed_hz, touch->speed_hz);
	}
	touch->enabled =
		strcmp(touch->device, import->module.bus.device) != 0 && (is_i2c || bus < 0);
	if (touch->enabled && !is_i2c)
		read_select(import, tree, node, touch->device, &touch->cs);
	if (touch->enabled)
		read_irq(import, tree, node);
	import_note(import,
		    touch->enabled
			    ? "An overlay has no true touch ranges or directions: run panelctl "
			      "calibrate."
			    : "Its touch chip is left out, having no SPI chip select of its own.");
}

static void read_touch(struct import *import, const void *tree)
{
	static const struct {
		const char *compatible;
		enum touch_type type;
	} chips[] = {
		{ "ti,ads7846", TOUCH_XPT2046 },   { "ti,ads7843", TOUCH_XPT2046 },
		{ "ti,tsc2046", TOUCH_XPT2046 },   { "xptek,xpt2046", TOUCH_XPT2046 },
		{ "st,stmpe610", TOUCH_STMPE610 }, { "st,stmpe811", TOUCH_STMPE610 },
		{ "ti,tsc2007", TOUCH_TSC2007 },   { "nsiway,ns2009", TOUCH_TSC2007 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(chips); i++) {
		int node = find_node(tree, chips[i].compatible);

		if (node >= 0) {
			read_touch_chip(import, tree, node, chips[i].type);
			return;
		}
		if (fdt_node_offset_by_compatible(tree, -1, chips[i].compatible) >= 0) {
			import_note(import,
				    "Its touch chip, \"%s\", is off unless a parameter switches it "
				    "on. If yours has it, add touch = { type = \"%s\"; }, and its "
				    "irq if you know that.",
				    chips[i].compatible, touch_type_name(chips[i].type));
			return;
		}
	}
	import_note(
		import,
		"It switches on no touch chip that paneld drives. For another, such as a "
		"capacitive one, load that chip's overlay alone and use touch.type = \"evdev\".");
}

/* The flag for a light has meant the opposite in older kernels, and most lights are active high. */
static void read_backlight(struct import *import, const void *tree, int display)
{
	struct config *module = &import->module;
	int node = find_node(tree, "gpio-backlight"), length = 0;
	const fdt32_t *cells = node < 0 ? NULL : fdt_getprop(tree, node, "gpios", &length);
	uint32_t flags = read_line(import, tree, display, "led-gpios", &module->gpio.backlight);

	if (!module->gpio.backlight.wired && cells && length >= 3 * (int)sizeof(*cells)) {
		if (fdt_node_check_compatible(tree,
					      fdt_node_offset_by_phandle(tree, fdt32_ld(cells)),
					      "st,stmpe-gpio") != 0)
			flags = read_line(import, tree, node, "gpios", &module->gpio.backlight);
		else if (module->touch.enabled && touch_traits(module)->has_gpio &&
			 config_allows("backlight.touch_gpio", fdt32_ld(cells + 1)))
			module->backlight.touch_gpio = (int)fdt32_ld(cells + 1);
	}
	if (flags & 1 && module->gpio.backlight.wired)
		import_note(import,
			    "Its light has a polarity flag, whose meaning differs by kernel, and "
			    "is taken as active high. If it is dark when it should be lit, write "
			    "backlight = { line = %d; active_low = true; }.",
			    module->gpio.backlight.offset);
	if (find_node(tree, "pwm-backlight") >= 0)
		import_note(
			import,
			"Its light is on a PWM channel, which is not imported: see backlight.pwm.");
}

static bool read_bus(struct import *import, const void *tree, int display)
{
	struct config *module = &import->module;
	uint32_t bus_bits = overlay_number(tree, display, "buswidth", 8),
		 register_bits = overlay_number(tree, display, "regwidth", 8);
	uint32_t speed_hz = overlay_number(tree, display, "spi-max-frequency", 0);

	if (overlay_has(tree, display, "db-gpios") || (bus_bits != 8 && bus_bits != 9) ||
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
	module->bus.mode = (overlay_has(tree, display, "spi-cpol") ? 2 : 0) +
			   (overlay_has(tree, display, "spi-cpha") ? 1 : 0);
	if (config_allows("bus.speed_hz", speed_hz))
		module->interfaces[module->bus.type].maker_hz = (int)speed_hz;
	else if (!import->options.speed_hz)
		import_note(import, "It has no usable clock, so a slow one is set.");
	name_spi_node(import, tree, display, module->bus.device);
	return true;
}

bool read_overlay_wiring(struct import *import, const void *tree, int display)
{
	struct gpio_config *gpio = &import->module.gpio;

	if (!read_bus(import, tree, display))
		return false;
	import->has_wiring = true;
	if (import->module.bus.type != BUS_SPI3)
		read_line(import, tree, display, "dc-gpios", &gpio->dc);
	if (import->module.bus.type != BUS_SPI3 && !gpio->dc.wired)
		import_note(import, "It has no D/C line: give gpio.dc in your configuration.");
	/* Overlays disagree on the flag, and no such panel's reset is active high. */
	read_line(import, tree, display, "reset-gpios", &gpio->reset);
	read_select(import, tree, display, import->module.bus.device, &gpio->cs);
	read_touch(import, tree);
	read_backlight(import, tree, display);
	return true;
}
