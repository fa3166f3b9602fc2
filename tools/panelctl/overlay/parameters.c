/*
 * An overlay's parameters, as a Raspberry Pi's firmware applies them. Each is a property of
 * /__overrides__, with a list of targets: a phandle, then a string such as "rotate:0", which names
 * the property, and how and where the value goes in it. With the phandle 0, it switches fragments.
 */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/overlay/tree.h"

enum { OFFSET_MAX = 1024 };

static bool is_listed(const char *list, const char *word)
{
	char padded[CONFIG_NAME_SIZE];

	return text_format(padded, sizeof(padded), " %s ", word) && strstr(list, padded);
}

static uint64_t number_of(const char *value)
{
	if (is_listed(" y yes on true down okay ", value))
		return 1;
	return strcmp(value, "up") == 0 ? 2 : strtoull(value, NULL, 0);
}

static bool is_carried_over(const char *property)
{
	return strstr(property, "gpio") ||
	       is_listed(" compatible status reg target target-path spi-max-frequency spi-cpol "
			 "spi-cpha buswidth regwidth rotate rotation bgr width height hactive "
			 "vactive hback-porch vback-porch interrupts pwms brcm,pins brcm,function ",
			 property);
}

/* As in "+1-2=3!4": on, off, as the value is, and as it is not. */
static void switch_fragments(struct tree *tree, const char *list, bool is_true)
{
	for (char *end; *list; list = end) {
		char name[CONFIG_NAME_SIZE];

		text_format(name, sizeof(name), "fragment@%lu", strtoul(list + 1, &end, 10));

		struct node *fragment = node_child(tree->nodes, name);
		struct node *body = node_child(fragment, "__overlay__");

		if (!body)
			body = node_child(fragment, "__dormant__");
		if (body)
			body->is_dormant = *list == '-' || (*list == '=' && !is_true) ||
					   (*list == '!' && is_true);
	}
}

static void set_text(struct node *node, const char *name, const char *value)
{
	char text[PARAMETERS_SIZE];
	size_t size = 0;

	if (strcmp(name, "status") == 0)
		value = number_of(value) ? "okay" : "disabled";
	while (*value && size < sizeof(text) - 1) {
		bool is_separator = text_starts_with(value, "\\0");

		text[size++] = (char)(is_separator ? 0 : *value);
		value += 1 + is_separator;
	}
	text[size++] = '\0';

	struct property *property = node_resize(node, name, size);

	if (property)
		memcpy(property->bytes, text, size);
}

static void set_flag(struct node *node, const char *name, bool is_set)
{
	struct property *property = node_resize(node, name, 0);

	if (property && !is_set) {
		free(property->bytes);
		property->bytes = NULL;
	}
}

static void set_number(struct node *node, const char *name, const char *place, uint64_t number)
{
	static const char widths[] = ".;:#";
	size_t bytes = 1U << (strchr(widths, place[0]) - widths);
	size_t offset = (size_t)min_u64(strtoul(place + 1, NULL, 10), OFFSET_MAX);
	struct property *property = node_property(node, name);

	if (!property || property->size < offset + bytes)
		property = node_resize(node, name, offset + bytes);
	for (size_t i = bytes; property && i-- > 0; number >>= 8)
		property->bytes[offset + i] = (uint8_t)number;
}

/* Returns whether it sets anything that paneld takes over. */
static bool apply(struct tree *tree, const uint8_t *targets, size_t size, const char *value,
		  uint64_t bit)
{
	bool is_carried = false;

	for (size_t at = 0; at + CELL_BYTES < size;) {
		uint32_t phandle = cell_at(targets + at);
		const char *target = (const char *)targets + at + CELL_BYTES;
		const char *place = target + strcspn(target, ".;:#?![{="),
			   *literal = strchr(target, '=');
		struct node *node = tree_find_phandle(tree, phandle);
		uint64_t number = number_of(literal ? literal + 1 : value);
		char name[CONFIG_NAME_SIZE];

		at += CELL_BYTES + strlen(target) + 1;
		if (!phandle) {
			switch_fragments(tree, target, number_of(value));
			is_carried = true;
			continue;
		}
		/* A table of values has cells among its strings, so the next target cannot be
		 * found. */
		if (!node || strchr(target, '{'))
			return false;

		bool is_number = *place && strchr(".;:#", *place);

		if (is_number && literal && !literal[1] && at + CELL_BYTES <= size) {
			number = cell_at(targets + at);
			at += CELL_BYTES;
		}
		text_format(name, sizeof(name), "%.*s", (int)(place - target), target);
		if (is_number)
			set_number(node, name, place, number);
		else if (*place == '?' || *place == '!')
			set_flag(node, name, (number != 0) == (*place == '?'));
		else if (*place != '[')
			set_text(node, name, literal ? literal + 1 : value);
		node->parameter_bits |= bit;
		is_carried |= is_carried_over(name);
	}
	return is_carried;
}

void tree_apply_parameters(struct tree *tree, const char *parameters)
{
	struct node *overrides = node_child(tree->nodes, "__overrides__");
	char copy[PARAMETERS_SIZE], *rest = copy;

	text_copy(copy, sizeof(copy), parameters);
	for (int index = 0; rest && index < PARAMETERS_MAX; index++) {
		char *value = strsep(&rest, ","), *name = strsep(&value, "=");
		const struct property *targets = node_property(overrides, name);

		/* One that the overlay lacks did nothing, or was meant for the board. */
		if (targets && !overrides->phandle &&
		    !apply(tree, targets->bytes, targets->size, value ? value : "true",
			   1ULL << index))
			text_append(tree->left_out, sizeof(tree->left_out), " %s%s%s", name,
				    value ? "=" : "", value ? value : "");
	}
}
