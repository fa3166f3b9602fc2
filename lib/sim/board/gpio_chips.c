#include "sim/board/gpio_chips.h"

#include <string.h>

#include "base/text.h"

enum { PI_LINE_COUNT = 54, OTHER_LINE_COUNT = 64 };

/* In the order in which chips are made: the later kinds take what numbers are left. */
enum naming { BY_NODE, BY_LABEL, BY_DEFAULT, NAMING_COUNT };

static bool is_pi_label(const char *label)
{
	return strcmp(label, "pinctrl-bcm2835") == 0 || strcmp(label, "pinctrl-bcm2711") == 0 ||
	       strcmp(label, "pinctrl-rp1") == 0;
}

static enum naming naming_of(const char *text)
{
	const char *prefix = "gpiochip";

	if (!text[0])
		return BY_DEFAULT;
	if (text[0] == '/')
		return BY_NODE;
	if (!text_starts_with(text, prefix))
		return BY_LABEL;
	text += strlen(prefix);
	return text[0] && !text[strspn(text, "0123456789")] ? BY_NODE : BY_LABEL;
}

static const char *chip_text(const struct config *wiring, const struct line_config *line)
{
	return line->chip[0] ? line->chip : wiring->gpio.chip;
}

int sim_chips_find(const struct sim_chips *chips, const char *text)
{
	for (int i = 0; i < chips->count; i++) {
		const struct gpio_chip_info *info = &chips->chips[i].info;

		if (!text[0] ? is_pi_label(info->label)
			     : strcmp(text, info->label) == 0 || strcmp(text, info->path) == 0 ||
				       strcmp(text, strrchr(info->path, '/') + 1) == 0)
			return i;
	}
	return -1;
}

uint32_t sim_chips_pins_at(const struct sim_chips *chips, int chip, int offset)
{
	uint32_t pins = 0;

	for (int pin = 0; pin < SIM_PIN_COUNT; pin++)
		if (chips->pins[pin].chip == chip && chips->pins[pin].offset == offset)
			pins |= SIM_PIN_BIT(pin);
	return pins;
}

void sim_chips_line_name(const struct sim_chips *chips, int chip, int offset, char *name,
			 size_t size)
{
	name[0] = '\0';
	if (chips->chips[chip].named)
		text_format(name, size, "GPIO%d", offset);
	for (const struct sim_line *line = chips->pins; line < chips->pins + SIM_PIN_COUNT; line++)
		if (line->name && line->chip == chip && line->offset == offset)
			text_copy(name, size, line->name);
}

int sim_chips_find_line(const struct sim_chips *chips, int chip, const char *name)
{
	for (int offset = 0; name[0] && offset < chips->chips[chip].info.line_count; offset++) {
		char own[CONFIG_NAME_SIZE];

		sim_chips_line_name(chips, chip, offset, own, sizeof(own));
		if (strcmp(own, name) == 0)
			return offset;
	}
	return -1;
}

static void add_chip(struct sim_chips *chips, const char *path, const char *label, int line_count,
		     bool named)
{
	struct sim_gpio_chip *chip = &chips->chips[chips->count];
	char free_path[sizeof(chip->info.path)];

	for (int number = 0; !path; number++) {
		text_format(free_path, sizeof(free_path), "/dev/gpiochip%d", number);
		if (sim_chips_find(chips, free_path) < 0)
			path = free_path;
	}
	text_copy(chip->info.path, sizeof(chip->info.path), path);
	text_copy(chip->info.label, sizeof(chip->info.label), label);
	chip->info.line_count = line_count;
	chip->named = named;
	chips->count++;
}

static void make_chip(struct sim_chips *chips, const char *text)
{
	char path[CONFIG_NAME_SIZE];

	if (naming_of(text) == BY_NODE) {
		text_format(path, sizeof(path), "%s%s", text[0] == '/' ? "" : "/dev/", text);
		add_chip(chips, path, "simulated", OTHER_LINE_COUNT, false);
	} else if (!text[0] || is_pi_label(text)) {
		add_chip(chips, NULL, text[0] ? text : "pinctrl-bcm2711", PI_LINE_COUNT, true);
	} else {
		add_chip(chips, NULL, text, OTHER_LINE_COUNT, false);
	}
}

/* A Raspberry Pi's chip has its known size; any other grows to hold the wiring's offsets. */
static void make_chips(struct sim_chips *chips, const struct config *wiring, enum naming naming)
{
	if (naming_of(wiring->gpio.chip) == naming && sim_chips_find(chips, wiring->gpio.chip) < 0)
		make_chip(chips, wiring->gpio.chip);
	for (int pin = 0; pin < SIM_PIN_COUNT; pin++) {
		const struct line_config *line = sim_pin_line(wiring, pin);

		if (!line || naming_of(chip_text(wiring, line)) != naming)
			continue;
		if (sim_chips_find(chips, chip_text(wiring, line)) < 0)
			make_chip(chips, chip_text(wiring, line));

		int chip = sim_chips_find(chips, chip_text(wiring, line));

		if (chip >= 0 && !chips->chips[chip].named && !line->name[0] &&
		    line->offset >= chips->chips[chip].info.line_count)
			chips->chips[chip].info.line_count = line->offset + 1;
	}
}

static struct sim_line resolve(const struct sim_chips *chips, const struct config *wiring,
			       const struct line_config *line)
{
	const char *text = chip_text(wiring, line);
	int chip = sim_chips_find(chips, text);
	int offset = line->name[0] ? -1 : line->offset;

	if (line->name[0] && chip >= 0)
		offset = sim_chips_find_line(chips, chip, line->name);
	/* A name with no chip given may be on any. */
	for (int i = 0; line->name[0] && !text[0] && offset < 0 && i < chips->count; i++) {
		chip = i;
		offset = sim_chips_find_line(chips, chip, line->name);
	}
	if (chip < 0 || offset < 0 || offset >= chips->chips[chip].info.line_count)
		return (struct sim_line){ .chip = -1 };
	return (struct sim_line){ .chip = chip, .offset = offset };
}

/* Gives each name that no line has to the highest line that is not wired. */
static void make_names(struct sim_chips *chips, const struct config *wiring)
{
	for (int pin = 0; pin < SIM_PIN_COUNT; pin++) {
		const struct line_config *line = sim_pin_line(wiring, pin);
		int chip = line ? sim_chips_find(chips, chip_text(wiring, line)) : -1;

		if (chip < 0 || !line->name[0] || chips->pins[pin].chip >= 0)
			continue;

		int offset = chips->chips[chip].info.line_count - 1;

		while (sim_chips_pins_at(chips, chip, offset))
			offset--;
		chips->pins[pin] = (struct sim_line){ chip, offset, line->name };
	}
}

void sim_chips_init(struct sim_chips *chips, const struct sim_setup *setup)
{
	const struct config *wiring = &setup->wiring;

	*chips = (struct sim_chips){ .count = 0 };
	for (int pin = 0; pin < SIM_PIN_COUNT; pin++)
		chips->pins[pin].chip = -1;
	for (int i = 0; i < min_int(setup->chip_count, SIM_CHIPS_MAX); i++)
		add_chip(chips, NULL, setup->chips[i].label, setup->chips[i].line_count,
			 setup->chips[i].named);
	for (enum naming naming = BY_NODE; !setup->chip_count && naming < NAMING_COUNT; naming++)
		make_chips(chips, wiring, naming);
	for (int pin = 0; pin < SIM_PIN_COUNT; pin++) {
		const struct line_config *line = sim_pin_line(wiring, pin);

		if (line)
			chips->pins[pin] = resolve(chips, wiring, line);
	}
	if (!setup->chip_count)
		make_names(chips, wiring);
}
