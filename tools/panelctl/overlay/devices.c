#include "tools/panelctl/overlay/devices.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/overlay/flat.h"

/* By the starts of their drivers' names. */
static const struct touch_chip {
	const char *compatible;
	enum touch_type type;
	const char *input_name;
} touch_chips[] = {
	{ "ti,ads784", TOUCH_XPT2046, "ADS784*" },
	{ "ti,tsc2046", TOUCH_XPT2046, "ADS784*" },
	{ "xptek,xpt2046", TOUCH_XPT2046, "*Touchscreen" },
	{ "st,stmpe610", TOUCH_STMPE610, "stmpe-ts" },
	{ "st,stmpe811", TOUCH_STMPE610, "stmpe-ts" },
	{ "ti,tsc2007", TOUCH_TSC2007, "TSC2007*" },
	{ "nsiway,ns2009", TOUCH_TSC2007, "ns2009*" },
	{ "focaltech,", TOUCH_EVDEV, "*ft5x06*" },
	{ "edt,edt-ft5", TOUCH_EVDEV, "*ft5x06*" },
	{ "goodix,", TOUCH_EVDEV, "Goodix*" },
	{ "ilitek,ili21", TOUCH_EVDEV, "ILI210x*" },
	{ "ilitek,ili251x", TOUCH_EVDEV, "ILI210x*" },
	{ "hynitron,", TOUCH_EVDEV, "Hynitron*" },
};

static const struct touch_chip *touch_chip_of(const struct node *node)
{
	for (size_t i = 0; i < ARRAY_LENGTH(touch_chips); i++)
		if (text_starts_with(node_text(node, "compatible"), touch_chips[i].compatible))
			return &touch_chips[i];
	return NULL;
}

bool node_is_touch_chip(const struct node *node, enum touch_type *type)
{
	const struct touch_chip *chip = touch_chip_of(node);

	if (chip)
		*type = chip->type;
	return chip;
}

int node_bus_number(const struct node *node, const char *kind)
{
	const char *label = node_label(node->fragment, "target");

	if (strcmp(label, "i2c_arm") == 0)
		label = "i2c1";
	if (!text_starts_with(label, kind))
		return -1;
	label += strlen(kind);
	return label[0] >= '0' && label[0] <= '9' && !label[1] ? label[0] - '0' : -1;
}

static bool is_fragments_body(const struct node *node)
{
	return node->fragment && node->parent == node->fragment;
}

/* Overlays name a spidev node by its label, by its path, or as a child of its bus. */
static bool find_closed_node(const struct node *node, char path[CONFIG_NAME_SIZE])
{
	const char *label = node_label(node->fragment, "target");
	const char *place = node_text(node->fragment, "target-path");
	char bus[2] = "0", select[2];

	if (strcmp(node_text(node, "status"), "disabled") != 0 || !node->fragment ||
	    node->is_dormant || node->parent->is_dormant)
		return false;
	if (is_fragments_body(node)
		    ? sscanf(label, "spidev%1[0-9]", select) != 1 &&
			      sscanf(place, "spi%1[0-9]/spidev@%1[0-9]", bus, select) != 2
		    : sscanf(node->name, "spidev@%1[0-9]", select) != 1 ||
			      sscanf(label, "spi%1[0-9]", bus) != 1)
		return false;
	return text_format(path, CONFIG_NAME_SIZE, "/dev/spidev%s.%s", bus, select);
}

static uint64_t line_bit(uint32_t line)
{
	return line < 64 ? 1ULL << line : 0;
}

static uint64_t lines_named_by(const struct node *node)
{
	uint64_t lines = 0;

	for (const struct property *one = node->properties; one; one = one->next)
		for (size_t i = 1; i < property_cells(one); i++)
			if (strcmp(property_label(one, i - 1), "gpio") == 0)
				lines |= line_bit(property_cell(one, i));
	if (strcmp(node_label(node, "interrupt-parent"), "gpio") == 0)
		lines |= line_bit(node_number(node, "interrupts", UINT32_MAX));
	return lines;
}

static uint64_t lines_set_up_for(const struct node *node)
{
	enum { GROUPS_MAX = 8, PINS_MAX = 64 };
	const struct property *groups = node_property(node, "pinctrl-0");
	uint64_t lines = 0;

	for (size_t i = 0; i < min_u64(property_cells(groups), GROUPS_MAX); i++) {
		const struct property *pins = node_property(
			tree_find_phandle(node->tree, property_cell(groups, i)), "brcm,pins");

		for (size_t k = 0; k < min_u64(property_cells(pins), PINS_MAX); k++)
			lines |= line_bit(property_cell(pins, k));
	}
	return lines;
}

/* Those that the board's own tree gives a block that the overlay switches on. */
static uint64_t lines_of_block(const struct node *node)
{
	static const struct {
		const char *label_start;
		uint64_t lines;
	} blocks[] = { { "i2s", 0xbULL << 18 },
		       { "uart2_pins", 3 },
		       { "uart3_pins", 3 << 4 },
		       { "uart4_pins", 3 << 8 },
		       { "uart5_pins", 3 << 12 } };

	if (!is_fragments_body(node) || strcmp(node_text(node, "status"), "okay") != 0)
		return 0;
	for (size_t i = 0; i < ARRAY_LENGTH(blocks); i++)
		if (text_starts_with(node_label(node->fragment, "target"), blocks[i].label_start) ||
		    text_starts_with(node_label(node, "pinctrl-0"), blocks[i].label_start))
			return blocks[i].lines;
	return 0;
}

static enum device_role role_of(const struct node *node)
{
	if (touch_chip_of(node))
		return DEVICE_TOUCH;
	if (node_property(node, "buswidth") || node_property(node, "dc-gpios") ||
	    node_is_compatible(node, "panel-mipi-dbi-spi"))
		return DEVICE_DISPLAY;
	return strstr(node_text(node, "compatible"), "-backlight") ? DEVICE_BACKLIGHT
								   : DEVICE_OTHER;
}

static struct device describe(const struct node *node)
{
	const struct touch_chip *chip = touch_chip_of(node);
	struct device device = { .role = role_of(node),
				 .touch_type = chip ? chip->type : TOUCH_EVDEV,
				 .input_name = chip ? chip->input_name : "",
				 .node_index = (int)(node - node->tree->nodes) };
	uint32_t address = node_number(node, "reg", 0);

	text_copy(device.compatible, sizeof(device.compatible), node_text(node, "compatible"));
	text_make_printable(device.compatible);
	text_copy(device.name, sizeof(device.name), node->name);
	text_make_printable(device.name);
	if (node_bus_number(node, "spi") >= 0)
		text_format(device.spi_node, sizeof(device.spi_node), "/dev/spidev%d.%u",
			    node_bus_number(node, "spi"), address);
	else if (node_bus_number(node, "i2c") > 0 ||
		 strcmp(node_label(node->fragment, "target"), "i2c_gpio") == 0)
		device.i2c_address = (int)(address & 0x7f);
	return device;
}

static bool is_within(const struct node *node, const struct node *above)
{
	while (node && node != above)
		node = node->parent;
	return node;
}

static void take_node(struct overlay_devices *devices, const struct node *node)
{
	struct device *device = devices->count ? &devices->list[devices->count - 1] : NULL;
	bool is_bus = is_fragments_body(node) && node_bus_number(node, "spi") >= 0;

	if (device && !is_within(node, &node->tree->nodes[device->node_index]))
		device = NULL;
	if (!device && node != node->fragment && node_property(node, "compatible") &&
	    !node_is_compatible(node, "spidev") && devices->count < DEVICES_MAX) {
		device = &devices->list[devices->count++];
		*device = describe(node);
	}
	if (is_bus && node_property(node, "cs-gpios")) {
		devices->spi_bus = node_bus_number(node, "spi");
		devices->select_count = (int)property_cells(node_property(node, "cs-gpios")) / 3;
		for (int i = 0; i < min_int(devices->select_count, 2); i++)
			devices->select_lines[i] =
				property_cell(node_property(node, "cs-gpios"), 3 * (size_t)i + 1);
	}
	/* Hats use a bus's idle MISO as a GPIO, and give the touch chip the display's pins too. */
	*(device ? &device->lines : &devices->other_lines) |=
		lines_named_by(node) | lines_of_block(node) |
		(is_bus || (device && device->role == DEVICE_TOUCH) ? 0 : lines_set_up_for(node));
}

void overlay_list_devices(struct overlay_devices *devices, const struct tree *tree)
{
	char closed[CONFIG_NAME_SIZE];

	*devices = (struct overlay_devices){ .spi_bus = -1, .select_count = -1 };
	FOR_EACH_NODE (tree) {
		if (find_closed_node(node, closed))
			text_append(devices->closed_nodes, sizeof(devices->closed_nodes), " %s",
				    closed);
		if (node_counts(node))
			take_node(devices, node);
	}
}

/* NULL where it stays as it is. */
static const char *new_status(const struct node *node, const struct overlay_devices *devices,
			      uint32_t removed)
{
	char closed[CONFIG_NAME_SIZE];
	bool reopens = find_closed_node(node, closed);

	for (int i = 0; i < devices->count; i++) {
		if (!(removed >> i & 1))
			reopens = reopens && strcmp(devices->list[i].spi_node, closed) != 0;
		else if (node == &node->tree->nodes[devices->list[i].node_index])
			return "disabled";
	}
	return reopens ? "okay" : NULL;
}

bool overlay_without(struct overlay_rest *rest, const struct tree *tree, const void *bytes,
		     const char *parameters, uint32_t removed, struct error *error)
{
	const char *statuses[TREE_NODES_MAX];
	char copy[PARAMETERS_SIZE], *next = copy;
	struct overlay_devices devices;
	uint64_t dropped = 0;

	overlay_list_devices(&devices, tree);
	for (int i = 0; i < tree->count; i++) {
		statuses[i] = new_status(&tree->nodes[i], &devices, removed);
		dropped |= statuses[i] ? tree->nodes[i].parameter_bits : 0;
	}
	*rest = (struct overlay_rest){ 0 };
	rest->bytes = flat_copy(tree, bytes, statuses, &rest->size, error);
	if (!rest->bytes)
		return false;
	text_copy(copy, sizeof(copy), parameters);
	for (int index = 0; next && index < PARAMETERS_MAX; index++) {
		char *parameter = strsep(&next, ","), name[CONFIG_NAME_SIZE];

		text_format(name, sizeof(name), "%.*s", (int)strcspn(parameter, "="), parameter);
		if (!(dropped >> index & 1) &&
		    node_property(node_child(tree->nodes, "__overrides__"), name))
			text_append(rest->parameters, sizeof(rest->parameters), ",%s", parameter);
	}
	return true;
}
